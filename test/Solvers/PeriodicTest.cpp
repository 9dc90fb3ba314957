//===- PeriodicTest.cpp - Chains against exhaustive search ----------------===//

#include "Agreement.h"
#include "Model/Arithmetic.h"
#include "Model/Random.h"
#include "RandomProblem.h"
#include "Seeds.h"
#include "takt/Generators/Generators.h"
#include "llvm/ADT/StringExtras.h"
#include <gtest/gtest.h>

using namespace llvm;
using namespace takt;
using namespace takt::test;

static Problem tinyChains(uint64_t seed) {
  Random random(seed);
  Problem problem;
  problem.objective =
      seed % 2 ? Objective::DegeneracySum : Objective::DegeneracyMax;
  problem.alpha = {random.between(1, 2), 2};
  problem.resources = {{"a"}, {"b", random.between(1, 2)}};
  bool extras = random.chance(0.3);
  for (int64_t left = random.between(2, 5); left > 0;) {
    Chain chain = {"c" + std::to_string(left), Time(4) << random.below(2)};
    for (int64_t count = random.between(1, left); count > 0; --count, --left) {
      Task task = {"t" + std::to_string(left), random.between(0, 2),
                   random.between(1, 3)};
      task.uses = {{ResourceId(random.below(2))}};
      if (extras && random.chance(0.2))
        task.uses.push_back({1 - task.uses[0].resource});
      if (extras && !chain.tasks.empty() && random.chance(0.3))
        problem.lags.push_back({chain.tasks.front(),
                                TaskId(problem.tasks.size()),
                                {},
                                random.between(2, 7)});
      chain.tasks.push_back(problem.tasks.size());
      problem.tasks.push_back(std::move(task));
    }
    problem.chains.push_back(std::move(chain));
  }
  return problem;
}

namespace {
/// Tries every place in the period, on a table of the whole hyperperiod.
struct Unrolled {
  static constexpr Time hyperperiod = 8;

  void place(TaskId id = 0) {
    if (id == problem.tasks.size()) {
      if (all_of(problem.lags, [&](const Lag &lag) {
            return schedule.starts[lag.to] - schedule.starts[lag.from] <=
                   *lag.max;
          }))
        lowerTo(best, evaluate(problem, schedule));
      return;
    }
    const Chain &chain = *find_if(problem.chains, [&](const Chain &one) {
      return is_contained(one.tasks, id);
    });
    Time ready = id == chain.tasks.front()
                     ? 0
                     : schedule.starts[id - 1] + problem.tasks[id - 1].latency;
    for (Time wait = 0; wait < (id == 0 ? 1 : chain.period); ++wait) {
      schedule.starts[id] = ready + wait;
      hold(id, 0, chain.period);
    }
  }

  void hold(TaskId id, size_t use, Time period) {
    const Task &task = problem.tasks[id];
    if (use == task.held().size())
      return place(id + 1);
    unsigned cycles = 0;
    for (Time lap = 0; lap < hyperperiod; lap += period)
      for (Time cycle = 0; cycle < task.duration; ++cycle)
        cycles |= 1U << (schedule.starts[id] + lap + cycle) % hyperperiod;
    ResourceId resource = task.uses[use].resource;
    for (int index = 0; index < problem.resources[resource].capacity; ++index) {
      if (busy[resource][index] & cycles)
        continue;
      busy[resource][index] ^= cycles;
      hold(id, use + 1, period);
      busy[resource][index] ^= cycles;
    }
  }

  const Problem &problem;
  Schedule schedule{problem.tasks.size()};
  std::array<std::array<unsigned, 2>, 2> busy = {};
  int64_t best = never;
};
} // namespace

static SolveOptions periodicWith(std::vector<std::string> methods,
                                 int64_t effort) {
  return {.solver = Solver::Periodic,
          .effort = effort,
          .methods = std::move(methods)};
}

