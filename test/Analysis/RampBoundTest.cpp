//===- RampBoundTest.cpp - The bound from pools that feed each other ------===//

#include "Analysis/RampBound.h"
#include "Analysis/Bounds.h"
#include "Exhaustive.h"
#include "Model/Random.h"
#include "RandomProblem.h"
#include "Seeds.h"
#include <gtest/gtest.h>

using namespace llvm;
using namespace takt;
using namespace takt::test;

/// Layers of tasks on two resources in turn, each fed by the layer before.
static Problem layeredProblem(uint64_t seed) {
  Random random(seed);
  Problem problem;
  problem.resources = {{"even", random.between(1, 2)},
                       {"odd", random.between(1, 2)}};
  bool isReversed = random.chance(0.5);
  constexpr size_t mostTasks = 8;
  TaskId previous = 0;
  for (unsigned layer = 0; problem.tasks.size() < mostTasks; ++layer) {
    TaskId first = problem.tasks.size();
    TaskId end = std::min<size_t>(first + random.between(1, 4), mostTasks);
    for (TaskId id = first; id < end; ++id) {
      ResourceId resource = layer > 1 ? random.below(2) : layer;
      Task task = {"t" + std::to_string(id), random.between(1, 3)};
      task.latency = task.duration + random.between(0, 2);
      task.uses = {
          {resource, random.between(1, problem.resources[resource].capacity)}};
      problem.tasks.push_back(task);
      for (int64_t left = layer ? random.between(1, 2) : 0; left > 0; --left) {
        Lag lag = {TaskId(random.between(previous, first - 1)), id};
        if (isReversed)
          std::swap(lag.from, lag.to);
        lag.min = problem.tasks[lag.from].latency - random.between(0, 1);
        problem.lags.push_back(lag);
      }
    }
    previous = first;
  }
  return problem;
}

/// Returns whether the bound says more than the usual one.
static bool expectSound(const Problem &problem) {
  Network network(problem);
  if (!network.analyze())
    return false;
  std::optional<Schedule> best = exhaustiveOptimum(problem);
  Time bound = rampBound(network, 0);
  if (best)
    EXPECT_LE(bound, makespan(problem, *best)) << show(problem);
  return best && bound > makespanBound(network);
}

TEST(RampBound, NeverExceedsTheOptimum) {
  int gains = 0;
  for (uint64_t seed : seeds(1500)) {
    gains += expectSound(layeredProblem(seed));
    expectSound(randomProblem(seed, Objective::Makespan, 6));
  }
  EXPECT_GE(gains, 10);
}

/// Four sums of two products each, and two further sums behind each of them.
TEST(RampBound, CountsWhatTheFeederDelivers) {
  Problem problem;
  problem.resources = {{"multiplier"}, {"adder"}};
  auto add = [&](ResourceId unit, Time latency, ArrayRef<TaskId> inputs) {
    TaskId id = problem.tasks.size();
    problem.tasks.push_back({"t" + std::to_string(id), 1, latency, {{unit}}});
    for (TaskId input : inputs)
      problem.lags.push_back({input, id, problem.tasks[input].latency});
    return id;
  };
  for (int sum = 0; sum < 4; ++sum) {
    TaskId left = add(0, 1, {}), right = add(0, 1, {});
    TaskId first = add(1, 4, {left, right});
    add(1, 4, first);
    add(1, 4, first);
  }
  Network network(problem);
  ASSERT_TRUE(network.analyze());
  // Two of the twelve sums can start before cycle 5, and the last takes four.
  EXPECT_EQ(rampBound(network, 0), 5 + 9 + 4);
  EXPECT_EQ(makespanBound(network), 5 + 7 + 4);
}
