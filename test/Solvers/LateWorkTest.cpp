//===- LateWorkTest.cpp - The solver for late work ------------------------===//

#include "Agreement.h"
#include "Exhaustive.h"
#include "RandomProblem.h"
#include "Seeds.h"
#include "Solvers/LateWork/Assignment.h"
#include "Solvers/Learn/LateWorkBound.h"
#include "Solvers/Learn/PricedStarts.h"
#include "takt/Generators/Generators.h"
#include <gtest/gtest.h>

using namespace llvm;
using namespace takt;
using namespace takt::test;

static std::vector<SolveOptions> everyLateWork() {
  return withEachSubset(Solver::LateWork,
                        {"priority", "bounds", "dominance", "symmetry"},
                        {"search"});
}

static Problem smallPapersProblem(uint64_t seed) {
  return generate(LateWorkFamily{3 + int64_t(seed % 4),
                                 1 + int64_t(seed / 4 % 3),
                                 20 * int64_t(seed / 12 % 5),
                                 seed % 7 < 4 ? 1 : 11, seed % 5 < 3 ? 0 : 11},
                  seed);
}

/// Each row is a duration, a due date and a weight.
static Problem onProcessors(int64_t processors,
                            ArrayRef<std::array<Time, 3>> rows) {
  Problem problem;
  problem.objective = Objective::LateWork;
  problem.resources = {{"pe", processors}};
  for (auto [duration, due, weight] : rows)
    problem.tasks.push_back({.name = std::to_string(problem.tasks.size()),
                             .duration = duration,
                             .latency = duration,
                             .uses = {{0}},
                             .due = due,
                             .weight = weight});
  return problem;
}

static void addTransfer(Problem &problem, TaskId from, TaskId to, Time cycles) {
  problem.lags.push_back({.from = from,
                          .to = to,
                          .min = problem.tasks[from].duration,
                          .transfer = cycles});
}

