//===- CheckLowered.cpp - Checks that lowered IR fits its target ----------===//

#include "Dialect/Attributes.h"
#include "Dialect/Effects.h"
#include "Dialect/ProgramSchedule.h"
#include "Evaluate/Evaluate.h"
#include "Model/Spelling.h"
#include "Target/Arrays.h"
#include "Target/Cores.h"

#include "mlir/Interfaces/FunctionInterfaces.h"

using namespace mlir;
using namespace takt;

static LogicalResult checkMeaning(IssueOp issue) {
  FailureOr<Operation *> created = issue.createMeaning();
  if (failed(created))
    return failure();
  OwningOpRef<Operation *> meaning = *created;
  if (runsOnCore(issue))
    return success();
  if (classify(*meaning) != OpKind::Other)
    return emitError(issue.getLoc())
           << "'" << issue.getMeaning() << "' does not run on a unit";
  if (!issue.getOrdered() && !isMemoryEffectFree(*meaning))
    return emitError(issue.getLoc())
           << "'" << issue.getMeaning() << "' must be marked 'ordered'";
  return success();
}

static bool areAlike(IssueOp a, IssueOp b) {
  return a.getProperties() == b.getProperties() &&
         runsInSoftware(a) == runsInSoftware(b) &&
         a->getOperandTypes() == b->getOperandTypes() &&
         a->getResultTypes() == b->getResultTypes();
}

LogicalResult takt::checkSoftware(Operation *op, const Target &target) {
  if (!runsInSoftware(op))
    return success();
  if (!target.hasProcessor())
    return emitError(op->getLoc()) << "'takt.software': target '"
                                   << target.name() << "' has no processor";
  auto issue = dyn_cast<IssueOp>(op);
  StringRef name = issue ? issue.getMeaning() : op->getName().getStringRef();
  if ((issue || classify(op) == OpKind::Other) && !runsOnCore(op) &&
      target.findUnit(name, op))
    return success();
  return emitError(op->getLoc())
         << "'takt.software': the processor cannot run this '" << name
         << "'; it runs scalar 'arith' and 'math' operations that take time";
}

LogicalResult Target::checkIssue(IssueOp issue) {
  // Large blocks repeat a few operations, and each check builds one.
  SmallVector<IssueOp, 2> &checked = checkedIssues[issue.getMeaningAttr()];
  if (any_of(checked, [&](IssueOp other) { return areAlike(issue, other); }))
    return success();
  checked.push_back(issue);
  if (failed(checkMeaning(issue)))
    return failure();
  if (findUnit(issue.getMeaning(), issue) != issue.getUnit())
    return emitError(issue.getLoc())
           << "target '" << name() << "' does not run this '"
           << issue.getMeaning() << "' on '" << issue.getUnit() << "'";
  return checkDelay(issue, parts.at(issue.getUnit()),
                    unitTiming(issue.getUnit()).slowestStage());
}

LogicalResult Target::checkDelay(Operation *timed, Operation *part,
                                 int64_t delay) const {
  if (delay <= delayBudget().value_or(delay))
    return success();
  int64_t uncertainty = *clockPeriod() - *delayBudget();
  InFlightDiagnostic error =
      emitError(timed->getLoc())
      << "'" << meaningName(timed) << "' on "
      << (isa<MemoryOp>(part) ? "memory '" : "unit '")
      << part->getAttrOfType<StringAttr>("name").getValue()
      << "' is too slow for a clock period of "
      << formatNanoseconds(*clockPeriod());
  if (uncertainty > 0)
    error << " with an uncertainty of " << formatNanoseconds(uncertainty);
  return error << "; the least period that would do is "
               << formatNanoseconds(delay + uncertainty);
}

LogicalResult Target::checkUses(Operation *user) const {
  SmallVector<StringRef> uses =
      getStrings(user->getDiscardableAttr(attr::uses));
  if (uses.empty())
    return success();
  SmallVector<StringRef> known;
  for (Operation &part : *TargetOp(op).getBody())
    if (canBeHeld(&part))
      known.push_back(part.getAttrOfType<StringAttr>("name"));
  for (StringRef used : uses)
    if (!is_contained(known, used))
      return emitError(user->getLoc())
             << "'takt.uses': " << unknownName("resource", used, known);
  if (timingOf(user).duration == 0)
    return emitError(user->getLoc())
           << "'takt.uses' needs an operation that holds a unit or a port";
  return success();
}

/// Without a name, the unit must have only one region.
static LogicalResult checkPlace(Operation *op, StringRef unit,
                                std::optional<StringRef> name,
                                const Target &target) {
  ArrayRef<unsigned> regions = target.regionsOf(unit);
  if (regions.empty())
    return emitError(op->getLoc())
           << "target '" << target.name() << "' has no unit '" << unit
           << "' to load into a region";
  if (!name && regions.size() > 1)
    return emitError(op->getLoc())
           << "this must say which region gets the unit '" << unit << "'";
  if (name && !is_contained(regions, target.findRegion(*name)))
    return emitError(op->getLoc())
           << "the unit '" << unit << "' has no region '" << *name << "'";
  return success();
}

