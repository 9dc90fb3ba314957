//===- Reconfiguration.h - Keeps the right unit in the region ---*- C++ -*-===//

#ifndef TAKT_LIB_SCHEDULING_RECONFIGURATION_H
#define TAKT_LIB_SCHEDULING_RECONFIGURATION_H

#include "Scheduling/BlockGraph.h"
#include "takt/Model/Schedule.h"

namespace takt {

/// What a scheduled loop, branch or function does with the region.
struct RegionContract {
  /// The unit that must be there when it starts; empty if it needs none, and
  /// then it leaves the region alone.
  llvm::StringRef entry = {};
  /// The unit that it leaves; empty if that depends on the run.
  llvm::StringRef exit = {};
  /// It holds something that a load needs, so none may be under way.
  bool holdsLoader = false;
};

using ContractOf = llvm::function_ref<RegionContract(mlir::Operation *)>;

struct RegionLoad {
  /// A task, in the repetition that many intervals later.
  struct Neighbor {
    TaskId task;
    int64_t repetition = 0;
  };

  llvm::StringRef unit;
  Time start = 0;
  /// What must drain first, and what needs the unit, in the order of time.
  llvm::SmallVector<Neighbor> after = {};
  llvm::SmallVector<Neighbor> before = {};
  /// What it holds, if it had to compete for that.
  llvm::SmallVector<Instance, 2> instances = {};
};

/// The units that a block needs first hand or for what it nests, in the order
/// of the program.
llvm::SmallVector<llvm::StringRef> unitsNeeded(const BlockGraph &graph,
                                               const Target &target,
                                               ContractOf contractOf);

/// The use of the region in one block.
class RegionPlan {
public:
  /// Adds changeovers to `graph`, for a block that finds `entry` loaded and
  /// must leave `exit`. An empty one is the block's own choice.
  RegionPlan(BlockGraph &graph, const Target &target, ContractOf contractOf,
             llvm::StringRef entry, llvm::StringRef exit);

  /// Reads the loads off a schedule, each as early as it can be, and fills the
  /// contract but for the exit of a pipeline.
  void findLoads(const BlockGraph &graph, const Schedule &schedule);

  /// Whether the loads compete with the block for what they hold. Changeovers
  /// cannot express that, so the loads must then become tasks.
  bool loadsCompete() const { return !loads.empty() && contract.holdsLoader; }
  /// Adds one task for each load, in order, and returns the first.
  TaskId addLoadTasks(BlockGraph &graph, const Schedule &schedule) const;

  Time cyclesOf(const RegionLoad &load) const {
    return target->loadTime(load.unit);
  }

  std::vector<RegionLoad> loads;
  RegionContract contract;

private:
  /// The operations between two that use the region in their own way.
  struct Stretch {
    /// Absent where the first unit is free.
    std::optional<TaskId> opener = {};
    llvm::StringRef found = {};
    std::vector<TaskId> users = {};
    std::optional<TaskId> closer = {};
    llvm::StringRef needed = {};
  };

  void constrain(BlockGraph &graph, const Stretch &stretch) const;
  llvm::StringRef findLoadsIn(const BlockGraph &graph, const Stretch &stretch,
                              const Schedule &schedule);
  void findLoadsInPipeline(const BlockGraph &graph, const Schedule &schedule);
  void timeLoad(const BlockGraph &graph, const Schedule &schedule,
                RegionLoad &load) const;

  const Target *target;
  std::vector<Stretch> stretches;
  /// Nested operations that hold what a load needs.
  std::vector<TaskId> loaderPauses;
};

/// The unit that a scheduled pipeline leaves in the region, if that is the same
/// in every run.
llvm::StringRef unitAfterPipeline(mlir::Operation *loop, llvm::StringRef entry,
                                  const Target &target);

/// Whether `op` itself holds something that a load of the region needs.
bool holdsLoader(mlir::Operation *op, const Target &target);

} // namespace takt

#endif // TAKT_LIB_SCHEDULING_RECONFIGURATION_H
