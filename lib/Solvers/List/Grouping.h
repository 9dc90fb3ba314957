//===- Grouping.h - Schedules that group tasks by config --------*- C++ -*-===//
//
// Both functions count a pool's loads first, and then let `list` fill in the
// phases. Their bounds hold for every schedule, and their schedules are good
// where loads take far longer than tasks.
//
//===----------------------------------------------------------------------===//

#ifndef TAKT_LIB_SOLVERS_LIST_GROUPING_H
#define TAKT_LIB_SOLVERS_LIST_GROUPING_H

#include "Analysis/Network.h"
#include "Solvers/Incumbent.h"

namespace takt {

/// Raises the bound on the makespan by the cheapest loads of each pool.
/// Outside of a loop, it also offers a schedule with those loads.
void groupBlock(const Network &network, Incumbent &incumbent, Budget &budget);

/// Raises `bound` by the loads that each period needs, and looks for a schedule
/// with an interval near it. Deadlines and maximal lags may keep it from one.
std::optional<Schedule> groupLoop(const Network &network, Time &bound,
                                  Budget &budget);

} // namespace takt

#endif // TAKT_LIB_SOLVERS_LIST_GROUPING_H
