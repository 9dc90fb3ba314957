//===- Trial.cpp - Schedules the kernel on one device ---------------------===//

#include "Explore/Trial.h"

#include "Dialect/Attributes.h"
#include "Dialect/OpKinds.h"
#include "Dialect/ProgramSchedule.h"
#include "Explore/AreaModel.h"
#include "Explore/Demand.h"

#include "mlir/Parser/Parser.h"
#include "mlir/Pass/PassManager.h"
#include "mlir/Pass/PassRegistry.h"

using namespace mlir;
using namespace takt;

/// Of the functions that `takt-sim` would run, if each states its own.
static std::optional<Time> statedCycles(ModuleOp module, const CallGraph &calls,
                                        StringRef chosen) {
  Time sum = 0;
  for (func::FuncOp function : entriesOf(module, calls, chosen)) {
    std::optional<Time> cycles = BodySchedule::of(function).cycles;
    if (!cycles || isStream(function) || llvm::AddOverflow(sum, *cycles, sum))
      return std::nullopt;
  }
  return sum;
}

/// Adds up the simulator's lines "@name: ... N cycles".
static FailureOr<Time> simulatedCycles(ModuleOp module,
                                       const SimOptions &inputs) {
  std::string printed;
  llvm::raw_string_ostream os(printed);
  if (failed(simulate(module, inputs, os)))
    return failure();
  Time sum = 0;
  for (StringRef line : llvm::split(printed, '\n'))
    if (Time cycles = 0; line.starts_with("@") &&
                         line.consume_back(" cycles") &&
                         !line.rsplit(' ').second.getAsInteger(10, cycles))
      sum += cycles;
  return sum;
}

static LogicalResult schedule(ModuleOp module, StringRef targetText,
                              const std::string &options) {
  OwningOpRef<ModuleOp> file =
      parseSourceString<ModuleOp>(targetText, module.getContext(), "device");
  if (!file)
    return failure();
  for (TargetOp old : llvm::make_early_inc_range(module.getOps<TargetOp>()))
    old.erase();
  targetOf(*file)->moveBefore(module.getBody(), module.getBody()->begin());
  PassManager pipeline(module.getContext());
  return success(
      succeeded(parsePassPipeline("takt-hls{" + options + "}", pipeline)) &&
      succeeded(pipeline.run(module)));
}

static LogicalResult measure(ModuleOp module, const Kernel &kernel,
                             Point &point) {
  FailureOr<Target> target = Target::ofLowered(module);
  FailureOr<CallGraph> calls = CallGraph::build(module);
  if (failed(target) || failed(calls))
    return failure();
  measureArea(module, *target, *calls, kernel.built, point);
  std::optional<Time> cycles =
      statedCycles(module, *calls, kernel.inputs.function);
  point.isSimulated = !cycles;
  if (!cycles)
    cycles = simulatedCycles(module, kernel.inputs);
  point.cycles = cycles.value_or(0);
  return success(cycles.has_value());
}

std::optional<std::string> takt::runTrial(const Kernel &kernel, Point &point) {
  MLIRContext context(kernel.dialects, MLIRContext::Threading::DISABLED);
  context.allowUnregisteredDialects(kernel.allowsUnregistered);
  context.printOpOnDiagnostic(false);
  std::string error;
  ScopedDiagnosticHandler keepFirst(&context, [&](Diagnostic &diagnostic) {
    if (diagnostic.getSeverity() != DiagnosticSeverity::Error || !error.empty())
      return success();
    llvm::raw_string_ostream os(error);
    if (std::string place = describePlace(diagnostic.getLocation());
        !place.empty())
      os << place << ": ";
    os << diagnostic;
    for (Diagnostic &note : diagnostic.getNotes())
      if (point.isSimulated)
        os << "; " << note;
    return success();
  });
  OwningOpRef<ModuleOp> module = parseSourceString<ModuleOp>(
      kernel.source.getBuffer(), &context, kernel.source.getBufferIdentifier());
  if (!module || failed(schedule(*module, point.target, kernel.passOptions)) ||
      failed(measure(*module, kernel, point)))
    return error;
  return std::nullopt;
}