TEST(LateWork, EveryCombinationOnThePapersProblems) {
  std::vector<SolveOptions> solvers = everyLateWork();
  solvers.push_back({.solver = Solver::Auto});
  EXPECT_EQ(compareWithExhaustive(smallPapersProblem, 800, solvers), 0);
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
  Problem problem = onProcessors(
      2, {{1, 1, 8}, {7, 7, 4}, {9, 10, 1}, {2, 12, 4}, {6, 6, 9}, {1, 1, 9}});
  addTransfer(problem, 0, 2, 12);
  addTransfer(problem, 2, 3, 11);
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

// The tasks are the paper's Table 1, and the finishes its Table 2. The arcs and
// transfers are inferred from its text and its values of theta.
TEST(LateWork, ThePriorityRuleFillsGapsInThePapersExample) {
  Problem problem = onProcessors(3, {{3, 1, 1},
                                     {1, 2, 6},
                                     {8, 3, 2},
                                     {1, 3, 9},
                                     {4, 3, 6},
                                     {5, 6, 5},
                                     {4, 7, 4},
                                     {5, 9, 9},
                                     {5, 13, 9},
                                     {9, 15, 8}});
  for (auto [from, to, cycles] : {std::array<TaskId, 3>{1, 10, 5},
                                  {2, 10, 1},
                                  {3, 10, 3},
                                  {1, 4, 1},
                                  {2, 7, 1},
                                  {3, 8, 3},
                                  {4, 8, 1},
                                  {7, 8, 1},
                                  {4, 9, 1},
                                  {5, 9, 3},
                                  {6, 9, 1},
                                  {7, 9, 1}})
    addTransfer(problem, from - 1, to - 1, cycles);
  Result result = cantFail(solve(problem, {.solver = Solver::LateWork,
                                           .warmStart = false,
                                           .methods = {"priority"}}));
  std::vector<Time> finishes;
  for (auto [task, start] : zip_equal(problem.tasks, result.schedule->starts))
    finishes.push_back(start + task.duration);
  EXPECT_EQ(finishes, (std::vector<Time>{3, 1, 8, 4, 8, 10, 5, 16, 16, 17}));
}

// Of four predecessors on two processors, three run before the task on its own,
// and one pays its transfer: the task starts at 6. Without transfers the bound
// would start it at 4, and with the paper's (24) at 8.
TEST(LateWork, TheBoundAddsTransfersOnOtherProcessorsOnly) {
  Problem problem = onProcessors(
      2, {{2, 99, 1}, {2, 99, 1}, {2, 99, 1}, {2, 99, 1}, {9, 9, 1}});
  for (TaskId from = 0; from < 4; ++from)
    addTransfer(problem, from, 4, 4);
  Network network(problem);
  ASSERT_TRUE(network.analyze());
  Budget budget;
  EXPECT_EQ(latework::Assignment(network).bound(0, budget), 6);
  EXPECT_EQ(evaluate(problem, *exhaustiveOptimum(problem)), 6);
}

/// The paper's problems and those with every feature, some with huge weights.
static Problem anyLateWorkProblem(uint64_t seed) {
  Problem problem = seed % 2 ? smallPapersProblem(seed / 2)
                             : randomProblem(seed, Objective::LateWork, 6);
  if (seed % 11 == 0)
    for (Task &task : problem.tasks)
      task.weight *= 99'991;
  return problem;
}

TEST(PricedStarts, NoScheduleCostsLessThanItsPrices) {
  int64_t numChecked = 0;
  for (uint64_t seed : seeds(300)) {
    Problem problem = anyLateWorkProblem(seed);
    Network network(problem);
    auto priced =
        network.analyze() ? learn::PricedStarts::make(network) : nullptr;
    if (!priced)
      continue;
    int64_t work = 0;
    priced->open(work);
    for (uint64_t step = 0; step <= seed % 60; ++step)
      priced->tune(0.1, work);
    priced->costEverywhere(work);
    forEachEarliestSchedule(problem, network.horizon, [&](const Schedule &one) {
      int64_t cost = priced->bound();
      for (auto [starts, start] : zip_equal(priced->tasks, one.starts))
        cost += starts[std::min<Time>(start, starts.all.high)] - starts.least();
      EXPECT_LE(cost, priced->scaled(evaluate(problem, one))) << show(problem);
      ++numChecked;
    });
  }
  EXPECT_GT(numChecked, 1000);
}

static int64_t pricedBound(const Problem &problem) {
  Network network(problem);
  EXPECT_TRUE(network.analyze());
  auto priced = learn::PricedStarts::make(network);
  int64_t work = 0, bound = 0;
  priced->open(work);
  for (int step = 0; step < 500; ++step) {
    priced->tune(0.01, work);
    raiseTo(bound, priced->unscaled(priced->bound()));
  }
  return bound;
}

TEST(PricedStarts, WeighsTheLoadAndTheTransfers) {
  // Only the two heaviest tasks can be on time.
  EXPECT_EQ(pricedBound(
                onProcessors(2, {{3, 3, 1}, {3, 3, 2}, {3, 3, 5}, {3, 3, 6}})),
            9);
  // Only one successor can follow at once, however many processors are free.
  Problem fork = onProcessors(3, {{2, 2, 9}, {4, 6, 1}, {4, 6, 2}});
  addTransfer(fork, 0, 1, 3);
  addTransfer(fork, 0, 2, 3);
  EXPECT_EQ(pricedBound(fork), 3);
}

/// The least late work that the engine finds with the bound never rationed.
static std::optional<int64_t> optimumUnderTheBound(const Problem &problem) {
  Network network(problem);
  if (!network.analyze())
    return std::nullopt;
  Budget budget;
  learn::Encoding encoding(network, nullptr, 0, never - 1, budget);
  addLateWorkBound(
      encoding, {.patience = 0, .leastShare = 0, .widestGap = double(never)});
  std::optional<int64_t> best;
  while (encoding.engine.search(
             learn::atMost(encoding.objective, best.value_or(never) - 1), {},
             never, budget) == learn::Engine::Outcome::Solved)
    best = evaluate(problem, encoding.extract());
  return best;
}

TEST(LateWorkBound, KeepsTheExhaustiveOptimum) {
  for (uint64_t seed : seeds(600)) {
    Problem problem = anyLateWorkProblem(seed);
    std::optional<int64_t> optimum;
    if (std::optional<Schedule> best = exhaustiveOptimum(problem))
      optimum = evaluate(problem, *best);
    ASSERT_EQ(optimumUnderTheBound(problem), optimum) << show(problem);
  }
}

// Small problems end before a wrong explanation could do harm.
TEST(LateWorkBound, AgreesWithThePapersSearchOnLargerProblems) {
  for (uint64_t seed : seeds(100)) {
    Problem problem =
        generate(LateWorkFamily{12, 2 + int64_t(seed % 2), 35,
                                seed % 3 ? 1 : 11, seed % 5 ? 1 : 11},
                 seed);
    ASSERT_EQ(optimumUnderTheBound(problem),
              cantFail(solve(problem, {.solver = Solver::LateWork})).objective)
        << show(problem);
  }
}
