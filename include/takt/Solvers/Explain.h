//===- Explain.h - What to change in a problem ------------------*- C++ -*-===//

#ifndef TAKT_SOLVERS_EXPLAIN_H
#define TAKT_SOLVERS_EXPLAIN_H

#include "takt/Solvers/Solve.h"

namespace takt {

/// The tasks, lags and resources of `conflict` as a problem by themselves.
/// Tasks and lags are numbered by their places in the conflict; resources keep
/// their numbers, but those outside of the conflict are not used.
Problem restrictTo(const Problem &problem, const Conflict &conflict);

/// Single changes that each lift `conflict`, as small as the limits of
/// `options` let it find, the most helpful first. `allowed` sees the kind and
/// the index of each before any work is spent on it.
std::vector<Mend>
findMends(const Problem &problem, const Conflict &conflict,
          const SolveOptions &options,
          llvm::function_ref<bool(const Mend &)> allowed = {});

} // namespace takt

#endif // TAKT_SOLVERS_EXPLAIN_H
