//===- PresolveTest.cpp - What is deduced before the search ---------------===//

#include "Analysis/Binding.h"
#include "Analysis/Cliques.h"
#include "Exhaustive.h"
#include "Model/Random.h"
#include "RandomProblem.h"
#include "Seeds.h"
#include "Solvers/Learn/Learn.h"
#include "Solvers/Minimize.h"
#include <gtest/gtest.h>

using namespace llvm;
using namespace takt;
using namespace takt::test;

/// Tasks with demands on two pools, tied in pairs by relative deadlines.
static Problem randomProject(uint64_t seed) {
  Random random(seed);
  Problem problem;
  problem.resources = {{"a", 3}, {"b", 4}};
  for (TaskId id = 0; id < 6; ++id) {
    Time duration = random.between(1, 3);
    Task task = {"t" + std::to_string(id), duration, duration};
    for (ResourceId resource : {0, 1})
      if (int64_t demand = random.between(0, 3))
        task.uses.push_back({resource, unsigned(demand)});
    problem.tasks.push_back(task);
    if (id % 2)
      problem.lags.push_back(
          {id - 1, id, random.between(-1, 1), random.between(1, 4)});
    if (id > 1 && random.between(0, 2) == 0)
      problem.lags.push_back(
          {TaskId(random.between(0, id - 2)), id, random.between(0, 3)});
  }
  return problem;
}

TEST(Presolve, NoTwoOfACliqueCanOverlap) {
  int numPairs = 0;
  for (uint64_t seed : seeds(40)) {
    Problem problem = randomProject(seed);
    Network network(problem);
    Budget budget;
    if (!network.analyze())
      continue;
    for (const Pool &clique : findCliques(
             network, *Distances::compute(network.graph, budget), budget))
      for (const auto &a : clique.holders)
        for (const auto &b : clique.holders) {
          if (a.task >= b.task)
            continue;
          ++numPairs;
          Problem overlapping = problem;
          overlapping.lags.push_back({a.task, b.task,
                                      1 - problem.tasks[b.task].duration,
                                      problem.tasks[a.task].duration - 1});
          ASSERT_FALSE(exhaustiveOptimum(overlapping)) << show(overlapping);
        }
  }
  EXPECT_GT(numPairs, 100);
}

TEST(Presolve, PartsGiveAScheduleOrAProof) {
  int numSchedules = 0, numProofs = 0;
  for (uint64_t seed : seeds(3000)) {
    Problem problem = seed % 4 ? randomProblem(seed, Objective::Makespan, 7)
                               : randomProject(seed);
    Network network(problem);
    if (!network.analyze())
      continue;
    Incumbent incumbent(problem);
    Budget budget;
    scheduleByParts(network, incumbent, budget);
    if (std::optional<Schedule> schedule = incumbent.schedule()) {
      ++numSchedules;
      bindInstances(problem, *schedule);
      ASSERT_EQ(toString(verify(problem, *schedule)), "") << show(problem);
    } else if (incumbent.isClosed()) {
      ++numProofs;
      ASSERT_FALSE(exhaustiveOptimum(problem)) << show(problem);
    }
  }
  EXPECT_GT(numSchedules, 300);
  EXPECT_GT(numProofs, 50);
}

TEST(Presolve, ReducedDeadlinesKeepTheOptimum) {
  int numNarrowed = 0;
  for (uint64_t seed : seeds(3000)) {
    Problem problem = randomProblem(seed, Objective::Makespan, 7);
    std::optional<Schedule> best = exhaustiveOptimum(problem);
    if (!best)
      continue;
    Schedule delayed = *best;
    for (Time &start : delayed.starts)
      start += Time(seed % 3);
    if (errorToBool(verify(problem, delayed)))
      continue;
    Network network(problem);
    ASSERT_TRUE(network.analyze());
    std::vector<Time> heads = network.head;
    Incumbent incumbent(problem);
    incumbent.offer(std::move(delayed));
    Budget budget;
    std::optional<Distances> distances =
        Distances::compute(network.graph, budget);
    reduceDeadlines(network, *distances, incumbent, budget);
    numNarrowed += heads != network.head;
    if (!incumbent.isClosed())
      runLearn({network, &*distances, {}, 1, incumbent, budget});
    ASSERT_EQ(incumbent.value(), makespan(problem, *best)) << show(problem);
    ASSERT_EQ(incumbent.bound(), incumbent.value()) << show(problem);
  }
  EXPECT_GT(numNarrowed, 100);
}

/// Lets all tasks of `next` follow all those of `problem`, on the same pools.
static void appendProject(Problem &problem, const Problem &next) {
  TaskId first = problem.tasks.size();
  for (Task task : next.tasks) {
    TaskId id = problem.tasks.size();
    task.name = "t" + std::to_string(id);
    problem.tasks.push_back(task);
    for (TaskId before = 0; before < first; ++before)
      problem.lags.push_back({before, id, problem.tasks[before].latency});
  }
  for (const Lag &lag : next.lags)
    problem.lags.push_back(
        {first + lag.from, first + lag.to, lag.min, lag.max});
}

/// The steps of `auto` depend on the size, so this grows a problem bit by bit.
TEST(Presolve, ProjectsInARowTakeTheSumOfTheirOptima) {
  Problem row;
  row.resources = randomProject(0).resources;
  Time sum = 0;
  for (uint64_t seed = 0; row.tasks.size() < 60; ++seed) {
    Problem next = randomProject(seed), longer = row;
    appendProject(longer, next);
    std::optional<Schedule> best = exhaustiveOptimum(next);
    Result result = cantFail(solve(longer, {}));
    ASSERT_EQ(result.status, best ? Status::Optimal : Status::Infeasible)
        << show(longer);
    if (!best)
      continue;
    sum += makespan(next, *best);
    ASSERT_EQ(result.objective, sum) << show(longer);
    row = std::move(longer);
  }
}
