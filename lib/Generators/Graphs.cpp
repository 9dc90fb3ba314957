//===- Graphs.cpp - Random graphs of tasks --------------------------------===//

#include "Model/Arithmetic.h"
#include "Model/Random.h"
#include "takt/Generators/Generators.h"
#include "llvm/ADT/BitVector.h"
#include <cmath>
#include <set>

using namespace llvm;
using namespace takt;

// The ranges in this file define the families of problems. Changing one changes
// the problem of every seed.

static Task &addTask(Problem &problem, Time duration, ArrayRef<Use> uses) {
  return problem.tasks.emplace_back(
      Task{"t" + std::to_string(problem.tasks.size()), duration, duration,
           SmallVector<Use, 1>(uses)});
}

static std::pair<TaskId, TaskId> anyPair(int64_t tasks, Random &random) {
  auto first = TaskId(random.below(tasks)),
       second = TaskId(random.below(tasks - 1));
  second += second >= first;
  return std::minmax(first, second);
}

/// Adds relative deadlines, each between the two ends of a path of delays.
static void addBackwardEdges(Problem &problem, int64_t count, Random &random) {
  // A deadline exceeds its path by up to this factor of the path's length, so
  // some are tight and some loose.
  constexpr double mostSlack = 1.2;
  std::vector<Lag> candidates;
  for (TaskId from = 0; from < problem.tasks.size(); ++from) {
    std::vector<Time> paths(problem.tasks.size(), -never);
    paths[from] = 0;
    for (const Lag &lag : problem.lags)
      raiseTo(paths[lag.to], paths[lag.from] + *lag.min);
    for (auto [to, path] : enumerate(paths))
      if (path > 0)
        candidates.push_back({from, TaskId(to), {}, path});
  }
  random.shuffle(candidates);
  for (Lag lag : ArrayRef(candidates).take_front(count)) {
    lag.max =
        std::llround(double(*lag.max) * (1 + mostSlack * random.fraction()));
    problem.lags.push_back(lag);
  }
}

Problem takt::generate(const DelayFamily &family, uint64_t seed) {
  constexpr Time longestDelay = 16;
  Random random(seed);
  Problem problem;
  for (int64_t index = 0; index < family.processors; ++index)
    problem.resources.push_back({"p" + std::to_string(index)});
  int64_t forward =
      std::min(family.forward < 0 ? 3 * family.tasks / 2 : family.forward,
               family.tasks * (family.tasks - 1) / 2);
  std::set<std::pair<TaskId, TaskId>> edges;
  while (std::ssize(edges) < forward)
    edges.insert(anyPair(family.tasks, random));
  std::vector<Time> shortest(family.tasks, longestDelay);
  for (auto [from, to] : edges) {
    problem.lags.push_back({from, to, random.between(1, longestDelay)});
    lowerTo(shortest[from], *problem.lags.back().min);
  }
  for (Time most : shortest) {
    Time duration = random.between(1, most);
    addTask(problem, duration,
            Use{ResourceId(random.below(family.processors))});
  }
  addBackwardEdges(problem,
                   family.backward < 0 ? family.tasks / 2 : family.backward,
                   random);
  return problem;
}

Problem takt::generate(const ParallelFamily &family, uint64_t seed) {
  Random random(seed);
  Problem problem;
  problem.resources = {{"pe", family.processors}};
  for (TaskId to = 0; to < family.tasks; ++to) {
    Task &task = addTask(problem, random.between(1, family.longest), Use{0});
    if (family.delta > 0) {
      task.release = random.between(1, family.delta);
      task.latency += random.between(1, family.delta);
    }
    for (TaskId from = 0; from < to; ++from)
      if (random.between(1, 100) <= family.density)
        problem.lags.push_back({from, to, problem.tasks[from].duration});
  }
  return problem;
}

Problem takt::generate(const TwoProcessorFamily &family, uint64_t seed) {
  constexpr Time longest = 50;
  Random random(seed);
  Problem problem;
  problem.resources = {{"a"}, {"b"}};
  const std::pair<int64_t, SmallVector<Use>> kinds[] = {
      {family.first, {Use{0}}},
      {family.second, {Use{1}}},
      {family.both, {Use{0}, Use{1}}}};
  Time work = 0;
  for (const auto &[count, uses] : kinds)
    for (int64_t index = 0; index < count; ++index)
      work += addTask(problem, random.between(1, longest), uses).duration *
              std::ssize(uses);
  // The spread is in percent of the mean work of a processor.
  Time latestRelease =
      work * family.spread / (100 * std::ssize(problem.resources));
  for (Task &task : problem.tasks)
    task.release = random.between(0, latestRelease);
  return problem;
}

