//===- Explain.h - What to change in a problem ------------------*- C++ -*-===//

#ifndef TAKT_SOLVERS_EXPLAIN_H
#define TAKT_SOLVERS_EXPLAIN_H

#include "takt/Solvers/Solve.h"

namespace takt {

/// The tasks, lags and resources of `conflict` as a problem by themselves.
/// Tasks and lags are numbered by their places in the conflict; resources keep
/// their numbers, but those outside of the conflict are not used. A task that
/// lists a region outside of it needs no region. Where the config of a task
/// that is left out was a shortcut between two others, their load is shortened.
Problem restrictTo(const Problem &problem, const Conflict &conflict);

/// Single changes that each lift `conflict`, as small as the limits of
/// `options` let it find, the most helpful first. `allowed` sees the kind and
/// the index of each before any work is spent on it.
std::vector<Mend>
findMends(const Problem &problem, const Conflict &conflict,
          const SolveOptions &options,
          llvm::function_ref<bool(const Mend &)> allowed = {});

/// Why a schedule is not faster.
struct Bottlenecks {
  struct Usage {
    ResourceId resource;
    /// The part of the length, or of the period, for which instances are held.
    double share;
    /// What one more instance gives, if that was tried.
    std::optional<Result> withOneMore = {};
  };
  /// A changeover in the schedule.
  struct Load {
    std::string config;
    Time start;
    Time cycles;
    /// Absent for a resource with changeovers that is no region.
    std::optional<ResourceId> region = {};
  };

  /// The longest path of lags, and the makespan that it alone needs.
  std::vector<TaskId> criticalPath;
  Time pathLength = 0;
  /// For a loop: the cycle of lags that needs the longest interval, and that.
  std::vector<TaskId> recurrence;
  Time recurrenceInterval = 0;
  /// The resources that tasks compete for, the busiest first.
  std::vector<Usage> usages;
  std::vector<Load> loads;
};

/// For a result with a schedule. Solving again for the scarce resources takes
/// the limits of `options` once in all.
Bottlenecks findBottlenecks(const Problem &problem, const Result &result,
                            const SolveOptions &options);

} // namespace takt

#endif // TAKT_SOLVERS_EXPLAIN_H
