//===- Flattening.cpp - Runs a perfect nest as one pipeline ---------------===//

#include "Scheduling/Nests/Flattening.h"

#include "Dependence/Lanes.h"
#include "Dialect/Nests.h"
#include "Model/Arithmetic.h"
#include "Scheduling/Nests/Footprint.h"
#include "Scheduling/Nests/SequentialLoops.h"

#include "llvm/ADT/SmallVectorExtras.h"

#include <map>
#include <set>

using namespace mlir;
using namespace takt;

/// An estimate that falls to this share is surely a gain, even if sampled.
static constexpr double clearGain = 0.75;

/// The reasons that lie in the program, and not in how its inner loop runs.
static std::optional<std::string>
whyNotFlattened(Operation *loop, const ProgramSchedule &schedule,
                const Target &target) {
  Operation *inner =
      classify(loop) == OpKind::For ? innerLoopOf(loop) : nullptr;
  if (inner && schedule.hasLoads(inner->getRegion(0).front()))
    return "its inner loop reloads the region";
  if (inner && schedule.hasLoads(loop->getRegion(0).front()))
    return "its body reloads a region";
  if (std::optional<StringRef> reason = whyNotPerfect(loop))
    return reason->str();
  if (blockLength(loop->getRegion(0).front(), target, schedule) > 0)
    return "an operation in its body has a 'takt.release'";
  if (schedule.pipelinedLoopOf(inner) || isMarked(inner, attr::flatten))
    return std::nullopt;
  if (innerLoopOf(inner))
    return "its inner loop has no 'takt.flatten'";
  if (std::optional<std::string> reason = whyNotPipelined(inner, target))
    return "its inner loop is not pipelined: " + *reason;
  return std::nullopt;
}

/// Whether the inner loop is a pipeline that does anything.
static bool holdsPipeline(Operation *loop, const ProgramSchedule &schedule) {
  Operation *pipelined = schedule.pipelinedLoopOf(innerLoopOf(loop));
  return pipelined && schedule.bodyOf(pipelined).length > 0;
}

/// Adds how many slots must lie between the accesses of one lane.
static void addSeparations(ArrayRef<TimedAccess> lane, Time interval,
                           SmallVectorImpl<Separation> &separations) {
  // Past this many pairs, all of them count as one collision.
  constexpr size_t mostPairs = 1 << 16;
  SmallVector<TimedAccess> reads, writes;
  for (const TimedAccess &access : lane)
    (access.writes ? writes : reads).push_back(access);
  for (auto [sources, sinks] :
       {std::pair(writes, reads), {writes, writes}, {reads, writes}}) {
    if (sources.size() * sinks.size() > mostPairs) {
      sources = {std::ranges::max(sources, {}, &TimedAccess::over)};
      sinks = {std::ranges::min(sinks, {}, &TimedAccess::start)};
      // What holds the access stands for anywhere in the memory.
      sources.front().op = sources.front().op->getParentOp();
    }
    for (const TimedAccess &source : sources)
      for (const TimedAccess &sink : sinks)
        if (source.over - sink.start > interval)
          separations.push_back({source.op, sink.op,
                                 ceilDiv(source.over - sink.start, interval)});
  }
}

static SmallVector<RowWait> waitsOf(Operation *loop,
                                    const ProgramSchedule &schedule,
                                    const Target &target,
                                    const Memories &memories) {
  Operation *pipelined = schedule.pipelinedLoopOf(innerLoopOf(loop));
  std::map<unsigned, SmallVector<TimedAccess>> byMemory;
  pipelined->walk([&](Operation *op) {
    for (const TimedAccess &access :
         timedAccessesOf(op, schedule, target, memories))
      byMemory[access.memory].push_back(access);
  });
  Time interval = *schedule.bodyOf(pipelined).interval;
  SmallVector<Separation> separations;
  for (ArrayRef<TimedAccess> accesses : llvm::make_second_range(byMemory)) {
    if (llvm::none_of(accesses, std::mem_fn(&TimedAccess::writes)))
      continue;
    for (ArrayRef<unsigned> members :
         findLanes(llvm::map_to_vector(accesses, std::mem_fn(&TimedAccess::op)),
                   loop, memories))
      addSeparations(llvm::map_to_vector(
                         members, [&](unsigned at) { return accesses[at]; }),
                     interval, separations);
  }
  return waitsBetweenRows(loop, separations, memories, schedule);
}

