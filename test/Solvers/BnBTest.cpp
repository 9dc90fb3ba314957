//===- BnBTest.cpp - The solver for delays and deadlines ------------------===//

#include "Agreement.h"
#include "RandomProblem.h"
#include "Seeds.h"
#include "Solvers/Job.h"
#include "takt/Generators/Generators.h"
#include <gtest/gtest.h>

using namespace llvm;
using namespace takt;
using namespace takt::test;

static std::vector<SolveOptions> everyBnB() {
  return withEachSubset(Solver::BnB,
                        {"basic", "critical-path", "remaining-time", "makespan",
                         "one-processor"});
}

/// The first problem for the seed that reduces to at most `mostReduced` tasks.
static Problem reducible(uint64_t seed, int mostTasks, size_t mostReduced) {
  for (;; seed += uint64_t(1) << 32) {
    Problem problem = randomProblem(seed, Objective::Makespan, mostTasks);
    for (Lag &lag : problem.lags)
      lag.transfer = 0;
    if (reduceToDedicated(problem).problem.tasks.size() <= mostReduced)
      return problem;
  }
}

TEST(BnB, EveryCombinationOnThePapersProblems) {
  std::vector<SolveOptions> solvers = everyBnB();
  solvers.push_back({.solver = Solver::ILP, .warmStart = false});
  solvers.push_back({.solver = Solver::Learn, .warmStart = false});
  double infeasible = compareWithExhaustive(
      [](uint64_t seed) {
        return generate(
            DelayFamily{4 + int64_t(seed % 6), 1 + int64_t(seed / 6 % 3)},
            seed);
      },
      1000, solvers);
  EXPECT_GT(infeasible, 0.005);
}

TEST(List, FindsSchedulesUnderManyDeadlines) {
  int feasible = 0, found = 0;
  for (uint64_t seed : seeds(300)) {
    Problem problem = generate(DelayFamily{.tasks = 18, .backward = 10}, seed);
    if (!cantFail(solve(problem)).schedule)
      continue;
    ++feasible;
    found +=
        cantFail(solve(problem, {.solver = Solver::List})).schedule.has_value();
  }
  EXPECT_GT(feasible, 30);
  EXPECT_GE(found, 0.98 * feasible);
}

TEST(BnB, AgreesWithTheOthersUpToFourteenTasks) {
  for (uint64_t seed : seeds(1000)) {
    Problem problem = generate(
        DelayFamily{10 + int64_t(seed % 5), 1 + int64_t(seed / 5 % 4)}, seed);
    Result learned =
        cantFail(solve(problem, {.solver = Solver::Learn, .warmStart = false}));
    std::optional<Value> optimum;
    if (learned.schedule)
      optimum = {0, learned.objective};
    // Without the makespan bound it visits every schedule, which takes long.
    for (const SolveOptions &options : everyBnB())
      if (is_contained(options.methods, "makespan") &&
          is_contained(options.methods, "critical-path") &&
          (seed % 10 == 0 || options.methods.size() > 4))
        expectAgrees(problem, options, optimum);
    if (problem.resources.size() > 1 || problem.tasks.size() < 12)
      expectAgrees(problem, {.solver = Solver::ILP}, optimum);
    if (problem.resources.size() > 1)
      expectAgrees(problem, {.solver = Solver::ILP, .methods = {"reduced"}},
                   optimum);
    ASSERT_FALSE(HasFailure()) << "seed " << seed << ": " << show(problem);
  }
}

TEST(BnB, EveryCombinationThroughTheReductions) {
  EXPECT_GT(
      compareWithExhaustive([](uint64_t seed) { return reducible(seed, 5, 7); },
                            1500, everyBnB()),
      0.05);
}

TEST(BnB, ReducedFormsOfMixedProblems) {
  EXPECT_GT(compareWithExhaustive(
                [](uint64_t seed) { return reducible(seed, 6, 8); }, 2000,
                {{.solver = Solver::BnB},
                 {.solver = Solver::BnB, .warmStart = false},
                 {.solver = Solver::ILP,
                  .warmStart = false,
                  .methods = {"reduced"}}}),
            0.05);
}

