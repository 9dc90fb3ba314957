//===- BlockGraph.h - The scheduling problem of one block -------*- C++ -*-===//

#ifndef TAKT_LIB_SCHEDULING_GRAPH_BLOCKGRAPH_H
#define TAKT_LIB_SCHEDULING_GRAPH_BLOCKGRAPH_H

#include "Dependence/Memories.h"
#include "Target/Target.h"

#include "llvm/ADT/DenseSet.h"

namespace takt {

/// Why a lag is there.
struct Cause {
  enum Kind : uint8_t {
    Operand,
    Memory,
    SideEffect,
    Pause,
    Clock,
    Control,
    SharedLogic,
    Reconfiguration,
    NextPeriod,
    UserLag,
    MaxII,
    MinII,
  };

  Kind kind;
  /// The `takt.lag`, or the loop with the `takt.max_ii` or `takt.min_ii`.
  mlir::Operation *source = nullptr;
};

struct PortPlan;

/// A problem, with the way back to the IR. A task's first use is its unit or
/// port, unless Ports.h has split that. A free operation that waits for nothing
/// has no task.
struct BlockGraph {
  /// Without `op` it is a marker that takes no time. Names are made unique.
  TaskId addTask(std::string name, mlir::Operation *op = nullptr);
  ResourceId addResource(llvm::StringRef name, int64_t capacity);
  /// The resource for a part of the target.
  ResourceId resourceFor(llvm::StringRef part, const Target &target);
  /// `distance` may be negative.
  void addLag(TaskId from, TaskId to, Time least, Cause cause,
              int64_t distance = 0);
  void reserve(size_t numTasks, size_t numLags);

  bool isPipelined() const { return problem.objective == Objective::Interval; }
  /// For a marker, the operation that holds the block.
  mlir::Location locationOf(TaskId task) const;

  mlir::Block *block = nullptr;
  Problem problem;
  /// For each task; null for markers.
  std::vector<mlir::Operation *> ops;
  /// For each lag.
  std::vector<Cause> causes;
  llvm::DenseMap<mlir::Operation *, TaskId> taskOf;
  llvm::StringMap<ResourceId> partResources;
  /// Null unless some bank has parts or one-way ports.
  std::shared_ptr<const PortPlan> ports;

private:
  /// The `nameHash` of each.
  llvm::DenseSet<uint64_t> taskNames, resourceNames;
};

/// The graph of `block`, all but the contents of the region. Reports an error
/// for a lag that names no operation.
mlir::FailureOr<BlockGraph> buildBlockGraph(mlir::Block &block, bool pipelined,
                                            const Target &target,
                                            const Memories &memories);

/// Keeps accesses to one place, and side effects, in their order: within an
/// iteration, and from one to the next.
void addMemoryOrder(BlockGraph &graph, const Target &target,
                    const Memories &memories);

} // namespace takt

#endif // TAKT_LIB_SCHEDULING_GRAPH_BLOCKGRAPH_H
