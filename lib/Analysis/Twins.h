//===- Twins.h - Tasks that can swap places ---------------------*- C++ -*-===//

#ifndef TAKT_LIB_ANALYSIS_TWINS_H
#define TAKT_LIB_ANALYSIS_TWINS_H

#include "Analysis/Network.h"

namespace takt {

/// Pairs of tasks that differ in name alone, chained within each group. Some
/// optimal schedule starts the first of every pair no later than the second.
std::vector<std::pair<TaskId, TaskId>> findTwins(const Network &network);

} // namespace takt

#endif // TAKT_LIB_ANALYSIS_TWINS_H
