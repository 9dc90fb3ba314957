//===- Explore.cpp - Trades a device's area against cycles ----------------===//

#include "Explore/Explore.h"

#include "Dialect/Attributes.h"
#include "Dialect/Reassociation.h"
#include "Explore/DeviceSearch.h"
#include "Model/Spelling.h"
#include "takt/Transforms/Passes.h"

#include "mlir/Pass/PassManager.h"

using namespace mlir;
using namespace takt;

/// Gives a target without any area the default ones, and says what is missing.
static std::optional<std::string> completeAreas(ModuleOp module) {
  TargetOp target = targetOf(module);
  auto hasArea = [](Operation &part) { return bool(part.getAttr("area")); };
  if (llvm::none_of(*target.getBody(), hasArea)) {
    for (UnitOp unit : target.getOps<UnitOp>())
      if (unit.getLatency() > 0 || unit.getCount() || unit.getRegionAttr())
        unit->setAttr("area", makeNumber(module.getContext(), 1));
    return "The target gives no 'area', so each pipelined or counted unit "
           "counts 1, and all else nothing.";
  }
  llvm::StringSet<> used = unitsIssuedOn(module);
  SmallVector<std::string> missing;
  for (UnitOp unit : target.getOps<UnitOp>())
    if (used.contains(unit.getName()) && !hasArea(*unit))
      missing.push_back("'" + unit.getName().str() + "'");
  if (missing.empty())
    return std::nullopt;
  return "These units have no 'area', and count nothing: " +
         llvm::join(missing, ", ") + ".";
}

static LogicalResult checkOptions(ModuleOp module, const CallGraph &calls,
                                  const ExploreOptions &options) {
  TargetOp target = targetOf(module);
  if (options.loadTime && !target.getOps<RegionOp>().empty())
    return emitError(module.getLoc())
           << "--load is for a target without regions, but '"
           << target.getName() << "' has its own";
  if (calls.functions.empty())
    return emitError(module.getLoc()) << "there is no function to explore";
  SmallVector<StringRef> names;
  for (func::FuncOp function : calls.functions)
    names.push_back(function.getName());
  StringRef chosen = options.inputs.function;
  if (!chosen.empty() && !is_contained(names, chosen))
    return emitError(module.getLoc()) << unknownName("function", chosen, names);
  return success();
}

/// The command that gives the cycles of a kernel whose inputs decide them.
static std::string simulatorCommand(const SimOptions &inputs) {
  std::string command = "takt-sim --seed=" + std::to_string(inputs.seed);
  if (!inputs.function.empty())
    command += " --function=" + inputs.function;
  for (const auto &[number, value] : inputs.values)
    command += " --arg=" + std::to_string(number) + "=" + value;
  for (const auto &[number, shape] : inputs.shapes)
    command += " --shape=" + std::to_string(number) + "=" + shape;
  return command;
}

static std::string passOptionsOf(const ExploreOptions &options) {
  return std::string("optimize=true") +
         (options.partitionsArguments ? " partition-arguments=true" : "") +
         (options.reassociates ? " reassociate=true" : "");
}

FailureOr<Exploration> takt::explore(ModuleOp module,
                                     llvm::MemoryBufferRef source,
                                     const ExploreOptions &options,
                                     ExploreProgress progress) {
  MLIRContext *context = module.getContext();
  PassManager lowering(context);
  lowering.addPass(createTaktFrontEnd({.target = options.target}));
  lowering.addPass(createTaktLowerToUnits());
  if (failed(lowering.run(module)))
    return failure();
  FailureOr<Target> target = Target::ofLowered(module);
  FailureOr<CallGraph> calls = CallGraph::build(module);
  if (failed(target) || failed(calls) ||
      failed(checkOptions(module, *calls, options)))
    return failure();
  std::optional<std::string> onAreas = completeAreas(module);
  // A chain of such sums bounds nothing.
  if (options.reassociates)
    markSumsReassociable(module);

  DeviceSpace space(module, *target, *calls, options);
  Kernel kernel = {source,
                   context->getDialectRegistry(),
                   context->allowsUnregisteredDialects(),
                   options.inputs,
                   space.variedUnits(),
                   passOptionsOf(options)};
  Exploration found = searchDevices(space, kernel, options, progress);
  found.title = (source.getBufferIdentifier() + " on " + target->name()).str();
  if (options.partitionsArguments || options.reassociates)
    found.notes.push_back("The cycles are those of --takt-hls=\"" +
                          kernel.passOptions + "\".");
  if (onAreas)
    found.notes.push_back(*onAreas);
  llvm::append_range(found.notes, space.notes);
  if (llvm::any_of(llvm::concat<Point>(found.front, found.others),
                   [](const Point &point) { return point.isSimulated; }))
    found.notes.push_back(
        "The kernel has no fixed number of cycles. These are of one run, '" +
        simulatorCommand(options.inputs) +
        "'; choose its inputs with --arg and --shape.");
  return found;
}
