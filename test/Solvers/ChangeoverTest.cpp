//===- ChangeoverTest.cpp - Changeovers that dwarf the tasks --------------===//

#include "Agreement.h"
#include "Analysis/BlockLoads.h"
#include "Analysis/EarlyWindows.h"
#include "Analysis/LoopLoads.h"
#include "Exhaustive.h"
#include "Model/Random.h"
#include "RandomProblem.h"
#include "Seeds.h"
#include <gtest/gtest.h>

using namespace llvm;
using namespace takt;
using namespace takt::test;

static constexpr Time realLoad = 37'312;

/// A resource for `numConfigs` configs, and no tasks yet.
static Problem reconfigurable(Objective objective, unsigned numConfigs,
                              function_ref<Time()> drawLoad) {
  Problem problem;
  problem.objective = objective;
  problem.resources = {{"slot", 1, Changeovers()}, {"port"}};
  for (ConfigId from = 0; from < numConfigs; ++from) {
    problem.configs.push_back("c" + std::to_string(from));
    for (ConfigId to = 0; to < numConfigs; ++to)
      if (from != to)
        (*problem.resources[0].changeovers)[{from, to}] = drawLoad();
  }
  return problem;
}

/// An operation of a config, or else an access to the port.
static TaskId addTask(Problem &problem, std::optional<ConfigId> config,
                      Time latency, ArrayRef<TaskId> operands = {}) {
  TaskId id = problem.tasks.size();
  problem.tasks.push_back({.name = "t" + std::to_string(id),
                           .latency = latency,
                           .uses = {{config ? 0U : 1U}},
                           .config = config});
  for (TaskId operand : operands)
    problem.lags.push_back({operand, id, problem.tasks[operand].latency});
  return id;
}

/// Dense in changeovers. Releases, deadlines and lags are short, near a number
/// of loads, or anywhere between.
static Problem randomPhases(uint64_t seed, Objective objective, Time load,
                            int numTasks) {
  Random random(seed);
  bool alike = random.chance(0.6), loop = objective == Objective::Interval;
  unsigned numConfigs = random.between(2, 3);
  Problem problem = reconfigurable(objective, numConfigs, [&] {
    return alike ? load : random.between(0, 3 * load);
  });
  auto drawTime = [&] {
    return random.chance(0.2)
               ? random.between(0, 4 * load)
               : random.between(0, 3) * load + random.between(0, 14);
  };
  double windows = random.chance(0.5) ? 0.2 : 0;
  for (int count = 0; count < numTasks; ++count) {
    std::optional<ConfigId> config;
    if (count < 2)
      config = count;
    else if (random.chance(0.7))
      config = random.below(numConfigs);
    Task &task = problem.tasks[addTask(problem, config, random.between(0, 5))];
    task.duration = random.between(1, 3);
    if (random.chance(0.15))
      task.uses = {{0}, {1}};
    if (random.chance(windows))
      task.release = drawTime();
    if (random.chance(windows))
      task.deadline = task.release + drawTime();
  }
  for (int64_t count = random.between(0, Time(2) * numTasks); count > 0;
       --count) {
    Lag lag = {TaskId(random.below(numTasks)), TaskId(random.below(numTasks))};
    if (lag.from >= lag.to && !loop)
      continue;
    lag.distance = lag.from >= lag.to ? random.between(1, 2) : 0;
    lag.min = random.chance(0.8) ? problem.tasks[lag.from].latency
                                 : drawTime() - load;
    if (random.chance(windows))
      lag.max = *lag.min + drawTime();
    problem.lags.push_back(lag);
  }
  return problem;
}

