//===- SolverTest.cpp - The general solvers on mixed problems -------------===//

#include "Agreement.h"
#include "Exhaustive.h"
#include "Model/Arithmetic.h"
#include "Model/Random.h"
#include "RandomProblem.h"
#include "Seeds.h"
#include <gtest/gtest.h>
#include <numeric>

using namespace llvm;
using namespace takt;
using namespace takt::test;

static void compareOnMixed(Objective objective, int mostTasks, int count,
                           ArrayRef<SolveOptions> solvers) {
  double infeasible = compareWithExhaustive(
      [=](uint64_t seed) { return randomProblem(seed, objective, mostTasks); },
      count, solvers);
  EXPECT_GT(infeasible, 0.03);
  EXPECT_LT(infeasible, 0.5);
}

static std::vector<SolveOptions> fastSolvers() {
  return {{.solver = Solver::Auto},
          {.solver = Solver::List},
          {.solver = Solver::Learn, .warmStart = false}};
}
static std::vector<SolveOptions> integerPrograms() {
  return {{.solver = Solver::ILP}, {.solver = Solver::ILP, .warmStart = false}};
}

TEST(Solvers, Makespan) {
  compareOnMixed(Objective::Makespan, 7, 5000, fastSolvers());
}
TEST(Solvers, Interval) {
  compareOnMixed(Objective::Interval, 4, 3000, fastSolvers());
}
TEST(Solvers, LateWork) {
  compareOnMixed(Objective::LateWork, 6, 3000, fastSolvers());
}
TEST(Solvers, MakespanByILP) {
  compareOnMixed(Objective::Makespan, 6, 3000, integerPrograms());
}
TEST(Solvers, IntervalByILP) {
  compareOnMixed(Objective::Interval, 4, 1000, integerPrograms());
}
TEST(Solvers, LateWorkByILP) {
  compareOnMixed(Objective::LateWork, 5, 1000, integerPrograms());
}

TEST(Solvers, TimeIndexed) {
  for (Objective objective : {Objective::Makespan, Objective::LateWork})
    compareOnMixed(objective, 3, 400,
                   SolveOptions{.solver = Solver::ILP,
                                .warmStart = false,
                                .methods = {"time-indexed"}});
}

TEST(Solvers, Portfolio) {
  for (Objective objective :
       {Objective::Makespan, Objective::LateWork, Objective::Interval})
    compareOnMixed(objective, objective == Objective::Interval ? 4 : 6, 300,
                   SolveOptions{.solver = Solver::Learn,
                                .threads = 3,
                                .warmStart = false});
}

/// A big-M of this size is past lp_solve's tolerances.
TEST(Solvers, HugeChangeoversNeverFoolTheILP) {
  auto make = [](uint64_t seed) {
    Problem problem = randomProblem(seed, Objective::Makespan, 5);
    for (Resource &resource : problem.resources)
      if (resource.changeovers)
        for (Time &cycles : make_second_range(*resource.changeovers))
          cycles += seed % 2 ? 37'312 : 1'000'000'007;
    return problem;
  };
  EXPECT_LT(compareWithExhaustive(
                make, 1000,
                {{.solver = Solver::ILP, .effort = 100, .warmStart = false},
                 {.solver = Solver::Learn, .warmStart = false}}),
            0.6);
}

TEST(Solvers, MakespanAfterLateWork) {
  for (uint64_t seed : seeds(1000)) {
    Problem problem = randomProblem(seed, Objective::LateWork, 5);
    Result result = cantFail(solve(problem, {.thenMakespan = true}));
    if (!result.schedule)
      continue;
    ASSERT_EQ(result.makespanBound, makespan(problem, *result.schedule))
        << show(problem);
    for (Task &task : problem.tasks)
      task.deadline =
          std::min(task.deadline.value_or(never), result.makespanBound - 1);
    if (std::optional<Schedule> shorter = exhaustiveOptimum(problem);
        shorter && !problem.tasks.empty()) {
      ASSERT_GT(evaluate(problem, *shorter), result.objective) << show(problem);
    }
  }
}

/// Renames and reorders the tasks, and adds a lag that two others imply.
static Problem disguise(const Problem &problem, Random &random) {
  Problem other = problem;
  std::vector<TaskId> places(problem.tasks.size());
  std::iota(places.begin(), places.end(), 0);
  random.shuffle(places);
  for (auto [task, place] : zip_equal(problem.tasks, places)) {
    other.tasks[place] = task;
    other.tasks[place].name = "τ" + std::to_string(place);
  }
  bool added = false;
  for (const Lag &a : problem.lags)
    for (const Lag &b : problem.lags)
      if (a.to == b.from && a.min && b.min && !std::exchange(added, true))
        other.lags.push_back(
            {a.from, b.to, *a.min + *b.min, {}, a.distance + b.distance});
  for (Lag &lag : other.lags) {
    lag.from = places[lag.from];
    lag.to = places[lag.to];
  }
  random.shuffle(other.lags);
  return other;
}

/// Multiplies all times. An idle task of one cycle hides the common factor.
static Problem stretch(Problem problem, Time factor) {
  auto scale = [&](std::optional<Time> &time) {
    if (time)
      *time *= factor;
  };
  for (Task &task : problem.tasks) {
    for (Time *time : {&task.duration, &task.latency, &task.release})
      *time *= factor;
    scale(task.deadline);
    scale(task.due);
  }
  for (Lag &lag : problem.lags) {
    scale(lag.min);
    scale(lag.max);
    lag.transfer *= factor;
  }
  for (Resource &resource : problem.resources)
    if (resource.changeovers)
      for (Time &cycles : make_second_range(*resource.changeovers))
        cycles *= factor;
  problem.tasks.push_back({"idle", 1, 0});
  return problem;
}

/// These are too large for exhaustive search.
TEST(Solvers, ChangesThatKeepTheOptimum) {
  constexpr Time factor = 1'000'000;
  for (uint64_t seed : seeds(1500)) {
    auto objective = static_cast<Objective>(seed % 3);
    Problem problem = randomProblem(seed, objective,
                                    objective == Objective::Interval ? 6 : 10);
    Result result = cantFail(solve(problem));
    if (result.status == Status::Feasible || result.status == Status::Unknown)
      continue;
    std::optional<Value> optimum;
    if (result.schedule)
      optimum = {result.schedule->interval, result.objective};
    Random random(seed);
    expectAgrees(disguise(problem, random),
                 {.solver = Solver::Learn, .warmStart = false}, optimum);
    if (optimum)
      optimum->second *= factor;
    if (objective != Objective::Interval)
      expectAgrees(stretch(problem, factor), {.effort = 200}, optimum,
                   /*exact=*/false);
    ASSERT_FALSE(HasFailure()) << "seed " << seed << ": " << show(problem);
  }
}
