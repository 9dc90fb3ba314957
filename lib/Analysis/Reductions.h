//===- Reductions.h - Problems as simpler problems --------------*- C++ -*-===//
//
// The reductions of Šůcha and Hanzálek, for the objective `makespan` without
// transfers. Each takes the outcome of the one before.
//
//===----------------------------------------------------------------------===//

#ifndef TAKT_LIB_ANALYSIS_REDUCTIONS_H
#define TAKT_LIB_ANALYSIS_REDUCTIONS_H

#include "takt/Model/Schedule.h"

namespace takt {

/// A problem with the same least makespan as another, up to `offset`. Its first
/// tasks are those of the other.
struct Reduction {
  /// The reduction that changes nothing.
  explicit Reduction(const Problem &original)
      : problem(original), shifts(original.tasks.size()) {}

  /// The starts of the original tasks, without instances.
  Schedule restore(const Schedule &schedule) const;

  Problem problem;
  /// How much later each original task starts in `problem`.
  std::vector<Time> shifts;
  /// How much longer the makespan of `problem` is.
  Time offset = 0;
  /// A task that stands for cycle 0.
  std::optional<TaskId> origin;
};

/// Turns releases and deadlines into lags from the origin.
Reduction windowsToLags(Reduction reduction);

/// Splits each task that holds several instances into copies that start
/// together and hold one each. Changeovers must be gone already.
Reduction multiprocessorToDedicated(Reduction reduction);

/// Gives each pair of tasks with different configs a processor of its own, on
/// which both stay until the changeover is done.
Reduction changeoversToDedicated(Reduction reduction);

/// The pairs for which `changeoversToDedicated` may add a processor.
uint64_t countChangeoverPairs(const Problem &problem);

/// Lays the timelines of all resources end to end, the busiest first, on one
/// processor; pools of equal capacity share one pool. Each task must hold at
/// most one instance. Fails if the times would pass the limits.
llvm::Expected<Reduction> manyToOneProcessor(Reduction reduction);

} // namespace takt

#endif // TAKT_LIB_ANALYSIS_REDUCTIONS_H
