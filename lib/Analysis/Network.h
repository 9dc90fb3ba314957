//===- Network.h - A problem as the solvers see it --------------*- C++ -*-===//

#ifndef TAKT_LIB_ANALYSIS_NETWORK_H
#define TAKT_LIB_ANALYSIS_NETWORK_H

#include "Analysis/LagGraph.h"
#include "Analysis/RegionTable.h"

namespace takt {

struct Holder {
  TaskId task;
  int64_t demand;
};

/// A resource that cannot give every task instances of its own.
struct Pool {
  ResourceId resource = 0;
  int64_t capacity = 1;
  std::vector<Holder> holders;
  /// The configs in use, if it has changeovers between at least two.
  llvm::SmallVector<ConfigId> configs;
  /// Every holder stays for one cycle.
  bool unitDurations = true;
  /// Counting what is held is not enough: the solver must name the instances.
  bool namesInstances = false;
};

/// The lags, windows and contended resources of a problem at a period.
class Network {
public:
  static constexpr unsigned noPool = ~0U;

  explicit Network(const Problem &problem);

  /// Computes the windows at `period`. Returns false if they, the lags or a
  /// single task's demands prove that there is no schedule.
  bool analyze(Period period = {});

  /// Carries raised heads and tails along the lags, and returns false if a
  /// window closes.
  bool propagate();

  size_t size() const { return problem.tasks.size(); }
  const Task &task(TaskId id) const { return problem.tasks[id]; }
  /// The latest start in a schedule of at most that makespan.
  Time latestStart(TaskId id, Time makespan) const {
    return std::min(latest[id], makespan - tail[id]);
  }
  /// False if the task's tail follows from that of a successor, so that the
  /// makespan needs no constraint of its own for it.
  bool endsPath(TaskId id) const;
  /// Some optimal schedule has at most this makespan, if its objective is at
  /// most `worstValue`.
  Time horizonFor(int64_t worstValue) const {
    return problem.objective == Objective::LateWork
               ? horizon
               : std::min(horizon, worstValue);
  }
  /// The length of the longest path.
  Time criticalPath() const;

  const Problem &problem;
  LagGraph graph;
  std::vector<Pool> pools;
  /// For each resource, its position in `pools` or `noPool`.
  std::vector<unsigned> poolOf;
  /// The regions are no pools. Whatever ignores them solves a relaxation.
  std::vector<RegionTable> regions;

  Period period;
  /// The earliest start.
  std::vector<Time> head;
  /// The least time from the start to the end of the schedule.
  std::vector<Time> tail;
  /// The latest start that deadlines allow, or `never`.
  std::vector<Time> latest;
  /// If there is a schedule, an optimal one has at most this makespan. Without
  /// a period, it also bounds the least interval.
  Time horizon = 0;

private:
  void findPools();
  void computeHorizon();
};

} // namespace takt

#endif // TAKT_LIB_ANALYSIS_NETWORK_H
