//===- Reservations.cpp - What a schedule holds, and when -----------------===//

#include "Target/Reservations.h"

#include "Model/Arithmetic.h"

#include <map>

using namespace mlir;
using namespace takt;

SmallVector<Reservation, 2>
takt::reservationsOf(Operation *op, const ProgramSchedule &schedule,
                     const Target &target) {
  SmallVector<Reservation, 2> held;
  Timing timing = target.timingOf(op);
  if (timing.duration == 0)
    return held;
  OpSchedule placement = schedule.of(op);
  Time start = placement.start.value_or(0), end = start + timing.duration;
  if (!timing.part.empty() || isLoadOrStore(op)) {
    SmallVector<int64_t, 1> instances(placement.ports.begin(),
                                      placement.ports.end());
    if (placement.instance)
      instances.push_back(*placement.instance);
    llvm::sort(instances);
    instances.erase(llvm::unique(instances), instances.end());
    held.push_back({timing.part, true, start, end, std::move(instances)});
  }
  for (StringRef extra : timing.extras)
    held.push_back({extra,
                    false,
                    start,
                    end,
                    {placement.instanceHeld(extra).value_or(0)}});
  return held;
}

int64_t takt::mostInUse(StringRef unit, Block &block,
                        const ProgramSchedule &schedule, const Target &target) {
  std::optional<Time> interval = schedule.bodyOf(block.getParentOp()).interval;
  // By cycle, the reservations that begin less those that end.
  std::map<Time, int64_t> changes;
  forEachInTimeline(block, interval.has_value(), [&](Operation *op) {
    for (Reservation &held : reservationsOf(op, schedule, target)) {
      if (!held.isOwn || held.part != unit)
        continue;
      if (interval) {
        changes[0] += held.end / *interval - held.start / *interval;
        held.start %= *interval;
        held.end %= *interval;
      }
      ++changes[held.start];
      --changes[held.end];
    }
  });
  int64_t busy = 0, most = 0;
  for (int64_t change : llvm::make_second_range(changes))
    raiseTo(most, busy += change);
  return most;
}
