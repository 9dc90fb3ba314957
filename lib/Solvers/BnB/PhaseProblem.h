//===- PhaseProblem.h - A problem with its loads decided --------*- C++ -*-===//

#ifndef TAKT_LIB_SOLVERS_BNB_PHASEPROBLEM_H
#define TAKT_LIB_SOLVERS_BNB_PHASEPROBLEM_H

#include "Analysis/ConfigOrder.h"

namespace takt::bnb {

struct Phase {
  /// A position in `Pool::configs`.
  unsigned config;
  std::vector<TaskId> tasks = {};
};

/// A problem in which the first phases of a pool are given. Lags take the
/// place of its changeovers, by way of added tasks that mark where each phase
/// begins and ends. Once every task with a config is in a phase, its schedules
/// are exactly the original's that have those phases.
class PhaseProblem {
public:
  /// The last of `phases` has a beginning but no end yet.
  PhaseProblem(const Network &network, const Pool &pool,
               const ConfigOrder &order, llvm::ArrayRef<Phase> phases);

  /// Marks the end of the last phase. Another must follow it, or the mark could
  /// lengthen the schedule.
  TaskId endLastPhase();
  void addLag(TaskId from, TaskId to, Time min) {
    problem.lags.push_back({from, to, min});
  }

  Problem problem;
  /// The mark of the last phase.
  TaskId begin = 0;

private:
  TaskId addMark();

  const ConfigOrder &order;
  const Phase *last = nullptr;
};

} // namespace takt::bnb

#endif // TAKT_LIB_SOLVERS_BNB_PHASEPROBLEM_H
