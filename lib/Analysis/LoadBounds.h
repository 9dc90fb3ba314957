//===- LoadBounds.h - Lower bounds from regions -----------------*- C++ -*-===//

#ifndef TAKT_LIB_ANALYSIS_LOADBOUNDS_H
#define TAKT_LIB_ANALYSIS_LOADBOUNDS_H

#include "Analysis/Network.h"

namespace takt {

/// For each set of regions that a task lists, a pool of the tasks that can run
/// nowhere else. Its `resource` means nothing.
std::vector<Pool> regionPools(const Network &network);

/// Raises the heads by the loads that no schedule can avoid. Returns a lower
/// bound on the makespan from those and from the work in the regions, or
/// `never` if a window closes. Both are weaker if the budget ends.
Time countLoads(Network &network, Budget &budget);

/// A lower bound on the interval, from the same two.
Time regionIntervalBound(const Network &network);

} // namespace takt

#endif // TAKT_LIB_ANALYSIS_LOADBOUNDS_H
