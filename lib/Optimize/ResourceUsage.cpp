//===- ResourceUsage.cpp - Bounds from busy units and ports ---------------===//

#include "Optimize/ResourceUsage.h"

#include "Optimize/Loops.h"
#include "Target/Arrays.h"

using namespace mlir;
using namespace takt;

void ResourceUsage::add(Operation *root, double runs) {
  root->walk([&](Operation *op) {
    Timing timing = target.timingOf(op);
    double cycles = runs * double(timing.duration);
    if (isLoad(op) || isStore(op)) {
      Value memref = accessedMemRef(op);
      if (std::optional<int64_t> ports =
              countsPorts ? portsInAll(memref, target) : std::nullopt)
        busy[timing.part.empty() ? memref.getAsOpaquePointer()
                                 : timing.part.data()] +=
            cycles / double(*ports);
    } else if (!timing.part.empty()) {
      // The units of a region take turns.
      if (std::optional<int64_t> count = target.countOf(timing.part))
        busy[timing.inRegion ? static_cast<const void *>(this)
                             : timing.part.data()] +=
            cycles / double(timing.inRegion ? target.numRegions() : *count);
    }
  });
}

double ResourceUsage::bound() const {
  double most = 0;
  for (double cycles : make_second_range(busy))
    most = std::max(most, cycles);
  return most;
}
