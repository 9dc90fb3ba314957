//===- TwoProcessorTest.cpp - The solver for two processors ---------------===//

#include "Agreement.h"
#include "Exhaustive.h"
#include "RandomProblem.h"
#include "Seeds.h"
#include "Solvers/TwoProcessor/Shop.h"
#include "takt/Generators/Generators.h"
#include <gtest/gtest.h>

using namespace llvm;
using namespace takt;
using namespace takt::test;

static Problem smallShop(uint64_t seed) {
  Problem problem = generate(
      TwoProcessorFamily{int64_t(seed % 4), int64_t(seed / 4 % 4),
                         int64_t(seed / 16 % 4), 25 * int64_t(seed / 64 % 5)},
      seed);
  // Small numbers bring ties, which is where dominance rules go wrong.
  for (Task &task : problem.tasks) {
    task.latency = task.duration =
        seed % 3 ? 1 + task.duration / 13 : task.duration;
    task.release /= seed % 3 ? 10 : 1;
  }
  return problem;
}

TEST(TwoProcessor, EveryCombination) {
  std::vector<SolveOptions> solvers = withEachSubset(
      Solver::TwoProcessor, {"bounds", "dominance", "symmetry"}, {"search"});
  solvers.push_back({.solver = Solver::TwoProcessor, .warmStart = false});
  solvers.push_back({.solver = Solver::Auto});
  EXPECT_EQ(compareWithExhaustive(smallShop, 1500, solvers), 0);
}

TEST(TwoProcessor, AgreesWithLearnOnLongerSchedules) {
  for (uint64_t seed : seeds(300)) {
    Problem problem = generate(
        TwoProcessorFamily{6, 5, 5, 40 + 20 * int64_t(seed % 5)}, seed);
    Result learned = cantFail(solve(problem, {.solver = Solver::Learn}));
    ASSERT_EQ(learned.status, Status::Optimal);
    expectAgrees(problem, {.solver = Solver::TwoProcessor, .warmStart = false},
                 Value(0, learned.objective));
    ASSERT_FALSE(HasFailure()) << "seed " << seed << ": " << show(problem);
  }
}

TEST(TwoProcessor, BothBoundsAreEqual) {
  for (uint64_t seed : seeds(2000)) {
    twoproc::Shop shop;
    for (const Task &task : smallShop(seed).tasks)
      shop.items[task.uses.size() == 2 ? twoproc::both : task.uses[0].resource]
          .push_back({0, task.release, task.duration});
    for (std::vector<twoproc::Item> &items : shop.items)
      std::ranges::sort(items, {}, &twoproc::Item::release);
    ASSERT_EQ(preemptiveBound(shop),
              std::max(relaxationBound(shop, 0), relaxationBound(shop, 1)));
  }
}

/// Each task as its processors (1, 2, or 3 for both), duration and release.
static Problem
shopOf(std::initializer_list<std::tuple<int, Time, Time>> tasks) {
  Problem problem;
  problem.resources = {{"a"}, {"b"}};
  for (auto [mask, duration, release] : tasks) {
    problem.tasks.push_back({std::to_string(problem.tasks.size()),
                             duration,
                             duration,
                             {},
                             release});
    for (ResourceId resource : {0, 1})
      if (mask >> resource & 1)
        problem.tasks.back().uses.push_back({resource});
  }
  return problem;
}

static int64_t lengthBy(const Problem &problem, const std::string &method) {
  return cantFail(solve(problem, {.solver = Solver::TwoProcessor,
                                  .warmStart = false,
                                  .methods = {method}}))
      .objective;
}

TEST(TwoProcessor, WorstCasesOfTheHeuristics) {
  for (Time k : {10, 100, 1000}) {
    Problem relaxed = shopOf({{1, 2, k}, {2, k, 0}, {3, 1, k - 1}});
    EXPECT_EQ(lengthBy(relaxed, "hr"), 2 * k);
    EXPECT_EQ(lengthBy(relaxed, "search"), k + 3);
    Problem preemptive = shopOf({{1, k, 0}, {2, k + 1, 0}, {3, 1, k}});
    EXPECT_EQ(lengthBy(preemptive, "hp"), 2 * k + 2);
    EXPECT_EQ(lengthBy(preemptive, "search"), k + 2);
  }
}

TEST(TwoProcessor, RelaxedHeuristicTriesOneGap) {
  // The second processor is free from 0 to 2, and from 3 to 12. Its long task
  // would fit only the later gap, and its short one fits the first.
  Problem problem = shopOf(
      {{1, 2, 0}, {3, 1, 2}, {1, 9, 3}, {3, 1, 12}, {2, 5, 0}, {2, 1, 1}});
  EXPECT_EQ(lengthBy(problem, "hr"), 13 + 5);
  // Ahead of the search it tries both gaps, which leaves nothing to search.
  Result result = cantFail(solve(problem, {.solver = Solver::TwoProcessor,
                                           .warmStart = false,
                                           .methods = {"hr", "search"}}));
  EXPECT_EQ(result.objective, 13);
  EXPECT_EQ(result.vertices, 0U);
}

TEST(TwoProcessor, HeuristicsRankAsInThePaper) {
  for (int64_t spread : {50, 100, 150}) {
    int64_t relaxed = 0, preemptive = 0;
    for (uint64_t seed : seeds(50)) {
      Problem problem = generate(TwoProcessorFamily{.spread = spread}, seed);
      relaxed += lengthBy(problem, "hr");
      preemptive += lengthBy(problem, "hp");
    }
    EXPECT_LT(preemptive, relaxed) << "spread " << spread;
  }
}

TEST(TwoProcessor, PropertyThreeFailsInLongerSchedules) {
  Problem problem =
      shopOf({{1, 9, 0}, {2, 5, 0}, {1, 1, 9}, {2, 5, 5}, {3, 1, 1}});
  EXPECT_EQ(
      cantFail(solve(problem, {.solver = Solver::TwoProcessor})).objective, 11);
  // As printed, it has the wide task before one of the two that come later.
  for (TaskId later : {2, 3}) {
    problem.lags = {{4, later, 1}};
    EXPECT_GT(makespan(problem, *exhaustiveOptimum(problem)), 11);
  }
}
