//===- RegionTest.cpp - Problems with several regions ---------------------===//

#include "Agreement.h"
#include "RandomProblem.h"
#include "Seeds.h"

#include "Analysis/Twins.h"
#include "Model/Random.h"
#include "takt/Generators/Generators.h"
#include <gtest/gtest.h>

using namespace llvm;
using namespace takt;
using namespace takt::test;

static void compareOnRegions(Objective objective, int mostTasks, int count) {
  double infeasible = compareWithExhaustive(
      [=](uint64_t seed) {
        return randomRegionProblem(seed, objective, mostTasks);
      },
      count,
      {{.solver = Solver::Auto},
       {.solver = Solver::List},
       {.solver = Solver::Learn, .warmStart = false}});
  EXPECT_GT(infeasible, 0.03);
  EXPECT_LT(infeasible, 0.5);
}

TEST(Regions, Makespan) { compareOnRegions(Objective::Makespan, 5, 2000); }
TEST(Regions, MakespanOfSixTasks) {
  compareOnRegions(Objective::Makespan, 6, 200);
}
TEST(Regions, LateWork) { compareOnRegions(Objective::LateWork, 5, 1000); }
TEST(Regions, Interval) { compareOnRegions(Objective::Interval, 3, 2000); }
/// Few, since exhaustive search takes minutes on the odd loop of this size.
TEST(Regions, IntervalOfFourTasks) {
  compareOnRegions(Objective::Interval, 4, 400);
}

/// With real load times, where the bound on the loads decides.
TEST(Regions, LongLoads) {
  compareWithExhaustive(
      [](uint64_t seed) {
        return generate(RegionFamily{.tasks = 6,
                                     .regions = int64_t(2 + seed % 8 / 7),
                                     .configs = 5,
                                     .reach = int64_t(1 + seed % 4)},
                        seed);
      },
      16, {{.solver = Solver::Auto}, {.solver = Solver::List}});
}

/// No load can be left out, doubled, stretched or renamed, and an optimal
/// schedule cannot be squeezed.
TEST(Regions, VerifierRejectsChangedSchedules) {
  int numLoads = 0;
  for (uint64_t seed : seeds(1500)) {
    Problem problem = randomRegionProblem(
        seed, seed % 3 ? Objective::Makespan : Objective::Interval, 5);
    Result result = cantFail(solve(problem));
    if (!result.schedule || result.schedule->loads.empty())
      continue;
    ++numLoads;
    Random random(seed);
    auto isValidAfter = [&](function_ref<void(Schedule &)> change) {
      Schedule changed = *result.schedule;
      change(changed);
      return !errorToBool(verify(problem, changed));
    };
    EXPECT_FALSE(isValidAfter([](Schedule &s) { s.loads.pop_back(); }));
    EXPECT_FALSE(isValidAfter([&](Schedule &s) {
      Load again = random.pick(s.loads);
      again.start += random.between(0, 9);
      s.loads.push_back(again);
    }));
    EXPECT_FALSE(isValidAfter([](Schedule &s) { ++s.loads[0].duration; }));
    EXPECT_FALSE(isValidAfter([](Schedule &s) { s.loads[0].config ^= 1; }));
    EXPECT_FALSE(isValidAfter([&](Schedule &s) {
      Time shorter = result.objective - 1;
      for (auto [start, task] : zip_equal(s.starts, problem.tasks))
        start = std::min(start, shorter - task.latency);
      for (Load &load : s.loads)
        load.start -= random.between(0, 1);
    }));
    ASSERT_FALSE(HasFailure()) << "seed " << seed << ": " << show(problem);
  }
  EXPECT_GT(numLoads, 300);
}

/// The problem with all tasks in the first region, which needs no port.
static Problem withOneRegion(Problem problem) {
  for (Resource &resource : problem.resources)
    resource.loadUses.reset();
  for (Task &task : problem.tasks)
    task.uses = {{std::exchange(task.regions, {}).front()}};
  return problem;
}

TEST(Regions, ListIsNoWorseThanWithOneRegion) {
  for (uint64_t seed : seeds(20)) {
    Problem problem =
        generate(RegionFamily{.tasks = 40, .carried = int64_t(seed % 4)}, seed);
    auto valueOf = [](const Problem &some) {
      Result result = cantFail(solve(some, {Solver::List, /*effort=*/300}));
      return Value(result.schedule.value().interval, result.objective);
    };
    EXPECT_LE(valueOf(problem), valueOf(withOneRegion(problem))) << seed;
  }
}

TEST(Regions, ALoopWithARegionForEachConfigLoadsNothing) {
  Problem problem = generate(
      RegionFamily{.tasks = 60, .regions = 3, .configs = 3, .carried = 1}, 1);
  Result result = cantFail(solve(problem, {Solver::List}));
  ASSERT_TRUE(result.schedule);
  EXPECT_TRUE(result.schedule->loads.empty());
}

TEST(Regions, TheBoundCountsTheLoadsOfLargeBlocks) {
  for (uint64_t seed : seeds(6)) {
    RegionFamily family = {.tasks = 200, .regions = int64_t(2 + seed % 2)};
    Result result =
        cantFail(solve(generate(family, seed), {Solver::List, 500}));
    ASSERT_TRUE(result.schedule);
    EXPECT_EQ(std::ssize(result.schedule->loads), result.bound / family.load)
        << seed;
  }
}

TEST(Regions, FingerprintsSeeRegionsAndPorts) {
  Problem problem = generate(RegionFamily(), 0), other = problem;
  EXPECT_EQ(fingerprint(problem), fingerprint(other));
  other.tasks[0].regions.pop_back();
  EXPECT_NE(fingerprint(problem), fingerprint(other));
  other = problem;
  other.resources.back().loadUses->clear();
  EXPECT_NE(fingerprint(problem), fingerprint(other));
}
