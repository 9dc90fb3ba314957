//===- WindowsTest.cpp - Deadline reduction cuts nothing off --------------===//

#include "takt/Analysis/Windows.h"
#include "Analysis/Preemption.h"
#include "Exhaustive.h"
#include "Model/Random.h"
#include "RandomProblem.h"
#include "Seeds.h"
#include "takt/Generators/Generators.h"
#include <gtest/gtest.h>

using namespace llvm;
using namespace takt;
using namespace takt::test;

using enum WindowRule;

/// Whether some schedule within `length` starts `task` in that range.
static bool canStart(Problem problem, Time length, TaskId id, Time from,
                     Time until) {
  for (Task &task : problem.tasks)
    task.deadline = std::min(task.deadline.value_or(never), length);
  Task &task = problem.tasks[id];
  raiseTo(task.release, from);
  lowerTo(*task.deadline, until + task.latency);
  return exhaustiveOptimum(problem).has_value();
}

/// Returns the cycles that the rules take off the windows from lags alone.
static Time expectNothingCutOff(const Problem &problem, Time slack) {
  std::optional<Schedule> best = exhaustiveOptimum(problem);
  if (!best)
    return 0;
  Time optimum = makespan(problem, *best), length = optimum + slack,
       removed = 0;
  Windows wide = cantFail(reduceWindows(problem, {Lags, length}));
  Windows narrowest = wide;
  for (WindowRule rule : {Preemptive, WeakGJ, StrongGJ, WeakLPP, StrongLPP}) {
    EXPECT_LE(cantFail(reduceWindows(problem, {rule})).length, optimum);
    Windows windows = cantFail(reduceWindows(problem, {rule, length}));
    EXPECT_TRUE(windows.possible) << "rule " << int(rule);
    for (size_t task = 0; task < windows.earliest.size(); ++task) {
      raiseTo(narrowest.earliest[task], windows.earliest[task]);
      lowerTo(narrowest.latest[task], windows.latest[task]);
    }
  }
  for (auto [task, earliest, latest] :
       enumerate(narrowest.earliest, narrowest.latest)) {
    EXPECT_FALSE(canStart(problem, length, task, 0, earliest - 1)) << task;
    EXPECT_FALSE(canStart(problem, length, task, latest + 1, length)) << task;
    removed += earliest - wide.earliest[task] + wide.latest[task] - latest;
  }
  return removed;
}

TEST(Windows, KeepEveryScheduleOfMixedProblems) {
  Time removed = 0;
  for (uint64_t seed : seeds(2000)) {
    Problem problem = randomProblem(seed, Objective::Makespan, 6);
    removed += expectNothingCutOff(problem, Time(seed % 3));
    ASSERT_FALSE(HasFailure()) << "seed " << seed << ": " << show(problem);
  }
  EXPECT_GT(removed, 1000);
}

TEST(Windows, KeepEveryScheduleOfThePapersProblems) {
  Time removed = 0;
  for (uint64_t seed : seeds(600)) {
    Problem problem = generate(
        ParallelFamily{7, 1 + int64_t(seed % 3), 4, int64_t(seed % 4), 30},
        seed);
    removed += expectNothingCutOff(problem, Time(seed % 2));
    ASSERT_FALSE(HasFailure()) << "seed " << seed << ": " << show(problem);
  }
  EXPECT_GT(removed, 300);
}

TEST(Windows, EachRuleMovesBothEnds) {
  // Three tasks between a source and a sink take two cycles on two processors.
  Problem problem;
  problem.resources = {{"pe", 2}};
  for (const char *name : {"source", "a", "b", "c", "sink"})
    problem.tasks.push_back({.name = name, .uses = {{0}}});
  for (TaskId middle : {1, 2, 3})
    append_values(problem.lags, Lag{0, middle, 1}, Lag{middle, 4, 1});
  for (WindowRule rule : {WeakGJ, StrongGJ, WeakLPP, StrongLPP}) {
    Windows windows = cantFail(reduceWindows(problem, {rule, 5}));
    EXPECT_EQ(windows.latest, std::vector<Time>({1, 3, 3, 3, 4}));
    EXPECT_EQ(windows.earliest, std::vector<Time>({0, 1, 1, 1, 3}));
    EXPECT_EQ(cantFail(reduceWindows(problem, {rule})).length, 4);
  }
}

/// By the max-flow min-cut theorem, over every set of cycles.
static bool fitsByEveryCut(ArrayRef<WindowedJob> jobs, int64_t capacity,
                           int horizon) {
  for (unsigned cycles = 0; cycles < 1U << horizon; ++cycles) {
    int64_t forced = 0;
    for (const WindowedJob &job : jobs) {
      unsigned window = (1U << job.deadline) - (1U << job.release);
      forced +=
          job.demand *
          std::max<Time>(job.duration - std::popcount(window & ~cycles), 0);
    }
    if (forced > capacity * std::popcount(cycles))
      return false;
  }
  return true;
}

TEST(Windows, ThePreemptiveRelaxationIsExact) {
  constexpr int horizon = 8;
  int fitting = 0;
  for (uint64_t seed : seeds(5000)) {
    Random random(seed);
    int64_t capacity = random.between(1, 3);
    std::vector<WindowedJob> jobs(random.between(1, 3 * capacity));
    for (WindowedJob &job : jobs) {
      job.release = random.between(0, horizon - 1);
      job.deadline = random.between(job.release + 1, horizon);
      job.duration = random.between(1, job.deadline - job.release);
      job.demand = random.chance(0.8) ? 1 : random.between(1, capacity);
    }
    Budget budget;
    bool fits = fitsByEveryCut(jobs, capacity, horizon);
    fitting += fits;
    ASSERT_EQ(fitsPreemptively(jobs, capacity, budget), fits) << seed;
  }
  EXPECT_GT(fitting, 1000);
}
