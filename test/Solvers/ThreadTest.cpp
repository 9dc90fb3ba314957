//===- ThreadTest.cpp - Solves that run at the same time ------------------===//
//
// A program of its own, so that utils/sanitize.sh can build it quickly.
//
//===----------------------------------------------------------------------===//

#include "takt/Generators/Generators.h"
#include "takt/Solvers/Solve.h"

#include <gtest/gtest.h>

#include <future>

using namespace llvm;
using namespace takt;

/// What lp_solve calls to perturb a program on which it stalls.
extern "C" double drawLikeLpSolve(void *model,
                                  double range) asm("rand_uniform");

/// All that a search leaves behind, so that any other path through it shows.
static auto traceOf(const Problem &problem, Solver solver) {
  Result result = cantFail(
      solve(problem, {.solver = solver, .effort = 10, .warmStart = false}));
  return std::tuple(result.vertices, result.status, result.bound,
                    result.schedule.value_or(Schedule()).starts);
}

TEST(Threads, SolvesDoNotDisturbEachOther) {
  constexpr int numThreads = 4, numProblems = 6;
  for (Solver solver : {Solver::ILP, Solver::Learn}) {
    auto solveAll = [solver] {
      std::vector<decltype(traceOf({}, solver))> traces;
      for (int seed = 0; seed < numProblems; ++seed)
        for (const Problem &problem :
             {generate(DelayFamily{.tasks = 9}, seed),
              generate(LateWorkFamily{.tasks = 7}, seed)})
          traces.push_back(traceOf(problem, solver));
      return traces;
    };
    // The threads go first, so that they also race to set lp_solve up.
    std::array<std::future<decltype(solveAll())>, numThreads> threads;
    for (auto &thread : threads)
      thread = std::async(std::launch::async, solveAll);
    auto alone = solveAll();
    EXPECT_TRUE(any_of(
        alone, [](const auto &trace) { return std::get<0>(trace) > 1; }));
    for (auto &thread : threads)
      EXPECT_EQ(thread.get(), alone);
  }
}

/// Programs on which lp_solve stalls are huge, so this draws in its place.
TEST(Threads, LpSolveDrawsTheSameNumbersForEachProgram) {
  auto drawAfterSolving = [] {
    traceOf(generate(LateWorkFamily{.tasks = 7}, 0), Solver::ILP);
    return std::array{drawLikeLpSolve(nullptr, 1), drawLikeLpSolve(nullptr, 1)};
  };
  std::array<double, 2> first = drawAfterSolving();
  EXPECT_NE(first[0], first[1]);
  EXPECT_EQ(drawAfterSolving(), first);
  EXPECT_EQ(std::async(std::launch::async, drawAfterSolving).get(), first);
}
