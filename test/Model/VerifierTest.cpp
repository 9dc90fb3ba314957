//===- VerifierTest.cpp - The verifier against a table of cycles ----------===//

#include "Model/Random.h"
#include "RandomProblem.h"
#include "Seeds.h"
#include "takt/Solvers/Solve.h"
#include <gtest/gtest.h>

using namespace llvm;
using namespace takt;
using namespace takt::test;

static bool meetsTimes(const Problem &problem, const Schedule &schedule) {
  for (auto [task, start] : zip_equal(problem.tasks, schedule.starts))
    if (start < task.release ||
        (task.deadline && start + task.latency > *task.deadline))
      return false;
  return all_of(problem.lags, [&](const Lag &lag) {
    Time gap = schedule.starts[lag.to] + lag.distance * schedule.interval -
               schedule.starts[lag.from];
    bool together = any_of(schedule.instances[lag.from], [&](Instance one) {
      return is_contained(schedule.instances[lag.to], one);
    });
    return (!lag.min || gap >= *lag.min + (together ? 0 : lag.transfer)) &&
           (!lag.max || gap <= *lag.max);
  });
}

/// Looks at every pair of runs, over many repetitions.
static bool meetsResources(const Problem &problem, const Schedule &schedule) {
  const Time laps = schedule.interval ? 200 : 0;
  for (auto [a, first] : enumerate(problem.tasks))
    for (auto [b, second] : enumerate(problem.tasks))
      for (Instance instance : schedule.instances[a]) {
        Time needed = first.duration;
        const Resource &resource = problem.resources[instance.resource];
        if (resource.changeovers && first.config && second.config &&
            first.config != second.config)
          needed = first.drain() +
                   resource.changeover(*first.config, *second.config);
        for (Time lap = -laps; lap <= laps; ++lap) {
          Time gap =
              schedule.starts[b] + lap * schedule.interval - schedule.starts[a];
          int64_t others =
              count(schedule.instances[b], instance) - (a == b && lap == 0);
          if (others > 0 && gap >= 0 && gap < needed)
            return false;
        }
      }
  return true;
}

TEST(Verifier, JudgesTamperedSchedulesRightly) {
  int accepted = 0, rejected = 0;
  for (uint64_t seed : seeds(2000)) {
    Problem problem = randomProblem(
        seed, seed % 2 ? Objective::Interval : Objective::Makespan, 5);
    std::optional<Schedule> found =
        cantFail(solve(problem, {.solver = Solver::List})).schedule;
    Random random(seed);
    for (int round = 0; round < 10 && found && !problem.tasks.empty();
         ++round) {
      Schedule schedule = *found;
      TaskId task = random.below(problem.tasks.size());
      schedule.starts[task] += random.between(-2, 2);
      schedule.interval -= schedule.interval > 1 && random.chance(0.2);
      for (Instance &instance : schedule.instances[task])
        instance.index =
            random.below(problem.resources[instance.resource].capacity);
      bool valid =
          meetsTimes(problem, schedule) && meetsResources(problem, schedule);
      ++(valid ? accepted : rejected);
      ASSERT_EQ(!errorToBool(verify(problem, schedule)), valid)
          << "seed " << seed << ": " << show(problem);
    }
  }
  EXPECT_GT(std::min(accepted, rejected), 2000);
}
