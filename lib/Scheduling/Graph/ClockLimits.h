//===- ClockLimits.h - Lags that keep each path within a cycle --*- C++ -*-===//

#ifndef TAKT_LIB_SCHEDULING_GRAPH_CLOCKLIMITS_H
#define TAKT_LIB_SCHEDULING_GRAPH_CLOCKLIMITS_H

#include "Scheduling/Graph/BlockGraph.h"

namespace takt {

/// A task takes `value`, which was `original` `distance` iterations before.
struct DataEdge {
  TaskId user;
  mlir::Value value;
  mlir::Value original;
  int64_t distance = 0;
  /// The task that makes it. Nothing for a value from outside.
  std::optional<TaskId> source = {};
};

/// `timings` has one entry for each task, so there are no markers yet. `edges`
/// are in the order of their users.
void addClockLimits(BlockGraph &graph, llvm::ArrayRef<const Timing *> timings,
                    llvm::ArrayRef<DataEdge> edges, const Target &target);

} // namespace takt

#endif // TAKT_LIB_SCHEDULING_GRAPH_CLOCKLIMITS_H
