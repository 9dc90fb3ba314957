//===- Encoding.h - A scheduling problem in the engine ----------*- C++ -*-===//

#ifndef TAKT_LIB_SOLVERS_LEARN_ENCODING_H
#define TAKT_LIB_SOLVERS_LEARN_ENCODING_H

#include "Analysis/Network.h"
#include "Solvers/Learn/Engine.h"
#include "takt/Model/Schedule.h"

#include "llvm/ADT/DenseSet.h"

namespace takt::learn {

class RegionModel;

/// The variables and constraints for the schedules of a network whose value is
/// within a range. For a range of periods it is a relaxation.
class Encoding {
public:
  /// `distances` may be null; with it, fewer orders are left open.
  Encoding(const Network &network, const Distances *distances, int64_t bound,
           int64_t worstValue, Budget &budget);
  ~Encoding();

  /// Keeps the model within some hundreds of megabytes.
  static constexpr size_t mostEdges = 4'000'000;

  /// False if the model grew past its limit, or the budget ended first.
  bool isComplete() const { return complete; }
  bool isTooLarge() const { return tooLarge; }

  /// The solution that the engine has just found.
  Schedule extract() const;
  /// Steers the search towards `schedule`.
  void guide(const Schedule &schedule);

  /// Two tasks whose order the search decides.
  struct Ordered {
    TaskId first;
    TaskId second;
    /// At least 0 if `first` comes first. In a loop, it counts the whole
    /// periods from `first` to `second`.
    View turns;
  };

  const Network &network;
  Engine engine;
  std::vector<View> starts;
  View objective = 0;
  std::vector<Ordered> orders;
  /// One instance that a task holds, as one Boolean for each candidate.
  struct Seat {
    TaskId task;
    ResourceId resource;
    llvm::SmallVector<Lit, 4> on;
  };
  std::vector<Seat> seats;
  /// For each seat, its literal in the last guide.
  std::vector<Lit> guidedSeats;
  /// Once the orders of pairs are decided, the earliest starts form a schedule.
  bool ordersSuffice = true;

private:
  friend class RegionModel;

  // Encoding.cpp
  void addLags();
  void addObjective(int64_t bound, int64_t worstValue);
  void addPool(const Pool &pool);
  void addPropagators(const Pool &pool, Time period, bool redundant);
  void addExclusions(const Pool &pool,
                     llvm::function_ref<bool(TaskId, TaskId)> wanted);
  void separate(TaskId first, TaskId second, Time gapForward, Time gapBackward,
                Lit condition);
  void breakTaskSymmetry();
  Time leastGap(TaskId from, TaskId to) const;
  bool mayGrow(int64_t edges);

  // Instances.cpp
  void addInstances(const Pool &pool);
  void addSeat(TaskId task, const Pool &pool, size_t firstSeat);
  void addPair(const Seat &first, const Seat &second, Lit shared,
               bool needsConverse);
  void guideSeats(const Schedule &schedule);

  // LateWorkSum.cpp
  void addLateWork(int64_t bound, int64_t worstValue);

  // Phases.cpp
  bool addPhases(const Pool &pool);

  const Distances *distances;
  /// For the constructor alone.
  Budget &budget;
  Time horizon;
  bool complete = true;
  bool tooLarge = false;
  llvm::DenseSet<std::pair<TaskId, TaskId>> separated;
  /// Null without regions.
  std::unique_ptr<RegionModel> regions;
  /// Each gives some variables their values in a schedule.
  std::vector<std::function<void(const Schedule &)>> guides;
};

} // namespace takt::learn

#endif // TAKT_LIB_SOLVERS_LEARN_ENCODING_H