/// The least pitch for what `gap` leaves unmet; nothing if none is enough.
static std::optional<int64_t> pitchWith(int64_t gap, ArrayRef<RowWait> waits) {
  int64_t pitch = 1;
  for (const RowWait &wait : waits)
    if (wait.gap > gap)
      raiseTo(pitch, wait.pitch.value_or(never));
  return pitch <= limits::time ? std::optional(pitch) : std::nullopt;
}

/// Without a pitch, the loop is no longer flattened.
static void setWait(BodySchedule &loop, RowWait wait) {
  loop.gap = wait.pitch ? std::optional(wait.gap) : std::nullopt;
  loop.pitch = wait.pitch;
}

void takt::flatten(Operation *loop, ProgramSchedule &schedule,
                   const Target &target, const Memories &memories,
                   CycleCounter &counter, bool warns) {
  if (isRefused(loop, attr::pipeline))
    return;
  if (std::optional<std::string> reason =
          whyNotFlattened(loop, schedule, target)) {
    if (warns)
      emitWarning(loop->getLoc()) << "this loop is not flattened: " << *reason;
    return;
  }
  if (!holdsPipeline(loop, schedule))
    return;
  AssumedSizes sizes(target);
  auto estimate = [&] { return counter.estimate(loop, sizes).value_or(0); };
  double drained = estimate();
  SmallVector<RowWait> waits = waitsOf(loop, schedule, target, memories);
  std::set<int64_t> gaps = {0};
  for (const RowWait &wait : waits)
    gaps.insert(std::min(wait.gap, limits::time));

  // Every row pays a gap, but only a short one a pitch. That breaks ties.
  std::optional<std::pair<double, int64_t>> leastCost;
  RowWait best = {0};
  for (int64_t gap : gaps) {
    RowWait wait = {gap, pitchWith(gap, waits)};
    if (!wait.pitch)
      continue;
    setWait(schedule.planBody(loop), wait);
    std::pair cost(estimate(), 2 * gap + *wait.pitch);
    if (!leastCost || cost < *leastCost) {
      leastCost = cost;
      best = wait;
    }
  }
  // No row waits longer than a drain, but empty rows take slots.
  if (leastCost && leastCost->first >= clearGain * drained) {
    setWait(schedule.planBody(loop), {0});
    std::optional<Time> before = counter.cyclesOf(loop);
    setWait(schedule.planBody(loop), best);
    if (before && counter.cyclesOf(loop) > before)
      best = {0};
  }
  setWait(schedule.planBody(loop), best);
}

LogicalResult takt::verifyFlattened(Operation *loop, const Target &target,
                                    const Memories &memories) {
  const ProgramSchedule &schedule = ProgramSchedule::stored();
  std::optional<std::string> reason = whyNotFlattened(loop, schedule, target);
  if (!reason && !holdsPipeline(loop, schedule))
    reason = "its inner loop is no pipeline, or an empty one";
  for (StringRef flag : {attr::pipeline, attr::flatten})
    if (isRefused(loop, flag))
      reason = ("'" + flag + "' is false").str();
  if (reason)
    return emitError(loop->getLoc())
           << "this loop cannot have a 'takt.gap': " << *reason;
  BodySchedule stored = BodySchedule::of(loop);
  for (const RowWait &wait : waitsOf(loop, schedule, target, memories)) {
    if (*stored.gap >= wait.gap || *stored.pitch >= wait.pitch.value_or(never))
      continue;
    InFlightDiagnostic error =
        emitError(loop->getLoc())
        << "a dependence between the rows of this loop needs a 'takt.gap' of "
        << wait.gap;
    if (wait.pitch)
      error << " or a 'takt.pitch' of " << *wait.pitch;
    return error;
  }
  return success();
}
