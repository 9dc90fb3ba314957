//===- Affinity.h - Binding for small multiplexers --------------*- C++ -*-===//

#ifndef TAKT_LIB_SCHEDULING_AFFINITY_H
#define TAKT_LIB_SCHEDULING_AFFINITY_H

#include "Scheduling/Graph/BlockGraph.h"
#include "takt/Model/Schedule.h"

namespace takt {

/// On a target with a `mux_delay`, gives operations with the same operand
/// sources the same instance of their unit, and spreads the others evenly. It
/// moves no start, and takes no more instances than `schedule` does.
void bindByAffinity(const BlockGraph &graph, const Target &target,
                    Schedule &schedule);

} // namespace takt

#endif // TAKT_LIB_SCHEDULING_AFFINITY_H