LogicalResult Target::checkLoad(ReconfigureOp stored) const {
  LoadSchedule load = LoadSchedule::of(stored);
  if (failed(checkPlace(stored, load.unit, load.region, *this)))
    return failure();
  return load.replaces ? checkPlace(stored, *load.replaces,
                                    regionName(*regionOf(load)), *this)
                       : success();
}

LogicalResult Target::checkLoaded(Operation *function) const {
  for (auto [region, unit] : BodySchedule::of(function).loaded)
    if (failed(checkPlace(function, unit,
                          region.empty() ? std::nullopt : std::optional(region),
                          *this)))
      return failure();
  return success();
}

LogicalResult Target::checkAwaits(Operation *pause) const {
  for (StringRef region : OpSchedule::of(pause).awaits) {
    if (!findRegion(region))
      return emitError(pause->getLoc())
             << "target '" << name() << "' has no region '" << region << "'";
    if (!pausesBlock(pause))
      return emitError(pause->getLoc())
             << "'takt.awaits' belongs on a loop, branch or call that pauses "
                "its block";
  }
  return success();
}

/// Nothing may take the bits of a logarithm for those of an IEEE number.
static LogicalResult checkNumbers(Operation *op, const Target &target) {
  if (!target.isLogarithmic() || op->getNumResults() == 0 || runsOnCore(op))
    return success();
  StringRef name = meaningName(op);
  auto view = dyn_cast<MemRefType>(op->getResult(0).getType());
  bool showsBytes = name == "memref.view" && view.getElementType().isF32();
  if (!showsBytes &&
      (!isa<IssueOp>(op) || !isLogarithmic(op, target.numbers()) ||
       !OperationName(name, op->getContext()).isRegistered() ||
       makeEvaluator(op, target.numbers())))
    return success();
  InFlightDiagnostic error = emitError(op->getLoc())
                             << "this '" << name
                             << "' is not defined for the logarithmic f32 of "
                                "target '"
                             << target.name() << "'";
  if (showsBytes || name.ends_with("bitcast"))
    return error << ", whose bits are not those of IEEE 754";
  return error << "; compute it in f64, or call a core";
}

LogicalResult Target::checkFits(Operation *nested) {
  OpKind kind = classify(nested);
  if (kind == OpKind::Other || nested->getDiscardableAttr(attr::lags) ||
      any_of(nested->getRegions(),
             [](Region &body) { return llvm::hasNItemsOrMore(body, 2); }))
    return emitError(nested->getLoc())
           << "'" << nested->getName()
           << "' is not lowered; run --takt-lower-to-units first";
  if ((kind == OpKind::Load || kind == OpKind::Store) && !memory)
    return emitError(nested->getLoc())
           << "target '" << name() << "' has no memory";
  if (timesWholePaths && isLoadOrStore(nested)) {
    MemoryOp ram = memoryOf(accessedMemRef(nested));
    if (failed(checkDelay(nested, ram,
                          std::max(delayOf(ram, "input_delay"),
                                   delayOf(ram, "output_delay")))))
      return failure();
  }
  if (failed(checkSoftware(nested, *this)) || failed(checkAwaits(nested)))
    return failure();
  if (kind == OpKind::Issue && failed(checkIssue(cast<IssueOp>(nested))))
    return failure();
  if (failed(checkCall(nested, *this)) || failed(checkNumbers(nested, *this)))
    return failure();
  if (kind == OpKind::Reconfigure &&
      failed(checkLoad(cast<ReconfigureOp>(nested))))
    return failure();
  return checkUses(nested);
}

FailureOr<Target> Target::ofLowered(ModuleOp module) {
  auto targets = module.getOps<TargetOp>();
  if (targets.empty())
    return emitError(module.getLoc())
           << "the module has no target; run --takt-hls or "
              "--takt-lower-to-units first";
  if (!hasSingleElement(targets))
    return emitError((*std::next(targets.begin())).getLoc())
           << "a module takes one target";
  Target target(*targets.begin());
  if (failed(checkArrays(module, target)))
    return failure();
  WalkResult walk = module.walk([&](Operation *nested) {
    if (isa<FunctionOpInterface>(nested) && failed(target.checkLoaded(nested)))
      return WalkResult::interrupt();
    if (!nested->getParentOfType<FunctionOpInterface>())
      return WalkResult::advance();
    return WalkResult(target.checkFits(nested));
  });
  if (walk.wasInterrupted())
    return failure();
  return target;
}
