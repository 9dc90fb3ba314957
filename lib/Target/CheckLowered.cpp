//===- CheckLowered.cpp - Checks that lowered IR fits its target ----------===//

#include "Dialect/Attributes.h"
#include "Model/Spelling.h"
#include "Target/Target.h"

#include "mlir/Interfaces/FunctionInterfaces.h"

using namespace mlir;
using namespace takt;

static LogicalResult checkMeaning(IssueOp issue) {
  FailureOr<Operation *> created = issue.createMeaning();
  if (failed(created))
    return failure();
  OwningOpRef<Operation *> meaning = *created;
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
         a->getOperandTypes() == b->getOperandTypes() &&
         a->getResultTypes() == b->getResultTypes();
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
  int64_t delay = unitTiming(issue.getUnit()).delay;
  if (!fitsClock(issue.getUnit()))
    return emitError(issue.getLoc())
           << "'" << issue.getMeaning() << "' on unit '" << issue.getUnit()
           << "' is too slow for a clock period of "
           << formatNanoseconds(*clockPeriod())
           << "; the least period that would do is "
           << formatNanoseconds(delay);
  return success();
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

LogicalResult Target::checkFits(Operation *nested) {
  OpKind kind = classify(nested);
  if (kind == OpKind::Other || nested->hasAttr(attr::lags) ||
      any_of(nested->getRegions(),
             [](Region &body) { return llvm::hasNItemsOrMore(body, 2); }))
    return emitError(nested->getLoc())
           << "'" << nested->getName()
           << "' is not lowered; run --takt-lower-to-units first";
  if ((kind == OpKind::Load || kind == OpKind::Store) && !memory)
    return emitError(nested->getLoc())
           << "target '" << name() << "' has no memory";
  if (kind == OpKind::Issue && failed(checkIssue(cast<IssueOp>(nested))))
    return failure();
  if (auto load = dyn_cast<ReconfigureOp>(nested)) {
    auto unit = dyn_cast_or_null<UnitOp>(parts.lookup(load.getUnit()));
    if (!unit || !unit.getRegion())
      return emitError(load.getLoc())
             << "target '" << name() << "' has no unit '" << load.getUnit()
             << "' to load into a region";
  }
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
  WalkResult walk = module.walk([&](Operation *nested) {
    if (!nested->getParentOfType<FunctionOpInterface>())
      return WalkResult::advance();
    return WalkResult(target.checkFits(nested));
  });
  if (walk.wasInterrupted())
    return failure();
  return target;
}
