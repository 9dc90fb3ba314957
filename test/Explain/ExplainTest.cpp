//===- ExplainTest.cpp - Conflicts are minimal, and mends are least -------===//

#include "takt/Solvers/Explain.h"
#include "Exhaustive.h"
#include "Model/Random.h"
#include "RandomProblem.h"
#include "Seeds.h"
#include <gtest/gtest.h>

using namespace llvm;
using namespace takt;
using namespace takt::test;

static void expectMinimal(const Problem &problem, const Conflict &conflict) {
  EXPECT_TRUE(conflict.minimal);
  EXPECT_FALSE(exhaustiveOptimum(restrictTo(problem, conflict)));
  SmallVector<ResourceId> crossed;
  for (LagId lag : conflict.lags)
    if (problem.lags[lag].transfer)
      crossed.push_back(problem.transferResource(problem.lags[lag]));
  for (ResourceId resource : crossed)
    EXPECT_TRUE(is_contained(conflict.resources, resource));
  for (auto parts : {&Conflict::tasks, &Conflict::lags, &Conflict::resources})
    for (unsigned part : conflict.*parts) {
      if (parts == &Conflict::resources && is_contained(crossed, part))
        continue;
      Conflict less = conflict;
      std::erase(less.*parts, part);
      EXPECT_TRUE(exhaustiveOptimum(restrictTo(problem, less)));
    }
}

static bool worksWith(Problem problem, const Mend &mend, int64_t value) {
  switch (mend.kind) {
  case Mend::Kind::RaiseMax:
    problem.lags[mend.index].max = value;
    break;
  case Mend::Kind::LowerMin:
    problem.lags[mend.index].min = value;
    break;
  case Mend::Kind::RaiseDeadline:
    problem.tasks[mend.index].deadline = value;
    break;
  case Mend::Kind::LowerRelease:
    problem.tasks[mend.index].release = value;
    break;
  case Mend::Kind::RaiseCapacity:
    problem.resources[mend.index].capacity = value;
    break;
  }
  return exhaustiveOptimum(problem).has_value();
}

static void checkConflictsAndMends(Problem (*make)(uint64_t, Objective, int)) {
  int numMends = 0;
  for (uint64_t seed : seeds(2000)) {
    Problem problem = seed % 8 ? make(seed, Objective::Makespan, 5)
                               : make(seed, Objective::Interval, 3);
    Result result = cantFail(solve(problem));
    if (result.status != Status::Infeasible)
      continue;
    expectMinimal(problem, result.conflict);
    for (const Mend &mend : findMends(problem, result.conflict, {})) {
      if (!mend.sufficient)
        continue;
      ++numMends;
      EXPECT_TRUE(worksWith(problem, mend, mend.to));
      EXPECT_FALSE(
          worksWith(problem, mend, mend.to + (mend.to > mend.from ? -1 : 1)));
    }
    ASSERT_FALSE(testing::Test::HasFailure())
        << "seed " << seed << ": " << show(problem);
  }
  EXPECT_GT(numMends, 200);
}

TEST(Explain, ConflictsAndMends) { checkConflictsAndMends(randomProblem); }
TEST(Explain, ConflictsAndMendsWithRegions) {
  checkConflictsAndMends(randomRegionProblem);
}

/// Else a conflict could blame a part that the whole problem puts right.
TEST(Explain, PartsOfAProblemWithRegionsAreNoHarder) {
  for (uint64_t seed : seeds(1500)) {
    Problem problem = randomRegionProblem(seed, Objective::Makespan, 5);
    Result whole = cantFail(solve(problem));
    if (!whole.schedule)
      continue;
    Random random(seed);
    auto mostOf = [&](size_t count) {
      std::vector<unsigned> kept;
      copy_if(seq<unsigned>(count), std::back_inserter(kept),
              [&](unsigned) { return random.chance(0.85); });
      return kept;
    };
    Conflict some = {mostOf(problem.tasks.size()), mostOf(problem.lags.size()),
                     mostOf(problem.resources.size())};
    Result part = cantFail(solve(restrictTo(problem, some)));
    ASSERT_TRUE(part.schedule && part.objective <= whole.objective)
        << "seed " << seed << ": " << show(problem);
  }
}