/// Adds arcs until `family.strength` percent of all pairs are ordered. For each
/// task, returns those that must come before it.
static std::vector<BitVector> drawOrder(const LateWorkFamily &family,
                                        Random &random) {
  std::vector<BitVector> before(family.tasks, BitVector(family.tasks));
  int64_t wanted = family.tasks * (family.tasks - 1) / 2 *
                   std::min<int64_t>(family.strength, 100) / 100;
  for (int64_t ordered = 0; ordered < wanted;) {
    auto [from, to] = anyPair(family.tasks, random);
    if (before[to][from])
      continue;
    ordered = 0;
    for (auto [task, set] : enumerate(before)) {
      if (task == to || set[to])
        (set |= before[from]).set(from);
      ordered += set.count();
    }
  }
  return before;
}

/// Close to a standard normal number: the sum of twelve uniform ones has
/// variance 1. The standard library's distribution differs between machines.
static double drawNormal(Random &random) {
  constexpr int terms = 12;
  double sum = -terms / 2.0;
  for (int count = 0; count < terms; ++count)
    sum += random.fraction();
  return sum;
}

Problem takt::generate(const LateWorkFamily &family, uint64_t seed) {
  // Durations, transfers and weights take ten values each.
  constexpr int64_t numValues = 10;
  // A due date is normal around the earliest finish plus some slack, which a
  // task gets where several paths join, and hands on along a single arc. The
  // variance is the square of that slack over `varianceDivisor`.
  constexpr Time joinSlack = 5;
  constexpr double varianceDivisor = 10;
  Random random(seed);
  Problem problem;
  problem.objective = Objective::LateWork;
  problem.resources = {{"pe", family.processors}};
  std::vector<BitVector> before = drawOrder(family, random);
  std::vector<Time> finish(family.tasks), mean(family.tasks);
  for (TaskId to = 0; to < family.tasks; ++to) {
    Task &task = addTask(
        problem, family.duration + random.between(0, numValues - 1), Use{0});
    task.weight = random.between(1, numValues);
    BitVector direct = before[to];
    for (unsigned from : before[to].set_bits())
      direct.reset(before[from]);
    for (unsigned from : direct.set_bits()) {
      problem.lags.push_back(
          {from,
           to,
           problem.tasks[from].duration,
           {},
           0,
           family.transfer + random.between(0, numValues - 1)});
      raiseTo(finish[to], finish[from]);
    }
    finish[to] += task.duration;
    mean[to] = direct.count() == 1
                   ? mean[direct.find_first()] + task.duration
                   : finish[to] + (direct.any() ? joinSlack : 0);
    task.due = mean[to] +
               std::llround(drawNormal(random) * double(mean[to] - finish[to]) /
                            std::sqrt(varianceDivisor));
  }
  return problem;
}

Problem takt::generate(const RegionFamily &family, uint64_t seed) {
  // The range of the latencies of floating-point units.
  constexpr Time shortest = 4, longest = 30;
  Random random(seed);
  Problem problem;
  std::vector<Time> latencies;
  Changeovers table;
  for (ConfigId to = 0; to < family.configs; ++to) {
    problem.configs.push_back("u" + std::to_string(to));
    latencies.push_back(random.between(shortest, longest));
    for (ConfigId from = 0; from < family.configs; ++from)
      if (from != to)
        table[{from, to}] = family.load;
  }
  problem.resources = {{"port"}};
  SmallVector<ResourceId, 2> regions;
  for (int64_t index = 0; index < family.regions; ++index) {
    regions.push_back(problem.resources.size());
    problem.resources.push_back(
        {"r" + std::to_string(index), 1, table, SmallVector<Use, 1>{Use{0}}});
  }
  auto nearBefore = [&](TaskId task, int64_t least) {
    return TaskId(task -
                  random.between(least, std::min<int64_t>(task, family.reach)));
  };
  for (TaskId to = 0; to < family.tasks; ++to) {
    Task &task = addTask(problem, 1, {});
    task.config = random.below(family.configs);
    task.latency = latencies[*task.config];
    task.regions = regions;
    for (int64_t count = to ? random.between(1, 2) : 0; count > 0; --count) {
      TaskId from = nearBefore(to, 1);
      problem.lags.push_back({from, to, problem.tasks[from].latency});
    }
  }
  for (int64_t count = 0; count < family.carried && family.tasks > 0; ++count) {
    problem.objective = Objective::Interval;
    auto from = TaskId(random.below(family.tasks));
    problem.lags.push_back(
        {from, nearBefore(from, 0), problem.tasks[from].latency, {}, 1});
  }
  return problem;
}
