//===- Agreement.h - Holds solvers against exhaustive search ----*- C++ -*-===//

#ifndef TAKT_TEST_UNIT_AGREEMENT_H
#define TAKT_TEST_UNIT_AGREEMENT_H

#include "takt/Solvers/Solve.h"
#include <functional>

namespace takt::test {

/// The interval and then the objective, which compare as the problem ranks.
using Value = std::pair<Time, int64_t>;

/// Whatever a solver claims must be true. An exact one must claim it all.
void expectAgrees(const Problem &problem, const SolveOptions &options,
                  std::optional<Value> optimum, bool exact = true);

/// Compares each solver with exhaustive search on `count` seeds, and returns
/// the share of the problems that had no schedule.
double compareWithExhaustive(const std::function<Problem(uint64_t)> &make,
                             int count, llvm::ArrayRef<SolveOptions> solvers);

/// Without a warm start, the solver with each subset of `methods` and all of
/// `always`.
std::vector<SolveOptions>
withEachSubset(Solver solver, llvm::ArrayRef<std::string> methods,
               llvm::ArrayRef<std::string> always = {"none"});

} // namespace takt::test

#endif // TAKT_TEST_UNIT_AGREEMENT_H
