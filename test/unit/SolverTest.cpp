//===- SolverTest.cpp - Every solver against exhaustive search ------------===//

#include "Exhaustive.h"
#include "RandomProblem.h"
#include "Seeds.h"
#include "takt/Solvers/Solve.h"

#include <gtest/gtest.h>

using namespace llvm;
using namespace takt;
using namespace takt::test;

/// The interval and then the objective, which compare as the problem ranks.
using Value = std::pair<Time, int64_t>;

static std::optional<Value> referenceValue(const Problem &problem) {
  std::optional<Schedule> best = exhaustiveOptimum(problem);
  if (!best)
    return std::nullopt;
  EXPECT_EQ(toString(verify(problem, *best)), "");
  return Value(best->interval, evaluate(problem, *best));
}

/// Whatever a solver claims must be true, and an exact one must claim it all.
static void expectAgrees(const Problem &problem, const SolveOptions &options,
                         std::optional<Value> optimum) {
  SCOPED_TRACE(toString(options.solver).str() +
               (options.warmStart ? "" : " without a warm start"));
  Expected<Result> result = solve(problem, options);
  ASSERT_TRUE(bool(result)) << toString(result.takeError());
  if (options.solver != Solver::List) {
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

static void compareWithExhaustive(Objective objective, int mostTasks, int count,
                                  ArrayRef<SolveOptions> solvers) {
  int numInfeasible = 0, total = 0;
  for (uint64_t seed : seeds(count)) {
    Problem problem = randomProblem(seed, objective, mostTasks);
    std::optional<Value> optimum = referenceValue(problem);
    numInfeasible += !optimum;
    ++total;
    for (const SolveOptions &options : solvers)
      expectAgrees(problem, options, optimum);
    ASSERT_FALSE(testing::Test::HasFailure())
        << "seed " << seed << ": " << show(problem);
  }
  EXPECT_GT(numInfeasible, total / 20);
  EXPECT_LT(numInfeasible, total / 2);
}

static const SolveOptions fastSolvers[] = {
    {.solver = Solver::Auto},
    {.solver = Solver::List},
    {.solver = Solver::Learn, .warmStart = false},
};
static const SolveOptions integerPrograms[] = {
    {.solver = Solver::ILP},
    {.solver = Solver::ILP, .warmStart = false},
};

TEST(Solvers, Makespan) {
  compareWithExhaustive(Objective::Makespan, 7, 5000, fastSolvers);
}

TEST(Solvers, MakespanByILP) {
  compareWithExhaustive(Objective::Makespan, 6, 3000, integerPrograms);
}

TEST(Solvers, Interval) {
  compareWithExhaustive(Objective::Interval, 4, 3000, fastSolvers);
}

TEST(Solvers, IntervalByILP) {
  compareWithExhaustive(Objective::Interval, 4, 1000, integerPrograms);
}
