//===- RegionOrder.h - The order of tasks in regions ------------*- C++ -*-===//

#ifndef TAKT_LIB_ANALYSIS_REGIONORDER_H
#define TAKT_LIB_ANALYSIS_REGIONORDER_H

#include "Analysis/Network.h"

namespace takt {

/// Whether the arc puts its head after `from` in the order of any region. Such
/// arcs form no cycle in a network that has passed its analysis.
bool keepsOrder(const Network &network, TaskId from, const Arc &arc);

/// All tasks, such that those arcs lead forward.
std::vector<TaskId> sortByOrder(const Network &network);

/// The task with a config that comes first in `region` in every schedule, if
/// its window shows that.
std::optional<TaskId> findOpener(const Network &network,
                                 const RegionTable &region);

} // namespace takt

#endif // TAKT_LIB_ANALYSIS_REGIONORDER_H