TEST(Periodic, ClaimsHoldAgainstExhaustiveSearch) {
  int possible = 0, matched = 0, refuted = 0;
  for (uint64_t seed : seeds(5000)) {
    Problem problem = tinyChains(seed);
    Unrolled reference = {problem};
    reference.place();
    std::optional<Value> optimum;
    if (reference.best < never)
      optimum = {0, reference.best};
    // The two warm starts take turns, to keep the test short.
    std::vector<std::string> inTurn = {"predecessor-flow"};
    if (seed / 2 % 2)
      inTurn = {"packing", "predecessor"};
    for (const std::vector<std::string> &methods :
         std::vector<std::vector<std::string>>{{"leftmost", "reorder"},
                                               {"predecessor", "local-search"},
                                               {"packing", "matheuristic"},
                                               {"johnson", "offsets"},
                                               inTurn})
      expectAgrees(problem, periodicWith(methods, 1), optimum, /*exact=*/false);
    expectAgrees(problem, {.effort = 2}, optimum, /*exact=*/false);
    Result result = cantFail(solve(problem, {.effort = 2}));
    possible += optimum.has_value();
    matched += result.schedule && result.objective == reference.best;
    refuted += result.status == Status::Infeasible;
    ASSERT_FALSE(HasFailure()) << "seed " << seed << ": " << show(problem);
  }
  EXPECT_GT(matched, 0.95 * possible);
  EXPECT_GT(refuted, 30);
}

/// The degeneracy that `methods` reach themselves, or `never`. No methods are
/// the default ones.
static int64_t reachedBy(const Problem &problem,
                         std::vector<std::string> methods, int64_t effort) {
  Result result =
      cantFail(solve(problem, periodicWith(std::move(methods), effort)));
  return result.schedule && result.solver == "periodic" ? result.objective
                                                        : never;
}

TEST(Periodic, EachMethodFindsSchedules) {
  struct Case {
    std::vector<std::string> methods;
    int64_t utilization;
  };
  for (const auto &[methods, utilization] :
       std::vector<Case>{{{"leftmost"}, 96},
                         {{"leftmost", "local-search"}, 98},
                         {{"predecessor"}, 94},
                         {{"predecessor", "local-search"}, 96},
                         {{"reorder"}, 94},
                         {{"local-search"}, 96},
                         {{"packing"}, 100},
                         {{"packing", "leftmost"}, 100},
                         {{"packing", "predecessor"}, 100},
                         {{"predecessor-flow"}, 96},
                         {{"predecessor-flow"}, 100},
                         {{"matheuristic"}, 100},
                         {{"incremental"}, 98}}) {
    // A full resource can take the packing many tries.
    int64_t effort = utilization == 100 ? 40 : 10;
    int found = 0;
    for (uint64_t seed = 0; seed < 6; ++seed)
      found += reachedBy(generate(ChainFamily{utilization, 5, 3}, seed),
                         methods, effort) < never;
    EXPECT_GE(found, 5) << join(methods, ",") << " at " << utilization;
  }
}

TEST(Periodic, EachStageLowersTheDegeneracy) {
  auto total = [](int64_t utilization,
                  const std::vector<std::string> &methods) {
    int64_t sum = 0;
    for (uint64_t seed = 0; seed < 4; ++seed) {
      int64_t value = reachedBy(generate(ChainFamily{utilization, 5, 3}, seed),
                                methods, 30);
      EXPECT_LT(value, never) << join(methods, ",") << ", seed " << seed;
      sum += value < never ? value : 0;
    }
    return sum;
  };
  int64_t leftmost = total(90, {"leftmost"});
  // Without its first phase, the other rule is about as bad as this one.
  EXPECT_LT(10 * total(90, {"predecessor"}), leftmost);
  EXPECT_LT(total(90, {"leftmost", "reorder"}), leftmost);
  EXPECT_LT(total(90, {"leftmost", "local-search"}),
            total(90, {"leftmost", "reorder"}));
  EXPECT_LT(total(99, {"predecessor-flow", "matheuristic"}),
            total(99, {"predecessor-flow"}));
}

