//===- VerifyRegion.cpp - Checks the regions on every path ----------------===//

#include "Scheduling/Verify/VerifyRegion.h"

#include "Dependence/ConstantValues.h"
#include "Dialect/Nests.h"
#include "Dialect/ProgramSchedule.h"
#include "Dialect/Timelines.h"
#include "Model/Arithmetic.h"
#include "Scheduling/Regions/Reconfiguration.h"

using namespace mlir;
using namespace takt;

namespace {
/// The region at some point of a block.
struct RegionStatus {
  /// Empty if it differs between paths.
  StringRef unit;
  Time loadedAt = 0;
  Time drainedAt = 0;
  /// From here on no operation of the block holds what a load needs.
  Time loaderFreeAt = 0;
  /// One that no pause has awaited yet.
  Operation *prefetch = nullptr;
};

/// Follows one region. Others matter to it only by what their loads hold.
class RegionVerifier {
public:
  RegionVerifier(const Target &target, const CallGraph &calls, unsigned region)
      : target(target), calls(calls), region(region) {}

  LogicalResult verify(func::FuncOp function);

private:
  /// Each takes the unit at entry, and returns the one at exit.
  FailureOr<StringRef> runBlock(Block &block, StringRef unit);
  FailureOr<StringRef> runNested(Operation *op, StringRef unit);
  FailureOr<StringRef> runLoop(Operation *loop, StringRef unit);
  StringRef unitAfter(Operation *pipeline, StringRef entry) const;
  LogicalResult require(Operation *op, StringRef needed, StringRef present);
  LogicalResult load(ReconfigureOp op, Time start, RegionStatus &state);
  LogicalResult step(Operation *op, Time start, RegionStatus &state);
  LogicalResult await(Operation *pause, RegionStatus &state);
  bool awaits(Operation *op) const;
  void summarize(Operation *op);

  const Target &target;
  const CallGraph &calls;
  unsigned region;
  /// Operations that use the region, hold a loader, or await the region,
  /// somewhere within.
  DenseSet<Operation *> usesRegion, usesLoader, hasAwait;
  DenseMap<Operation *, StringRef> exitOf;
  /// By the unit at entry. Without it, a deep nest would take exponential time.
  DenseMap<std::pair<Operation *, StringRef>, StringRef> loopExits;
};
} // namespace

LogicalResult RegionVerifier::require(Operation *op, StringRef needed,
                                      StringRef present) {
  if (needed == present)
    return success();
  InFlightDiagnostic error = emitError(op->getLoc())
                             << "the unit '" << needed << "' is not loaded";
  if (target.numRegions() > 1)
    error << " into '" << target.regionName(region) << "'";
  return present.empty() ? error << " on every path to here"
                         : error << "; the region holds '" << present << "'";
}

LogicalResult RegionVerifier::load(ReconfigureOp op, Time start,
                                   RegionStatus &state) {
  if (start < state.drainedAt)
    return emitError(op.getLoc())
           << "this load starts " << state.drainedAt - start
           << " cycles before the region has drained";
  LoadSchedule stored = LoadSchedule::of(op);
  if (stored.replaces && failed(require(op, *stored.replaces, state.unit)))
    return failure();
  state.unit = op.getUnit();
  if (!stored.isPrefetch) {
    state.loadedAt = start + target.timingOf(op).latency;
    return success();
  }
  if (start < state.loaderFreeAt)
    return emitError(op.getLoc())
           << "this prefetch starts " << state.loaderFreeAt - start
           << " cycles before what it holds is free";
  if (!stored.placement.holds.empty())
    return emitError(op.getLoc())
           << "a prefetch holds the first instances, and has no 'takt.holds'";
  state.prefetch = op;
  return success();
}

LogicalResult RegionVerifier::step(Operation *op, Time start,
                                   RegionStatus &state) {
  bool isUser = usesRegion.contains(op), pauses = target.pausesBlock(op);
  // Prefetches wait for one another.
  bool holds = usesLoader.contains(op) && !isPrefetch(op);
  if (state.prefetch && (isUser || holds)) {
    InFlightDiagnostic error =
        emitError(op->getLoc())
        << "this needs the region '" << target.regionName(region)
        << "', or what its load holds, before a prefetch has been awaited";
    error.attachNote(state.prefetch->getLoc()) << "the prefetch is here";
    return error;
  }
  // The block's problem has checked what its own operations hold.
  if (start < state.loadedAt && (isUser || (holds && pauses)))
    return emitError(op->getLoc())
           << "this starts " << state.loadedAt - start
           << " cycles before the load of '" << state.unit << "' completes";
  Timing timing = target.timingOf(op);
  if (holds)
    raiseTo(state.loaderFreeAt, start + timing.duration);
  if (!pauses && !isUser)
    return success();
  if (auto own = dyn_cast<ReconfigureOp>(op))
    return load(own, start, state);
  if (!pauses) {
    raiseTo(state.drainedAt, start + timing.completion());
    return require(op, timing.part, state.unit);
  }
  if (isUser || hasAwait.contains(op)) {
    FailureOr<StringRef> exit = runNested(op, state.unit);
    if (failed(exit))
      return failure();
    if (isUser)
      state.unit = *exit;
  }
  return await(op, state);
}

