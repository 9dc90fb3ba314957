//===- Minimize.h - Runs the solvers on a problem ---------------*- C++ -*-===//

#ifndef TAKT_LIB_SOLVERS_MINIMIZE_H
#define TAKT_LIB_SOLVERS_MINIMIZE_H

#include "Analysis/Network.h"
#include "Solvers/Incumbent.h"
#include "takt/Solvers/Solve.h"

namespace takt {

/// What all stages of one solve share.
struct Session {
  const SolveOptions &options;
  /// The solver that ran last.
  Solver lastSolver = Solver::List;
  uint64_t vertices = 0;
};

/// Runs bounds, heuristics and the chosen exact solver on an analysed network,
/// cheapest first, until `incumbent` is closed.
void minimize(Network &network, Incumbent &incumbent, Session &session,
              Budget &budget);

/// Looks for the least interval. Leaves a schedule at the best one found in
/// `incumbent`, and returns the proved bound on the interval, or `never`.
Time minimizeInterval(Network &network, Incumbent &incumbent, Session &session,
                      Budget &budget);

/// Solves a valid problem. The schedule is neither bound nor verified yet.
Result search(const Problem &problem, const SolveOptions &options,
              Incumbent::Goal goal, Budget &budget);

/// Shrinks an infeasible problem to a part that is infeasible by itself.
Conflict findConflict(const Problem &problem, Budget &budget);

} // namespace takt

#endif // TAKT_LIB_SOLVERS_MINIMIZE_H
