//===- CreditTest.cpp - Results name who found and who proved -------------===//

#include "RandomProblem.h"
#include "Seeds.h"
#include "takt/Solvers/Solve.h"
#include <gtest/gtest.h>

using namespace llvm;
using namespace takt;
using namespace takt::test;

static auto valueOf(const Result &result) {
  return std::pair(result.schedule->interval, result.objective);
}

/// Without a warm start, `list` has no part in the schedule.
static void expectSoleCredit(const Problem &problem, Solver solver) {
  Result result = cantFail(
      solve(problem, {.solver = solver, .effort = 100, .warmStart = false}));
  if (result.schedule) {
    EXPECT_EQ(result.solver, toString(solver));
  }
  EXPECT_TRUE(result.prover == toString(solver) || result.prover == "bounds");
  EXPECT_EQ(result.intervalProver.empty(),
            problem.objective != Objective::Interval ||
                result.status == Status::Infeasible);
}

/// `list` by itself tries all that the warm start does, with the same bounds.
/// So what it cannot reach must be credited to the exact solver.
static void expectSharedCredit(const Problem &problem, Solver solver,
                               std::map<std::string, int> &counts) {
  Result list = cantFail(solve(problem, {.solver = Solver::List}));
  Result result = cantFail(solve(problem, {.solver = solver, .effort = 100}));
  ++counts["found by " + result.solver];
  ++counts["proved by " + result.prover];
  ++counts["interval by " + result.intervalProver];
  EXPECT_EQ(list.prover, "bounds");
  if (result.status == Status::Infeasible) {
    EXPECT_EQ(result.solver, result.prover);
    EXPECT_EQ(result.prover == "bounds", list.status == Status::Infeasible);
  }
  if (!result.schedule)
    return;
  if (!list.schedule || valueOf(result) < valueOf(list)) {
    // In a loop, `list` may shorten a schedule at the solver's interval.
    EXPECT_TRUE(result.solver == toString(solver) || result.schedule->interval);
  }
  if (problem.objective == Objective::Interval) {
    EXPECT_EQ(result.intervalProver == "bounds",
              result.intervalBound <= list.intervalBound);
  } else {
    EXPECT_EQ(result.prover == "bounds", result.bound <= list.bound);
  }
}

TEST(Credits, GoToWhoDidTheWork) {
  for (Solver solver : {Solver::Learn, Solver::ILP}) {
    std::map<std::string, int> counts;
    for (Objective objective :
         {Objective::Makespan, Objective::Interval, Objective::LateWork})
      for (uint64_t seed : seeds(400)) {
        Problem problem = randomProblem(seed, objective, 5);
        expectSoleCredit(problem, solver);
        expectSharedCredit(problem, solver, counts);
        ASSERT_FALSE(HasFailure()) << toString(solver).str() << show(problem);
      }
    for (std::string part : {"found by ", "proved by ", "interval by "})
      EXPECT_GT(counts[part + toString(solver).str()], 0) << part;
    EXPECT_GT(counts["found by list"], 0);
    EXPECT_GT(counts["proved by bounds"], 0);
  }
}