bool RegionVerifier::awaits(Operation *op) const {
  return is_contained(OpSchedule::of(op).awaits, target.regionName(region));
}

LogicalResult RegionVerifier::await(Operation *pause, RegionStatus &state) {
  if (awaits(pause) && !std::exchange(state.prefetch, nullptr))
    return emitError(pause->getLoc())
           << "this awaits the region '" << target.regionName(region)
           << "', but no prefetch of its block is under way there";
  return success();
}

StringRef RegionVerifier::unitAfter(Operation *pipeline,
                                    StringRef entry) const {
  SmallVector<std::pair<Time, StringRef>> ends;
  for (auto own : pipeline->getRegion(0).getOps<ReconfigureOp>())
    if (target.regionOf(own) == region)
      ends.emplace_back(OpSchedule::of(own).start.value_or(0) +
                            target.timingOf(own).latency,
                        own.getUnit());
  return unitAfterPipeline(pipeline, *BodySchedule::of(pipeline).interval,
                           BodySchedule::of(pipeline).length.value_or(0), ends,
                           entry);
}

FailureOr<StringRef> RegionVerifier::runBlock(Block &block, StringRef unit) {
  Operation *holder = block.getParentOp();
  Time interval = BodySchedule::of(holder).interval.value_or(0);
  SmallVector<std::pair<Time, Operation *>> events;
  Operation *misplaced = nullptr;
  forEachInTimeline(block, interval > 0, [&](Operation *op) {
    if (interval && awaits(op))
      misplaced = op;
    if (interval && op->getNumRegions() > 0)
      return;
    Time start = OpSchedule::of(op).start.value_or(0);
    if (usesRegion.contains(op) || usesLoader.contains(op) ||
        hasAwait.contains(op) || awaits(op))
      events.emplace_back(interval ? start % interval : start, op);
  });
  if (misplaced)
    return emitError(misplaced->getLoc())
           << "a branch in a pipeline cannot await a region";
  stable_sort(events, llvm::less_first());

  // The first interval starts from the entry, and the second from the first.
  RegionStatus state = {unit};
  for (Time lap = 0; lap < (interval ? 2 : 1); ++lap) {
    for (auto [start, op] : events)
      if (failed(step(op, start + lap * interval, state)))
        return failure();
    if (state.prefetch)
      return emitError(state.prefetch->getLoc())
             << "no loop, branch or call of its block awaits this prefetch";
  }
  return interval ? unitAfter(holder, unit) : state.unit;
}

FailureOr<StringRef> RegionVerifier::runLoop(Operation *loop, StringRef unit) {
  if (auto known = loopExits.find({loop, unit}); known != loopExits.end())
    return known->second;
  FailureOr<StringRef> exit = runBlock(loop->getRegion(0).front(), unit);
  bool isWhile = loop->getNumRegions() == 2;
  FailureOr<StringRef> last = exit;
  if (succeeded(exit) && isWhile)
    last = runBlock(loop->getRegion(1).front(), *exit);
  if (failed(last))
    return failure();
  // If the back edge brings another unit, the head cannot count on either.
  if (*last != unit && !unit.empty()) {
    exit = runLoop(loop, "");
  } else if (!isWhile && *last != unit) {
    std::optional<LoopRange> range = ConstantValues().rangeOf(loop);
    if (!range || range->count == 0)
      exit = StringRef();
  }
  if (succeeded(exit))
    loopExits[{loop, unit}] = *exit;
  return exit;
}

FailureOr<StringRef> RegionVerifier::runNested(Operation *op, StringRef unit) {
  if (func::FuncOp callee = calls.calleeOf(op)) {
    StringRef needed = target.loadedAt(callee)[region];
    if (!needed.empty() && failed(require(op, needed, unit)))
      return failure();
    return exitOf.lookup(callee);
  }
  if (isLoop(op) && !BodySchedule::of(op).interval)
    return runLoop(op, unit);
  std::optional<StringRef> common;
  for (Region &side : timelinesOf(op)) {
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
  if (target.regionOf(op) == region || usesRegion.contains(callee))
    usesRegion.insert(op);
  if (holdsLoader(target.timingOf(op), region, target) ||
      usesLoader.contains(callee))
    usesLoader.insert(op);
  if (awaits(op))
    hasAwait.insert(op->getParentOp());
  for (DenseSet<Operation *> *users : {&usesRegion, &usesLoader, &hasAwait})
    if (users->contains(op))
      users->insert(op->getParentOp());
}

LogicalResult RegionVerifier::verify(func::FuncOp function) {
  function.walk([&](Operation *op) { summarize(op); });
  if (!usesRegion.contains(function) && !hasAwait.contains(function))
    return success();
  FailureOr<StringRef> exit =
      runBlock(function.front(), target.loadedAt(function)[region]);
  if (succeeded(exit))
    exitOf[function] = *exit;
  return exit;
}

LogicalResult takt::verifyRegion(const Target &target, const CallGraph &calls) {
  for (unsigned region = 0; region < target.numRegions(); ++region) {
    RegionVerifier verifier(target, calls, region);
    for (const std::vector<func::FuncOp> &wave : calls.waves)
      for (func::FuncOp function : wave)
        if (failed(verifier.verify(function)))
          return failure();
  }
  return success();
}
