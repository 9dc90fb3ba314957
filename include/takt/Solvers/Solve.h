//===- Solve.h - Solves a scheduling problem --------------------*- C++ -*-===//

#ifndef TAKT_SOLVERS_SOLVE_H
#define TAKT_SOLVERS_SOLVE_H

#include "takt/Model/Schedule.h"

#include <atomic>
#include <functional>

namespace takt {

enum class Solver : uint8_t {
  /// Bounds and `List` first, then the best exact solver for the problem.
  Auto,
  /// Branch and bound that learns from conflicts.
  Learn,
  /// Integer programming on lp_solve.
  ILP,
  /// Šůcha and Hanzálek's branch and bound, task by task.
  BnB,
  /// Priority rules, in near-linear time.
  List,
  /// Independent tasks on one or both of two processors.
  TwoProcessor,
  /// Weighted late work on one pool, with transfers.
  LateWork,
  /// Chains with harmonic periods.
  Periodic,
};

llvm::StringRef toString(Solver solver);
llvm::Expected<Solver> parseSolver(llvm::StringRef name);

struct Progress {
  /// The objective's name, or "interval" while that is searched for.
  llvm::StringRef what;
  std::optional<int64_t> best;
  int64_t bound = 0;
};

struct SolveOptions {
  Solver solver = Solver::Auto;
  /// Limits the work, in units of about a millisecond of a present-day core.
  /// The result does not depend on the machine or its load. If neither limit is
  /// set, this one is `defaultEffort`.
  std::optional<int64_t> effort = {};
  /// Limits the wall time, in seconds.
  std::optional<double> timeLimit = {};
  /// With more than one, the schedule may differ from run to run.
  unsigned threads = 1;
  /// Whether an exact solver starts from `List` and from the resource bounds.
  /// Turn it off to study the solver by itself.
  bool warmStart = true;
  /// The solver's methods to use instead of its usual ones, by the names in
  /// docs/solvers.md; "none" turns them all off.
  std::vector<std::string> methods = {};
  /// For late work: afterwards, minimise the makespan without adding to it.
  bool thenMakespan = false;
  /// Once this is set, the solver returns what it has.
  const std::atomic<bool> *cancelled = nullptr;
  /// Called on any of the threads, one at a time, whenever a figure moves.
  std::function<void(const Progress &)> onProgress = nullptr;

  llvm::Error validate() const;

  static constexpr int64_t defaultEffort = 10'000;
};

/// Minimises the problem's objective within the limits. Every schedule is
/// verified before it is returned. Fails if the problem is malformed, or if the
/// solver does not take problems of its kind; an infeasible problem is a
/// result.
llvm::Expected<Result> solve(const Problem &problem,
                             const SolveOptions &options = {});

} // namespace takt

#endif // TAKT_SOLVERS_SOLVE_H
