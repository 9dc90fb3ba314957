//===- Mends.cpp - What would make an infeasible problem feasible ---------===//

#include "Solvers/Minimize.h"
#include "takt/Solvers/Explain.h"

using namespace llvm;
using namespace takt;

using Kind = Mend::Kind;

/// The number that a mend changes.
static int64_t &numberIn(Problem &problem, Kind kind, unsigned index) {
  switch (kind) {
  case Kind::RaiseMax:
    return *problem.lags[index].max;
  case Kind::LowerMin:
    return *problem.lags[index].min;
  case Kind::RaiseDeadline:
    return *problem.tasks[index].deadline;
  case Kind::LowerRelease:
    return problem.tasks[index].release;
  case Kind::RaiseCapacity:
    return problem.resources[index].capacity;
  }
  llvm_unreachable("covered switch");
}

static int64_t directionOf(Kind kind) {
  return kind == Kind::LowerMin || kind == Kind::LowerRelease ? -1 : 1;
}

/// The least change from `atLeast` to `atMost` that gives `problem` a schedule,
/// by bisection. A trial that runs out of budget counts as a failure, so the
/// change always works but may not be the least. Nothing if `atMost` fails.
static std::optional<int64_t> leastChange(Problem problem, Kind kind,
                                          unsigned index, int64_t atLeast,
                                          int64_t atMost, Budget &budget) {
  // One hard trial must leave work for the rest of the bisection.
  constexpr double trialShare = 0.25;
  if (problem.objective != Objective::Interval)
    problem.objective = Objective::Makespan;
  int64_t &number = numberIn(problem, kind, index), original = number;
  auto works = [&](int64_t change) {
    number = original + directionOf(kind) * change;
    if (budget.exhausted() || errorToBool(problem.validate()))
      return false;
    Budget share = budget.slice(trialShare);
    share.spend(50 * int64_t(problem.tasks.size() + problem.lags.size()));
    return search(problem, {}, Incumbent::Goal::AnySchedule, share)
        .schedule.has_value();
  };
  if (atLeast > atMost || !works(atMost))
    return std::nullopt;
  // Small changes are the likely ones, so try those first.
  for (int64_t stride = 1; atLeast < atMost;
       stride = std::min(2 * stride, atMost)) {
    int64_t change = atLeast + std::min(stride - 1, (atMost - atLeast) / 2);
    if (works(change))
      atMost = change;
    else
      atLeast = change + 1;
  }
  return atMost;
}

/// The numbers that a mend could change, the most helpful kind first. Each
/// comes with its index within the conflict.
static std::vector<std::pair<Mend, unsigned>>
listCandidates(const Problem &problem, const Conflict &conflict) {
  std::vector<std::pair<Mend, unsigned>> candidates;
  auto add = [&](Kind kind, unsigned index, size_t local,
                 std::optional<int64_t> value) {
    if (value)
      candidates.emplace_back(Mend{kind, index, *value}, local);
  };
  for (auto [local, lag] : enumerate(conflict.lags)) {
    add(Kind::RaiseMax, lag, local, problem.lags[lag].max);
    add(Kind::LowerMin, lag, local, problem.lags[lag].min);
  }
  for (auto [local, id] : enumerate(conflict.tasks)) {
    const Task &task = problem.tasks[id];
    add(Kind::RaiseDeadline, id, local, task.deadline);
    if (task.release > 0)
      add(Kind::LowerRelease, id, local, task.release);
  }
  for (ResourceId id : conflict.resources)
    if (!problem.resources[id].changeovers)
      add(Kind::RaiseCapacity, id, id, problem.resources[id].capacity);
  stable_sort(candidates, [](const auto &a, const auto &b) {
    return a.first.kind < b.first.kind;
  });
  return candidates;
}

/// A change so large that the constraint no longer matters.
static int64_t largestChange(const Problem &problem, const Mend &mend) {
  if (mend.kind == Kind::LowerRelease)
    return mend.from;
  int64_t change = 0;
  if (mend.kind == Kind::RaiseCapacity) {
    for (const Task &task : problem.tasks)
      change += task.demand(mend.index);
    change += loadDemands(problem)[mend.index];
    return std::min(change, limits::capacity) - mend.from;
  }
  Wide span = Network(problem).horizon + 1;
  if (problem.objective == Objective::Interval)
    span *= std::ssize(problem.tasks) + 1;
  return int64_t(
      std::min<Wide>(span + std::abs(mend.from),
                     limits::time - directionOf(mend.kind) * mend.from));
}

std::vector<Mend> takt::findMends(const Problem &problem,
                                  const Conflict &conflict,
                                  const SolveOptions &options,
                                  function_ref<bool(const Mend &)> allowed) {
  // Each candidate costs two bisections, and people read only the first few.
  constexpr size_t mostTried = 12, mostOffered = 3;
  // Of what is left, so the most helpful kinds get the most.
  constexpr double candidateShare = 0.5;
  if (problem.hasChains())
    return {};
  Budget budget = makeBudget(options, Budget::Clock::now());
  Problem part = restrictTo(problem, conflict);
  std::vector<Mend> mends;
  size_t tried = 0, complete = 0;
  for (auto [mend, local] : listCandidates(problem, conflict)) {
    if (allowed && !allowed(mend))
      continue;
    if (++tried > mostTried || complete == mostOffered)
      break;
    Budget share = budget.slice(candidateShare);
    int64_t largest = largestChange(problem, mend);
    std::optional<int64_t> enough =
        leastChange(part, mend.kind, local, 1, largest, share);
    if (!enough)
      continue;
    std::optional<int64_t> forAll =
        leastChange(problem, mend.kind, mend.index, *enough, largest, share);
    mend.to = mend.from + directionOf(mend.kind) * forAll.value_or(*enough);
    mend.sufficient = forAll.has_value();
    complete += mend.sufficient;
    mends.push_back(mend);
  }
  std::ranges::stable_partition(mends, &Mend::sufficient);
  mends.resize(std::min(mends.size(), complete ? complete : mostOffered));
  return mends;
}
