//===- Prefetches.cpp - Writes the loads that run during pauses -----------===//

#include "Dialect/Attributes.h"
#include "Model/Arithmetic.h"
#include "Scheduling/Regions/Routes.h"

#include "mlir/IR/Builders.h"

using namespace mlir;
using namespace takt;

/// The first cycle after the pause before, from which the region is idle and
/// all that its load holds is free.
static Time earliestRequest(const Prefetch &prefetch, const Target &target) {
  Time earliest = 0;
  for (Operation *op = prefetch.firstPause->getPrevNode(); op;
       op = op->getPrevNode()) {
    Time start = getNumber(op, attr::start).value_or(0);
    if (target.pausesBlock(op))
      return std::max(earliest, start);
    Timing timing = target.timingOf(op);
    if (target.regionOf(op) == prefetch.region)
      raiseTo(earliest, start + timing.completion());
    else if (holdsLoader(timing, prefetch.region, target))
      raiseTo(earliest,
              start + (op->hasAttr(attr::prefetch) ? 0 : timing.duration));
  }
  return earliest;
}

void takt::annotatePrefetches(ArrayRef<Prefetch> prefetches,
                              const Target &target) {
  for (const Prefetch &prefetch : prefetches) {
    Time start = earliestRequest(prefetch, target);
    OpBuilder builder(prefetch.firstPause);
    ReconfigureOp load = createLoad(
        builder, prefetch.firstPause->getLoc(),
        {prefetch.unit, prefetch.region, prefetch.replaced, start}, target);
    load->setDiscardableAttr(attr::prefetch, builder.getUnitAttr());
    SmallVector<StringRef> awaited =
        getStrings(prefetch.lastPause->getDiscardableAttr(attr::awaits));
    awaited.push_back(target.regionName(prefetch.region));
    prefetch.lastPause->setDiscardableAttr(attr::awaits,
                                           builder.getStrArrayAttr(awaited));
  }
}
