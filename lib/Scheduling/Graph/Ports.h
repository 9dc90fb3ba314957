//===- Ports.h - The ports of partitioned and one-way memories --*- C++ -*-===//
//
// A block's graph begins with one resource for the ports of each bank. Where a
// bank has parts, or ports that only read or only write, this replaces it. An
// access then holds a port in every part that it may touch.
//
// Loads such as a[i] and a[i + 1] may each touch any part, but never the same
// one in one iteration. If they wait for nothing, they issue as a *bundle*:
// they start in one cycle, and only the first holds ports.
//
//===----------------------------------------------------------------------===//

#ifndef TAKT_LIB_SCHEDULING_GRAPH_PORTS_H
#define TAKT_LIB_SCHEDULING_GRAPH_PORTS_H

#include "Dialect/ProgramSchedule.h"
#include "Scheduling/Graph/BlockGraph.h"
#include "takt/Model/Schedule.h"

namespace takt {

/// Needs all lags between operations.
void splitPorts(BlockGraph &graph, const Target &target);

/// Whether `splitPorts` has taken over the ports of `task`.
bool hasSplitPorts(const BlockGraph &graph, TaskId task);

/// Gives those accesses their port in each part.
void bindPorts(const BlockGraph &graph, const Schedule &schedule,
               ProgramSchedule &planned);

/// Checks the stored ports, and takes what `splitPorts` added out of `graph`.
mlir::LogicalResult verifyPorts(BlockGraph &graph, Time interval);

} // namespace takt

#endif // TAKT_LIB_SCHEDULING_GRAPH_PORTS_H