static SolveOptions bnbWith(std::vector<std::string> methods) {
  return {
      .solver = Solver::BnB, .warmStart = false, .methods = std::move(methods)};
}

TEST(BnB, IndirectEliminationKeepsTheOptimum) {
  std::vector<SolveOptions> solvers = everyBnB();
  for (SolveOptions &options : solvers)
    options.methods.emplace_back("indirect");
  compareWithExhaustive(
      [](uint64_t seed) {
        return seed % 2 ? reducible(seed, 5, 7)
                        : generate(DelayFamily{5 + int64_t(seed % 3),
                                               1 + int64_t(seed / 6 % 2)},
                                   seed);
      },
      400, solvers);
}

TEST(BnB, IndirectEliminationSavesVertices) {
  uint64_t without = 0, with = 0;
  for (uint64_t seed : seeds(50)) {
    Problem problem = generate(DelayFamily{.tasks = 10}, seed);
    auto vertices = [&](std::vector<std::string> methods) {
      return cantFail(solve(problem, bnbWith(std::move(methods)))).vertices;
    };
    without += vertices({"critical-path"});
    with += vertices({"critical-path", "indirect"});
    // These two test every open task at the parent already.
    EXPECT_EQ(vertices({"basic", "critical-path", "indirect"}),
              vertices({"basic", "critical-path"}));
  }
  EXPECT_LT(with, without);
}

TEST(BnB, HeuristicsClaimNothingFalse) {
  // With an effort of their own they are not held to be exact.
  std::vector<SolveOptions> solvers = {bnbWith({"h0"}), bnbWith({"h1"})};
  for (SolveOptions &options : solvers)
    options.effort = SolveOptions::defaultEffort;
  solvers.push_back(bnbWith({"h0", "h1", "makespan"}));
  compareWithExhaustive([](uint64_t seed) { return reducible(seed, 6, 8); },
                        500, solvers);
}

TEST(BnB, OnlyH1DelaysATaskForItsDeadline) {
  // `last` waits for `a` and `b`, and starts at most 2 cycles after `first`.
  // Those two share a processor, which no path of lags shows.
  Problem problem;
  problem.resources = {{"p"}, {"q"}};
  problem.tasks = {{"first", 1, 20, {Use{0}}},
                   {"a", 2, 2, {Use{1}}},
                   {"b", 2, 2, {Use{1}}},
                   {"last", 1, 1, {Use{0}}}};
  problem.lags = {{0, 3, 1, 2}, {1, 3, 2}, {2, 3, 2}};
  EXPECT_EQ(cantFail(solve(problem, bnbWith({"h0"}))).status, Status::Unknown);
  Result result = cantFail(solve(problem, bnbWith({"h1"})));
  ASSERT_TRUE(result.schedule);
  EXPECT_EQ(result.schedule->starts, (std::vector<Time>{2, 0, 2, 4}));
}

TEST(BnB, HeuristicsFindSchedules) {
  int feasible = 0, byH0 = 0, byH1 = 0;
  for (uint64_t seed : seeds(200)) {
    Problem problem = generate(DelayFamily{.tasks = 18, .backward = 4}, seed);
    feasible += cantFail(solve(problem)).schedule.has_value();
    Result first = cantFail(solve(problem, bnbWith({"h0"})));
    Result second = cantFail(solve(problem, bnbWith({"h1"})));
    byH0 += first.schedule.has_value();
    byH1 += second.schedule.has_value();
    EXPECT_EQ(first.vertices + second.vertices, 0U);
    // H1 departs from H0 only where that fails.
    if (first.schedule) {
      ASSERT_TRUE(second.schedule);
      EXPECT_EQ(second.schedule->starts, first.schedule->starts);
    }
  }
  EXPECT_GT(byH0, feasible / 10);
  EXPECT_GT(byH1, feasible / 3);
  EXPECT_GT(byH1, byH0);
}
