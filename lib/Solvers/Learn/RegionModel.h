//===- RegionModel.h - Regions in the engine --------------------*- C++ -*-===//

#ifndef TAKT_LIB_SOLVERS_LEARN_REGIONMODEL_H
#define TAKT_LIB_SOLVERS_LEARN_REGIONMODEL_H

#include "Solvers/Learn/Encoding.h"

namespace takt::learn {

/// Each region goes through a number of phases, with a load before all but the
/// first; in a loop with several, before that too. Each task picks a region,
/// and with a config a phase in it. Unused phases trail behind the others.
///
/// Loads, their lengths and what is implied by the choices need no decision:
/// their lower bounds form a solution.
class RegionModel {
public:
  /// Adds to `encoding`, which has its tasks, objective and pools.
  explicit RegionModel(Encoding &encoding);

  /// Adds the regions and the loads of the solution that the engine has found.
  void extract(Schedule &schedule) const;
  void guide(const Schedule &schedule);

private:
  /// The time from `begin` to `end + extra`.
  struct Span {
    View begin;
    View end;
    Time extra = 0;
  };
  struct Phase {
    Lit used;
    /// For each slot.
    llvm::SmallVector<Lit, 4> holds;
    /// Its load, which may be longer than it has to, and whether that has a
    /// duration.
    Span load;
    Lit loads;
    View drained;
    /// The instances of its load, where it competes for them.
    std::vector<Encoding::Seat> seats = {};
  };
  /// A task that lists the region.
  struct Member {
    TaskId task;
    Lit here;
    /// Both are its phase if it is here, and else lie outside of all phases.
    View floor = 0;
    View ceiling = 0;
    /// For each phase.
    llvm::SmallVector<Lit, 4> in = {};
  };
  struct Region {
    const RegionTable &table;
    std::vector<Member> members = {};
    std::vector<Phase> phases = {};
  };

  // RegionModel.cpp
  void chooseRegions();
  void addPositions();
  void separateMembers(const Region &region);
  void orderTies(const Region &region);
  void guideRegion(const Region &region, ResourceId source,
                   const Schedule &schedule);
  /// A literal that holds if both do.
  Lit both(Lit first, Lit second);

  // RegionPhases.cpp
  void addPhases(Region &region);
  Phase addPhase(const Region &region, size_t index,
                 llvm::ArrayRef<Time> leastDrain);
  void timeLoad(const Region &region, llvm::ArrayRef<Lit> before, Phase &phase);
  void closeCircle(Region &region);
  void placeMember(const Region &region, Member &member);
  void requireTasks(const Region &region, size_t index,
                    llvm::ArrayRef<Time> leastTail);
  void orderMembers(const Region &region);

  // LoadSharing.cpp
  void shareResources();
  void addLoadSeats(Phase &phase, Use use);
  void shareResource(ResourceId resource);
  Lit mayCollide(llvm::ArrayRef<Encoding::Seat> first,
                 llvm::ArrayRef<Encoding::Seat> second, ResourceId resource);
  void keepApart(Span first, Span second, Lit condition);
  Span spanOf(TaskId task) const {
    return {positions[task], positions[task], network.task(task).duration};
  }

  Encoding &encoding;
  Engine &engine;
  const Network &network;
  Period period;
  std::vector<Region> regions;
  /// For each task, its start; in a loop, less some whole intervals, if it is
  /// in a region or competes with loads.
  std::vector<View> positions;
  /// The number of those intervals.
  llvm::DenseMap<TaskId, View> laps;
  /// Holds if two tasks are in one region.
  llvm::DenseMap<std::pair<TaskId, TaskId>, Lit> together;
};

} // namespace takt::learn

#endif // TAKT_LIB_SOLVERS_LEARN_REGIONMODEL_H
