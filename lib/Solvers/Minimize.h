//===- Minimize.h - Runs the solvers on a problem ---------------*- C++ -*-===//

#ifndef TAKT_LIB_SOLVERS_MINIMIZE_H
#define TAKT_LIB_SOLVERS_MINIMIZE_H

#include "Analysis/Network.h"
#include "Solvers/Incumbent.h"
#include "takt/Solvers/Solve.h"

namespace takt {

/// What all stages of one solve share.
struct Session {
  void report(llvm::StringRef what, int64_t best, int64_t bound) const {
    if (options.onProgress && bound < never)
      options.onProgress(
          {what, best < never ? std::optional(best) : std::nullopt, bound});
  }

  const SolveOptions &options;
  uint64_t vertices = 0;
  /// The greatest outcome of all runs of `learn`.
  ModelOutcome model = ModelOutcome::NotTried;
  /// What proved the bound on the interval of a loop.
  std::string intervalProver = {};
};

Budget makeBudget(const SolveOptions &options, Budget::Clock::time_point begin);

/// Runs bounds, heuristics and the chosen exact solver on an analysed network,
/// cheapest first, until `incumbent` is closed.
void minimize(Network &network, Incumbent &incumbent, Session &session,
              Budget &budget);

/// The tasks of one strongly connected component, with what they involve.
Conflict partOf(const Problem &problem, const LagGraph &graph,
                unsigned component);

/// For when `list` finds nothing. Each cycle of lags must have a schedule by
/// itself, and without deadlines these can be put together (Bartusch, Möhring
/// and Radermacher).
void scheduleByParts(const Network &network, Incumbent &incumbent,
                     Budget &budget);

/// Raises the bound by weak eLPP, and narrows the windows of `network` to those
/// of the schedules that are shorter than the best one.
void reduceDeadlines(Network &network, const Distances &distances,
                     Incumbent &incumbent, Budget &budget);

/// Looks for the least interval. Leaves a schedule at the best one found in
/// `incumbent`, and returns the proved bound on the interval, or `never`.
Time minimizeInterval(Network &network, Incumbent &incumbent, Session &session,
                      Budget &budget);

/// Solves a valid problem. The schedule is neither bound nor verified yet.
/// Schedules with an objective of `cap` or more do not count.
Result search(const Problem &problem, const SolveOptions &options,
              Incumbent::Goal goal, Budget &budget, int64_t cap = never);

/// Minimises the makespan of a result without adding to its late work.
void shorten(const Problem &problem, SolveOptions options, Result &result,
             Budget &budget);

/// Shrinks an infeasible problem to a part that is infeasible by itself.
Conflict findConflict(const Problem &problem, Budget &budget);

} // namespace takt

#endif // TAKT_LIB_SOLVERS_MINIMIZE_H
