//===- Agreement.cpp - Holds solvers against exhaustive search ------------===//

#include "Agreement.h"
#include "Exhaustive.h"
#include "RandomProblem.h"
#include "Seeds.h"
#include "llvm/ADT/StringExtras.h"
#include <gtest/gtest.h>

using namespace llvm;
using namespace takt;
using namespace takt::test;

static std::optional<Value> referenceValue(const Problem &problem) {
  std::optional<Schedule> best = exhaustiveOptimum(problem);
  if (!best)
    return std::nullopt;
  EXPECT_EQ(toString(verify(problem, *best)), "");
  return Value(best->interval, evaluate(problem, *best));
}

void test::expectAgrees(const Problem &problem, const SolveOptions &options,
                        std::optional<Value> optimum, bool exact) {
  SCOPED_TRACE(toString(options.solver).str() + " " +
               join(options.methods, ",") +
               (options.warmStart ? "" : " without a warm start"));
  Expected<Result> result = solve(problem, options);
  ASSERT_TRUE(bool(result)) << toString(result.takeError());
  // Without bounds, lp_solve can use up its effort on six like tasks.
  bool swamped = options.solver == Solver::ILP && result->vertices > 100'000;
  if (exact && !swamped) {
    ASSERT_EQ(result->status, optimum ? Status::Optimal : Status::Infeasible);
  }
  if (!optimum) {
    EXPECT_FALSE(result->schedule);
    return;
  }
  ASSERT_NE(result->status, Status::Infeasible);
  EXPECT_LE(result->intervalBound, optimum->first);
  if (!result->schedule || result->schedule->interval == optimum->first) {
    EXPECT_LE(result->bound, optimum->second);
  }
  if (result->status == Status::Optimal) {
    EXPECT_EQ(Value(result->schedule->interval, result->objective), *optimum);
  }
}

double test::compareWithExhaustive(const std::function<Problem(uint64_t)> &make,
                                   int count, ArrayRef<SolveOptions> solvers) {
  double numInfeasible = 0, total = 0;
  for (uint64_t seed : seeds(count)) {
    Problem problem = make(seed);
    std::optional<Value> optimum = referenceValue(problem);
    numInfeasible += !optimum;
    ++total;
    // Under an effort of its own, a solver may leave the question open.
    for (const SolveOptions &options : solvers)
      expectAgrees(problem, options, optimum,
                   options.solver != Solver::List && !options.effort);
    if (testing::Test::HasFailure()) {
      ADD_FAILURE() << "seed " << seed << ": " << show(problem);
      break;
    }
  }
  return numInfeasible / total;
}

std::vector<SolveOptions> test::withEachSubset(Solver solver,
                                               ArrayRef<std::string> methods,
                                               ArrayRef<std::string> always) {
  std::vector<SolveOptions> all;
  for (unsigned subset = 0; subset < 1U << methods.size(); ++subset) {
    all.push_back({.solver = solver, .warmStart = false, .methods = always});
    for (auto [index, method] : enumerate(methods))
      if (subset >> index & 1)
        all.back().methods.push_back(method);
  }
  return all;
}
