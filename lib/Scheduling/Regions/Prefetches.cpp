//===- Prefetches.cpp - Times the loads that run during pauses ------------===//

#include "Model/Arithmetic.h"
#include "Scheduling/BlockPlacement.h"
#include "Scheduling/Regions/Routes.h"

using namespace mlir;
using namespace takt;

/// The first cycle after the pause before, from which the region is idle and
/// all that its load holds is free.
static Time earliestRequest(const Prefetch &prefetch,
                            const ProgramSchedule &schedule,
                            const Target &target) {
  Time earliest = 0;
  auto waitFor = [&](std::optional<unsigned> region, const Timing &timing,
                     Time start, bool isQueued) {
    if (region == prefetch.region)
      raiseTo(earliest, start + timing.completion());
    else if (holdsLoader(timing, prefetch.region, target))
      raiseTo(earliest, start + (isQueued ? 0 : timing.duration));
  };
  for (Operation *op = prefetch.firstPause; op; op = op->getPrevNode()) {
    if (op != prefetch.firstPause) {
      Time start = schedule.startOf(op);
      if (target.pausesBlock(op))
        return std::max(earliest, start);
      waitFor(target.regionOf(op, schedule.of(op)), target.timingOf(op), start,
              false);
    }
    // Prefetches wait for one another by themselves.
    for (const LoadSchedule &load : schedule.loadsBefore(op))
      waitFor(target.regionOf(load), target.timingOf(load),
              *load.placement.start, load.isPrefetch);
  }
  return earliest;
}

void takt::placePrefetches(ArrayRef<Prefetch> prefetches, const Target &target,
                           ProgramSchedule &schedule) {
  for (const Prefetch &prefetch : prefetches) {
    LoadSchedule load =
        placeLoad({prefetch.unit, prefetch.region, prefetch.replaced,
                   earliestRequest(prefetch, schedule, target)},
                  prefetch.firstPause->getLoc(), target);
    load.isPrefetch = true;
    schedule.planLoad(prefetch.firstPause, std::move(load));
    schedule.plan(prefetch.lastPause)
        .awaits.push_back(target.regionName(prefetch.region));
  }
}
