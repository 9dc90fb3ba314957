//===- Cliques.h - Tasks that cannot overlap, on any resources --*- C++ -*-===//

#ifndef TAKT_LIB_ANALYSIS_CLIQUES_H
#define TAKT_LIB_ANALYSIS_CLIQUES_H

#include "Analysis/Network.h"

namespace takt {

/// Large sets of tasks of which no two can overlap, because of some resource or
/// of their lags, as pools of capacity 1 without a resource of their own. It
/// looks only where tasks hold several instances or resources, and only in a
/// network that does not repeat.
std::vector<Pool> findCliques(const Network &network,
                              const Distances &distances, Budget &budget);

} // namespace takt

#endif // TAKT_LIB_ANALYSIS_CLIQUES_H
