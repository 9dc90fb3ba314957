//===- PaperSolverTest.cpp - The solvers of the papers --------------------===//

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

static std::vector<SolveOptions> everyLateWork() {
  return withEachSubset(Solver::LateWork,
                        {"priority", "bounds", "dominance", "symmetry"},
                        {"search"});
}

TEST(LateWork, EveryCombinationOnThePapersProblems) {
  std::vector<SolveOptions> solvers = everyLateWork();
  solvers.push_back({.solver = Solver::Auto});
  auto make = [](uint64_t seed) {
    return generate(
        LateWorkFamily{3 + int64_t(seed % 4), 1 + int64_t(seed / 4 % 3),
                       20 * int64_t(seed / 12 % 5), seed % 7 < 4 ? 1 : 11,
                       seed % 5 < 3 ? 0 : 11},
        seed);
  };
  EXPECT_EQ(compareWithExhaustive(make, 800, solvers), 0);
}

TEST(LateWork, ReleasesDeadlinesAndIdleTasks) {
  auto make = [](uint64_t seed) {
    Problem problem = randomProblem(seed, Objective::LateWork, 6);
    problem.resources = {{"pe", 1 + int64_t(seed % 3)}};
    for (Task &task : problem.tasks) {
      task.uses.assign(!task.uses.empty(), {0});
      task.config.reset();
    }
    std::erase_if(problem.lags, [](const Lag &lag) {
      return lag.from >= lag.to || lag.min < 0;
    });
    for (Lag &lag : problem.lags) {
      lag.max.reset();
      lag.transfer *=
          problem.tasks[lag.from].demand(0) * problem.tasks[lag.to].demand(0);
    }
    return problem;
  };
  EXPECT_GT(compareWithExhaustive(make, 1000, everyLateWork()), 0.02);
}

TEST(LateWork, ABusyProcessorDoesNotDelayASuccessor) {
  Problem problem;
  problem.objective = Objective::LateWork;
  problem.resources = {{"pe", 2}};
  for (auto [duration, due, weight] : {std::array<Time, 3>{1, 1, 8},
                                       {7, 7, 4},
                                       {9, 10, 1},
                                       {2, 12, 4},
                                       {6, 6, 9},
                                       {1, 1, 9}})
    problem.tasks.push_back({.name = std::to_string(problem.tasks.size()),
                             .duration = duration,
                             .latency = duration,
                             .uses = {{0}},
                             .due = due,
                             .weight = weight});
  problem.lags = {{.from = 0, .to = 2, .min = 1, .transfer = 12},
                  {.from = 2, .to = 3, .min = 9, .transfer = 11}};
  for (const SolveOptions &options : everyLateWork())
    expectAgrees(problem, options, Value(0, 26));
}

TEST(LateWork, TheSumOfDurationsIsNoHorizon) {
  Problem problem;
  problem.objective = Objective::LateWork;
  problem.resources = {{"pe", 2}};
  for (auto [name, weight] : {std::pair("a", 10), {"b", 10}, {"c", 1}})
    problem.tasks.push_back(
        {.name = name, .uses = {{0}}, .due = 1, .weight = weight});
  problem.lags = {{0, 2, 1, {}, 0, 100}, {1, 2, 1, {}, 0, 100}};
  for (const SolveOptions &options :
       std::initializer_list<SolveOptions>{{.solver = Solver::LateWork},
                                           {.solver = Solver::Learn},
                                           {.solver = Solver::ILP,
                                            .warmStart = false,
                                            .methods = {"time-indexed"}}}) {
    Result result = cantFail(solve(problem, options));
    EXPECT_EQ(result.objective, 1);
    EXPECT_GE(makespan(problem, *result.schedule), 102);
  }
}