TEST(Periodic, DefaultFindsWhatItsMethodsFind) {
  for (uint64_t seed : seeds(300)) {
    Problem problem = tinyChains(seed);
    int64_t usual = reachedBy(problem, {}, 10);
    for (const char *method :
         {"packing", "leftmost", "predecessor", "local-search", "matheuristic"})
      ASSERT_LE(usual, reachedBy(problem, {method}, 1))
          << method << ", seed " << seed << ": " << show(problem);
  }
  // Here the effort ends long before annealing has built a schedule.
  for (uint64_t seed : {0, 3, 5}) {
    Problem problem =
        generate(NetworkFamily{NetworkFamily::Shape::Line, true}, seed);
    int64_t packed = reachedBy(problem, {"packing"}, 30);
    ASSERT_LT(packed, never) << seed;
    EXPECT_LE(reachedBy(problem, {}, 30), packed) << seed;
  }
}

TEST(Periodic, JohnsonsRuleIsOptimal) {
  for (uint64_t seed : seeds(500)) {
    Random random(seed);
    Problem problem;
    problem.objective = Objective::DegeneracySum;
    problem.resources = {{"a"}, {"b"}};
    std::array<Time, 2> work = {};
    for (int64_t count = random.between(2, 12); count > 0; --count) {
      problem.chains.push_back({std::to_string(count)});
      for (ResourceId resource : {0, 1}) {
        Time duration = random.between(1, 9);
        work[resource] += duration;
        problem.chains.back().tasks.push_back(problem.tasks.size());
        problem.tasks.push_back({std::to_string(problem.tasks.size()),
                                 duration,
                                 duration,
                                 {Use{resource}}});
      }
    }
    for (Chain &chain : problem.chains)
      chain.period = std::max(work[0], work[1]);
    ASSERT_EQ(cantFail(solve(problem, periodicWith({"johnson"}, 10))).status,
              Status::Optimal)
        << show(problem);
  }
}

TEST(Periodic, OffsetsScatterAndGather) {
  for (uint64_t seed : seeds(6)) {
    Problem problem =
        generate(NetworkFamily{NetworkFamily::Shape::Tree, false, true}, seed);
    if (seed % 2)
      for (Chain &chain : problem.chains)
        std::ranges::reverse(chain.tasks);
    Result result = cantFail(solve(problem, periodicWith({"offsets"}, 1000)));
    ASSERT_TRUE(result.schedule) << seed;
    EXPECT_LE(result.objective, std::ssize(problem.chains) / 20) << seed;
  }
}

TEST(Periodic, FullAndNearlyFullResources) {
  for (uint64_t seed : seeds(3)) {
    EXPECT_TRUE(cantFail(solve(generate(ChainFamily{100, 4, 3}, seed),
                               periodicWith({"packing"}, 1000)))
                    .schedule);
    EXPECT_EQ(cantFail(solve(generate(ChainFamily{85, 4, 3}, seed))).status,
              Status::Optimal);
  }
}

TEST(Periodic, NothingUnrollsTheHyperperiod) {
  Problem problem;
  problem.objective = Objective::DegeneracySum;
  problem.resources = {{"link"}};
  problem.tasks = {{"fast", 2, 2, {Use{0}}},
                   {"slow", 1, 1, {Use{0}}},
                   {"slower", 2, 2, {Use{0}}}};
  problem.chains = {{"f", 4, {0}}, {"s", 4'000'000'000'000, {1, 2}}};
  Result result = cantFail(solve(problem));
  ASSERT_EQ(result.status, Status::Optimal);
  result.schedule->starts[2] = result.schedule->starts[0] + 1'000'000'000'001;
  EXPECT_NE(toString(verify(problem, *result.schedule)).find("overlaps"),
            std::string::npos);
}
