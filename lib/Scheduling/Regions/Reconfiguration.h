//===- Reconfiguration.h - The regions in a block's problem -----*- C++ -*-===//
//
// Some of the pauses of a block cut it into *segments*. The *conditions* of a
// segment say which regions it may use, what they hold before it, and what they
// must hold after it. Once they are chosen, the order of units is part of the
// problem.
//
//===----------------------------------------------------------------------===//

#ifndef TAKT_LIB_SCHEDULING_REGIONS_RECONFIGURATION_H
#define TAKT_LIB_SCHEDULING_REGIONS_RECONFIGURATION_H

#include "Scheduling/Graph/BlockGraph.h"
#include "takt/Model/Schedule.h"

#include <compare>

namespace takt {

/// The unit in each region; empty where it is not known, or does not matter.
using Contents = llvm::SmallVector<llvm::StringRef, 3>;

/// What scheduled code does with one region.
struct RegionEffect {
  /// Otherwise it leaves the region as it finds it.
  bool isTouched = false;
  /// It holds something that a load of the region needs.
  bool blocksLoads = false;
  /// The unit that must be there when it starts; empty if any will do.
  llvm::StringRef entry = {};
  /// The unit that it leaves; empty if that depends on the run.
  llvm::StringRef exit = {};

  std::weak_ordering operator<=>(const RegionEffect &) const = default;
};
/// The effect on each region.
using RegionContract = llvm::SmallVector<RegionEffect, 3>;

struct RegionConditions {
  bool isUsable = false;
  /// Its first unit is there at no cost, whichever that is.
  bool isOpen = false;
  llvm::StringRef found = {};
  llvm::StringRef needed = {};
  /// It may be loaded even if the segment could do without.
  bool mayReload = false;

  std::weak_ordering operator<=>(const RegionConditions &) const = default;
};
using Conditions = llvm::SmallVector<RegionConditions, 3>;

struct BlockSegment {
  /// The pauses on either side; absent at the ends of the block.
  std::optional<TaskId> opener = {}, closer = {};
  Conditions conditions = {};

  std::weak_ordering operator<=>(const BlockSegment &) const = default;
};

struct RegionLoad {
  /// A task, in the repetition that many intervals later.
  struct Neighbor {
    TaskId task;
    int64_t repetition = 0;
  };

  llvm::StringRef unit;
  unsigned region = 0;
  /// The unit before it, if the load's time depends on that.
  llvm::StringRef replaced = {};
  Time start = 0, cycles = 0;
  /// What must drain first, and what needs the unit, in the order of time. If
  /// the solver placed the load, only the first that needs it is listed.
  llvm::SmallVector<Neighbor> after = {}, before = {};
  /// What it holds, if it had to compete for that.
  llvm::SmallVector<Instance, 2> instances = {};
};

/// The use of the regions in one block.
class RegionPlan {
public:
  RegionPlan() = default;
  /// Adds the regions to `graph`. A segment that finds all of its units, and
  /// need not leave others, gets no loads.
  RegionPlan(BlockGraph &graph, const Target &target,
             llvm::ArrayRef<BlockSegment> segments);

  /// Reads the loads, and the region of each operation, off a schedule.
  void findLoads(const BlockGraph &graph, const Schedule &schedule);
  /// What the last segment does in that schedule.
  RegionContract effectOfLast(const BlockGraph &graph,
                              const Schedule &schedule) const;
  /// For a segment whose tasks list regions.
  ResourceId resourceOf(size_t segment, unsigned region) const {
    return *parts[segment].resources[region];
  }
  bool lastHasLoads() const { return parts.back().firstLoad < loads.size(); }

  /// Whether the loads compete with the block for what they hold. Changeovers
  /// cannot express that, so the loads must then become tasks.
  bool loadsCompete(const BlockGraph &graph) const;
  /// Adds one task for each load, in order, and returns the first.
  TaskId addLoadTasks(BlockGraph &graph) const;

  /// Segment by segment.
  std::vector<RegionLoad> loads;
  llvm::DenseMap<TaskId, unsigned> regionOfTask;

private:
  /// How the problem expresses a segment: as plain resources, as one resource
  /// with changeovers, which every solver takes, or as regions.
  enum class Form : uint8_t { Fixed, Changeovers, Regions };
  struct Part : BlockSegment {
    Form form = Form::Fixed;
    /// The tasks that run in a region.
    std::vector<TaskId> users = {};
    /// For each region, if the form is `Regions`.
    llvm::SmallVector<std::optional<ResourceId>, 3> resources = {};
    size_t firstLoad = 0;
  };

  void addFixed(BlockGraph &graph, const Part &part) const;
  void addRegion(BlockGraph &graph, Part &part, unsigned region) const;
  void readFixed(const BlockGraph &graph, const Part &part,
                 const Schedule &schedule);
  void readRegion(const BlockGraph &graph, const Part &part, unsigned region,
                  const Schedule &schedule);

  // In Changeovers.cpp.
  void addChangeovers(BlockGraph &graph, Part &part) const;
  void readChangeovers(const BlockGraph &graph, const Part &part,
                       const Schedule &schedule);
  void readRepeatedChangeovers(const BlockGraph &graph, const Part &part,
                               const Schedule &schedule);
  void addLoad(const BlockGraph &graph, const Schedule &schedule,
               RegionLoad load);

  const Target *target = nullptr;
  std::vector<Part> parts;
};

/// The unit of a task that is a `takt.issue`.
inline llvm::StringRef unitOf(const BlockGraph &graph, TaskId task) {
  return llvm::cast<IssueOp>(graph.ops[task]).getUnit();
}

/// Adds the config if it is new.
ConfigId configFor(Problem &problem, llvm::StringRef unit);

/// Whether the target has one region, in which a load takes the same time
/// whatever it replaces, as far as `units` go.
bool suitsChangeovers(const Target &target,
                      llvm::ArrayRef<llvm::StringRef> units);

/// `replaced` if the load then takes another time than for an unknown unit.
llvm::StringRef ifItMatters(llvm::StringRef replaced, llvm::StringRef unit,
                            unsigned region, const Target &target);

/// The unit that a pipeline leaves in a region, if that is the same in every
/// run. `loadEnds` has the cycle at which each load of that region completes.
llvm::StringRef
unitAfterPipeline(mlir::Operation *loop, Time interval, Time length,
                  llvm::ArrayRef<std::pair<Time, llvm::StringRef>> loadEnds,
                  llvm::StringRef entry);

/// Whether an operation holds something that a load of `region` needs.
bool holdsLoader(const Timing &timing, unsigned region, const Target &target);
/// Whether the loads of two regions hold something in common.
bool shareLoader(unsigned first, unsigned second, const Target &target);

} // namespace takt

#endif // TAKT_LIB_SCHEDULING_REGIONS_RECONFIGURATION_H
