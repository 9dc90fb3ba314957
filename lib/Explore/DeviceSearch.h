//===- DeviceSearch.h - Chooses the devices to schedule ---------*- C++ -*-===//

#ifndef TAKT_LIB_EXPLORE_DEVICESEARCH_H
#define TAKT_LIB_EXPLORE_DEVICESEARCH_H

#include "Explore/DeviceSpace.h"
#include "Explore/Trial.h"

namespace takt {

/// Finds the front in rounds. Each drops the devices whose bounds a point has
/// met, and schedules those of the rest that are guessed to add most to the
/// front. Guesses decide only the order, so the front is that of the whole
/// space unless the runs run out.
Exploration searchDevices(const DeviceSpace &space, const Kernel &kernel,
                          const ExploreOptions &options,
                          ExploreProgress progress);

} // namespace takt

#endif // TAKT_LIB_EXPLORE_DEVICESEARCH_H
