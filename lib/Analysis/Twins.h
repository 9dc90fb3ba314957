//===- Twins.h - What differs in name alone ---------------------*- C++ -*-===//

#ifndef TAKT_LIB_ANALYSIS_TWINS_H
#define TAKT_LIB_ANALYSIS_TWINS_H

#include "Analysis/Network.h"

namespace takt {

/// Pairs of tasks that differ in name and release alone, chained within each
/// group. Some optimal schedule starts the first of every pair no later than
/// the second.
std::vector<std::pair<TaskId, TaskId>> findTwins(const Network &network);

/// Equal for two problems exactly when they differ in names alone.
std::vector<int64_t> fingerprint(const Problem &problem);

} // namespace takt

#endif // TAKT_LIB_ANALYSIS_TWINS_H