TEST(Changeovers, ExactSolversProveAtRealLoadTimes) {
  auto make = [](uint64_t seed) {
    return randomPhases(seed, Objective::Makespan,
                        seed % 4 ? realLoad : 1'000'000'007, 7);
  };
  double infeasible =
      compareWithExhaustive(make, 1500,
                            {{.solver = Solver::Auto},
                             {.solver = Solver::List},
                             {.solver = Solver::ILP},
                             {.solver = Solver::ILP, .warmStart = false},
                             {.solver = Solver::BnB},
                             {.solver = Solver::BnB, .warmStart = false}});
  EXPECT_GT(infeasible, 0.03);
  EXPECT_LT(infeasible, 0.5);
}

/// Transfers, pools, and a second resource with changeovers.
TEST(Changeovers, PhasesKeepAllOtherConstraints) {
  auto make = [](uint64_t seed) {
    Problem problem = randomProblem(seed, Objective::Makespan, 6);
    if (std::optional<Changeovers> &table = problem.resources[0].changeovers)
      for (Time &cycles : make_second_range(*table))
        cycles += realLoad;
    return problem;
  };
  compareWithExhaustive(make, 1500,
                        {{.solver = Solver::ILP, .warmStart = false}});
}

TEST(Changeovers, LoopsAgreeWithExhaustiveSearch) {
  auto make = [](uint64_t seed) {
    return randomPhases(seed, Objective::Interval, 2, 4);
  };
  compareWithExhaustive(make, 400,
                        {{.solver = Solver::Auto}, {.solver = Solver::List}});
}

/// Too large for exhaustive search. Without its warm start, `learn` counts no
/// loads.
TEST(Changeovers, BoundsHoldOnLargerProblems) {
  int numTight = 0;
  for (uint64_t seed : seeds(600)) {
    bool loop = seed % 2;
    Problem problem = randomPhases(
        seed, loop ? Objective::Interval : Objective::Makespan, 40, 10);
    Result result = cantFail(solve(
        problem, {.solver = Solver::Learn, .effort = 50, .warmStart = false}));
    Network network(problem);
    if (!result.schedule || !ConfigOrder::suits(network, network.pools[0]))
      continue;
    ASSERT_TRUE(network.analyze(Period::exactly(result.schedule->interval)));
    Budget budget;
    BlockLoads loads(network, network.pools[0]);
    Time bound = loads.makespanBound(network, loads.cheapest(budget).cost);
    ASSERT_LE(bound, result.objective) << show(problem);
    Time best = loop ? result.schedule->interval : result.objective;
    if (loop)
      bound = loadIntervalBound(network, network.pools[0], budget);
    ASSERT_LE(bound, best) << show(problem);
    numTight += bound + 40 > best;
  }
  EXPECT_GT(numTight, 150);
}

TEST(Changeovers, NarrowWindowsKeepTheOptimum) {
  int numNarrow = 0;
  for (uint64_t seed : seeds(3000)) {
    Problem problem = randomProblem(seed, Objective::Makespan, 6);
    // Groups from near enough to be joined to far apart.
    Random random(seed);
    Time spacing = random.between(1, 60);
    for (Task &task : problem.tasks) {
      Time delay = random.between(0, 2) * spacing;
      task.release += delay;
      if (task.deadline)
        *task.deadline += delay;
    }
    std::optional<Schedule> best = exhaustiveOptimum(problem);
    if (!best)
      continue;
    Network network(problem);
    ASSERT_TRUE(network.analyze());
    Time wait = longestUsefulWait(network);
    numNarrow += wait > 0 && wait < spacing;
    Problem narrowed = problem;
    for (auto [task, head] : zip_equal(narrowed.tasks, network.head))
      task.deadline =
          std::min(task.deadline.value_or(never), head + wait + task.latency);
    std::optional<Schedule> kept = exhaustiveOptimum(narrowed);
    ASSERT_TRUE(kept) << show(problem);
    ASSERT_EQ(makespan(problem, *kept), makespan(problem, *best))
        << show(problem);
  }
  EXPECT_GT(numNarrow, 300);
}

/// Each step takes a value from the one before through `numChained` configs. It
/// also feeds in a product that waits for nothing.
static Problem unrolledRecurrence(unsigned numSteps, unsigned numChained,
                                  int64_t distance) {
  Problem problem = reconfigurable(
      Objective::Interval, std::max(numChained, 2U), [] { return realLoad; });
  TaskId first = addTask(problem, {}, 1), value = first;
  for (unsigned step = 0; step < numSteps; ++step) {
    TaskId product = addTask(problem, 1, 8, addTask(problem, {}, 1));
    for (ConfigId config = 0; config < numChained; ++config)
      value = addTask(problem, config, 11, {value, product});
    value = addTask(problem, {}, 1, value);
  }
  problem.lags.push_back({value, first, 1, {}, distance});
  return problem;
}

TEST(Changeovers, ListLoadsNoMoreThanRecurrencesNeed) {
  struct Case {
    unsigned numSteps, numChained;
    int64_t distance, numLoads;
  };
  for (Case test : {Case{40, 1, 1, 2}, Case{16, 2, 1, 32}, Case{16, 2, 3, 12},
                    Case{12, 3, 1, 36}, Case{10, 4, 4, 12}}) {
    Problem problem =
        unrolledRecurrence(test.numSteps, test.numChained, test.distance);
    Result result =
        cantFail(solve(problem, {.solver = Solver::List, .effort = 50}));
    ASSERT_TRUE(result.schedule);
    EXPECT_EQ(result.schedule->interval / realLoad, test.numLoads);
    EXPECT_EQ(result.intervalBound / realLoad, test.numLoads);
  }
}
