//===- takt-sim.cpp - Runs scheduled IR cycle by cycle --------------------===//

#include "../common/ByArgument.h"
#include "../common/Dialects.h"
#include "../common/Tool.h"
#include "FrontEnd/FrontEnd.h"
#include "Sim/Simulator.h"
#include "Target/Target.h"
#include "Target/TargetFiles.h"
#include "takt/Formats/Formats.h"

#include "mlir/Parser/Parser.h"
#include "llvm/Support/SourceMgr.h"

using namespace llvm;
using namespace takt;

static cl::OptionCategory &category = toolCategory();
static cl::opt<std::string> input(cl::Positional, cl::init("-"),
                                  cl::desc("<scheduled IR>"));
static cl::opt<bool>
    compare("check", cl::cat(category),
            cl::desc("Compare with a run in program order, bit for bit"));
static cl::opt<std::string>
    against("against", cl::cat(category), cl::value_desc("file"),
            cl::desc("Also compare with the program before it was rewritten; "
                     "implies --check"));
static cl::opt<uint64_t> seed("seed", cl::cat(category),
                              cl::desc("Seed of the made-up inputs"));
static cl::opt<std::string>
    entry("function", cl::cat(category), cl::value_desc("name"),
          cl::desc("The function to run (default: all that are not called)"));
static cl::list<std::string>
    values("arg", cl::cat(category), cl::value_desc("N=V[,V...]"),
           cl::desc("The value of argument N, or the elements of its memref"));
static cl::list<std::string>
    shapes("shape", cl::cat(category), cl::value_desc("N=4x8"),
           cl::desc("The shape of the memref argument N"));
static cl::opt<bool>
    printMemory("print-memory", cl::cat(category),
                cl::desc("Print the memref arguments after the run"));
static cl::opt<std::string> waveform("vcd", cl::cat(category),
                                     cl::value_desc("file"),
                                     cl::desc("Write a waveform"));
static cl::opt<int64_t>
    mostOperations("max-operations", cl::cat(category),
                   cl::init(SimOptions().mostOperations),
                   cl::desc("Stop a run after this many operations"));
static cl::opt<bool> allowUnregistered(
    "allow-unregistered-dialect", cl::cat(category),
    cl::desc("Accept operations of unknown dialects, with made-up results"));

/// The simulator runs only what can be scheduled, so the original goes through
/// the front end, with the target of the scheduled program.
static mlir::LogicalResult prepareOriginal(mlir::ModuleOp original,
                                           mlir::ModuleOp scheduled) {
  mlir::DialectRegistry needed;
  registerFrontEnd(needed);
  original.getContext()->appendDialectRegistry(needed);
  for (StringRef name : needed.getDialectNames())
    original.getContext()->getOrLoadDialect(name);
  auto targets = scheduled.getOps<TargetOp>();
  if (targets.empty())
    return lowerFrontEnd(original, nullptr);
  Target target(*targets.begin());
  return lowerFrontEnd(original, &target);
}

int main(int argc, char **argv) {
  ExitOnError check = initTool("takt-sim");
  cl::HideUnrelatedOptions(category);
  cl::ParseCommandLineOptions(argc, argv,
                              "Runs scheduled IR cycle by cycle.\n");
  bool hasOriginal = against.getNumOccurrences() > 0;
  if (hasOriginal && against.empty())
    check(createStringError("--against takes a file"));
  if (against == "-" && input == "-")
    check(createStringError(
        "the program and its original cannot both be the standard input"));
  SimOptions options = {entry,
                        seed,
                        compare || hasOriginal,
                        printMemory,
                        mostOperations,
                        waveform,
                        check(byArgument(values)),
                        check(byArgument(shapes))};

  mlir::DialectRegistry registry;
  registerDialects(registry);
  mlir::MLIRContext context(registry, mlir::MLIRContext::Threading::DISABLED);
  context.allowUnregisteredDialects(allowUnregistered);
  context.printOpOnDiagnostic(false);
  SourceMgr sources;
  sources.AddNewSourceBuffer(check(readIR(input)), SMLoc());
  mlir::SourceMgrDiagnosticHandler diagnostics(sources, &context);
  mlir::OwningOpRef<mlir::ModuleOp> module =
      mlir::parseSourceFile<mlir::ModuleOp>(sources, &context);
  mlir::OwningOpRef<mlir::ModuleOp> original;
  if (hasOriginal) {
    const MemoryBuffer *file = sources.getMemoryBuffer(
        sources.AddNewSourceBuffer(check(readIR(against)), SMLoc()));
    original = mlir::parseSourceString<mlir::ModuleOp>(
        file->getBuffer(), &context, file->getBufferIdentifier());
    if (!original || !module ||
        mlir::failed(prepareOriginal(*original, *module)))
      return exitBadInput;
    options.original = *original;
  }
  bool passed = false;
  check(writeFile("-", [&](raw_ostream &os) {
    passed = module && mlir::succeeded(simulate(*module, options, os));
  }));
  return passed ? 0 : exitBadInput;
}
