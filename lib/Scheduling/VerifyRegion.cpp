//===- VerifyRegion.cpp - Checks the region on every path -----------------===//

#include "Scheduling/VerifyRegion.h"

#include "Dialect/Attributes.h"
#include "Model/Arithmetic.h"
#include "Scheduling/Reconfiguration.h"

using namespace mlir;
using namespace takt;

namespace {
/// The region at some point of a block.
struct State {
  /// Empty if it differs between paths.
  StringRef unit;
  Time loadedAt = 0;
  Time drainedAt = 0;
};

class RegionVerifier {
public:
  RegionVerifier(const Target &target, const CallGraph &calls)
      : target(target), calls(calls) {}

  LogicalResult verify(func::FuncOp function);

private:
  /// Each takes the unit at entry, and returns the one at exit.
  FailureOr<StringRef> runBlock(Block &block, StringRef unit);
  FailureOr<StringRef> runNested(Operation *op, StringRef unit);
  FailureOr<StringRef> runLoop(Operation *loop, StringRef unit);
  LogicalResult step(Operation *op, Time start, State &state);
  void summarize(Operation *op);

  const Target &target;
  const CallGraph &calls;
  /// Operations that use the region or hold a loader, somewhere within.
  DenseSet<Operation *> usesRegion, usesLoader;
  DenseMap<Operation *, StringRef> exitOf;
};
} // namespace

static LogicalResult requireUnit(Operation *op, StringRef needed,
                                 StringRef present) {
  if (needed == present)
    return success();
  InFlightDiagnostic error = emitError(op->getLoc())
                             << "the unit '" << needed << "' is not loaded";
  return present.empty() ? error << " on every path to here"
                         : error << "; the region holds '" << present << "'";
}

LogicalResult RegionVerifier::step(Operation *op, Time start, State &state) {
  if (start < state.loadedAt)
    return emitError(op->getLoc())
           << "this starts " << state.loadedAt - start
           << " cycles before the load of '" << state.unit << "' completes";
  Timing timing = target.timingOf(op);
  if (auto load = dyn_cast<ReconfigureOp>(op)) {
    if (start < state.drainedAt)
      return emitError(op->getLoc())
             << "this load starts " << state.drainedAt - start
             << " cycles before the region has drained";
    state.unit = load.getUnit();
    state.loadedAt = start + timing.latency;
    return success();
  }
  if (timing.inRegion) {
    raiseTo(state.drainedAt, start + timing.completion());
    return requireUnit(op, timing.part, state.unit);
  }
  if (!usesRegion.contains(op))
    return success();
  FailureOr<StringRef> exit = runNested(op, state.unit);
  if (succeeded(exit))
    state.unit = *exit;
  return exit;
}

FailureOr<StringRef> RegionVerifier::runBlock(Block &block, StringRef unit) {
  Operation *holder = block.getParentOp();
  Time interval = getNumber(holder, attr::ii).value_or(0);
  SmallVector<std::pair<Time, Operation *>> events;
  forEachInTimeline(block, interval > 0, [&](Operation *op) {
    bool pauses = !interval && target.pausesBlock(op);
    if (op->getNumRegions() > 0 && !pauses)
      return;
    Time start = getNumber(op, attr::start).value_or(0);
    if (usesRegion.contains(op) || (pauses && usesLoader.contains(op)))
      events.emplace_back(interval ? start % interval : start, op);
  });
  stable_sort(events, llvm::less_first());

  // The first interval starts from the entry, and the second from the first.
  State state = {unit};
  for (Time lap = 0; lap < (interval ? 2 : 1); ++lap)
    for (auto [start, op] : events)
      if (failed(step(op, start + lap * interval, state)))
        return failure();
  return interval ? unitAfterPipeline(holder, unit, target) : state.unit;
}

FailureOr<StringRef> RegionVerifier::runLoop(Operation *loop, StringRef unit) {
  FailureOr<StringRef> first = runBlock(loop->getRegion(0).front(), unit);
  bool isWhile = loop->getNumRegions() == 2;
  FailureOr<StringRef> last = first;
  if (succeeded(first) && isWhile)
    last = runBlock(loop->getRegion(1).front(), *first);
  if (failed(last))
    return failure();
  // If the back edge brings another unit, the head cannot count on either.
  if (*last != unit && !unit.empty())
    return runLoop(loop, "");
  return isWhile ? *first : unit;
}

FailureOr<StringRef> RegionVerifier::runNested(Operation *op, StringRef unit) {
  if (func::FuncOp callee = calls.calleeOf(op)) {
    std::optional<StringRef> needed = getString(callee, attr::loaded);
    if (needed && failed(requireUnit(op, *needed, unit)))
      return failure();
    return exitOf.lookup(callee);
  }
  if (llvm::is_contained({OpKind::For, OpKind::While}, classify(op)) &&
      !op->hasAttr(attr::ii))
    return runLoop(op, unit);
  std::optional<StringRef> common;
  for (Region &side : op->getRegions()) {
    FailureOr<StringRef> exit =
        side.empty() ? unit : runBlock(side.front(), unit);
    if (failed(exit))
      return failure();
    common = common.value_or(*exit) == *exit ? *exit : "";
  }
  return *common;
}

/// Called in post-order, so that what is within has been seen.
void RegionVerifier::summarize(Operation *op) {
  Operation *callee = calls.calleeOf(op);
  if (isa<ReconfigureOp>(op) || target.timingOf(op).inRegion ||
      usesRegion.contains(callee))
    usesRegion.insert(op);
  if (holdsLoader(op, target) || usesLoader.contains(callee))
    usesLoader.insert(op);
  for (DenseSet<Operation *> *users : {&usesRegion, &usesLoader})
    if (users->contains(op))
      users->insert(op->getParentOp());
}

LogicalResult RegionVerifier::verify(func::FuncOp function) {
  function.walk([&](Operation *op) { summarize(op); });
  if (!usesRegion.contains(function))
    return success();
  FailureOr<StringRef> exit = runBlock(
      function.front(), getString(function, attr::loaded).value_or(""));
  if (succeeded(exit))
    exitOf[function] = *exit;
  return exit;
}

LogicalResult takt::verifyRegion(const Target &target, const CallGraph &calls) {
  RegionVerifier verifier(target, calls);
  for (const std::vector<func::FuncOp> &wave : calls.waves)
    for (func::FuncOp function : wave)
      if (failed(verifier.verify(function)))
        return failure();
  return success();
}
