//===- takt-sim.cpp - Runs scheduled IR cycle by cycle --------------------===//

#include "../common/RunOptions.h"
#include "Dialect/Reassociation.h"
#include "FrontEnd/Approximations.h"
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
static RunOptions run;
static cl::opt<bool>
    compare("check", cl::cat(category),
            cl::desc("Compare with a run in program order, bit for bit"));
static cl::opt<std::string>
    against("against", cl::cat(category), cl::value_desc("file"),
            cl::desc("Also compare with the program before it was rewritten; "
                     "implies --check"));
static cl::opt<bool>
    printMemory("print-memory", cl::cat(category),
                cl::desc("Print the memref arguments after the run"));
static cl::opt<std::string> waveform("vcd", cl::cat(category),
                                     cl::value_desc("file"),
                                     cl::desc("Write a waveform"));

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
  if (failed(lowerFrontEnd(original, &target)))
    return mlir::failure();
  if (scheduled->hasAttr(attr::reassociated))
    markSumsReassociable(original);
  // The scheduled module has given the same warnings.
  mlir::ScopedDiagnosticHandler quiet(original.getContext(),
                                      [](mlir::Diagnostic &) {});
  approximateMath(original, target, scheduled->hasAttr(attr::approximateMath));
  return mlir::success();
}

int main(int argc, char **argv) {
  ExitOnError check = initTool("takt-sim");
  cl::HideUnrelatedOptions(category);
  cl::ParseCommandLineOptions(argc, argv,
                              "Runs scheduled IR cycle by cycle.\n");
  bool hasOriginal = against.getNumOccurrences() > 0;
  if (hasOriginal && against.empty())
    check(createStringError("--against takes a file"));
  if (against == "-" && run.input == "-")
    check(createStringError(
        "the program and its original cannot both be the standard input"));
  SimOptions options = check(run.forSimulator());
  options.check = compare || hasOriginal;
  options.printMemory = printMemory;
  options.waveformPath = waveform;

  ParsedInput parsed(check(readIR(run.input)), run.allowUnregistered);
  auto &[context, sources, diagnostics, module] = parsed;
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
