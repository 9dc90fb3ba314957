//===- RandomProblem.cpp - Small problems that mix every feature ----------===//

#include "RandomProblem.h"

#include "Model/Random.h"
#include "takt/Formats/Formats.h"

#include "llvm/Support/raw_ostream.h"

using namespace llvm;
using namespace takt;

namespace {
class Generator {
public:
  Generator(uint64_t seed, Objective objective) : random(seed) {
    problem.objective = objective;
  }
  Problem run(int mostTasks);
  Problem runWithRegions(int mostTasks);

private:
  /// Zero for about half of all problems.
  double rate(double usual) { return random.chance(0.5) ? usual : 0; }
  void addResource();
  void addTask();
  void addLag();
  Resource drawRegion(ArrayRef<ResourceId> ports);
  void moveIntoRegions(Task &task, ArrayRef<ResourceId> ids);

  Random random;
  Problem problem;
  Time longest = random.between(1, 4);
  double regions = rate(0.6), wide = rate(0.3), extraUses = rate(0.4);
  double empty = rate(0.15), pipelined = rate(0.7), twins = rate(0.3);
  double releases = rate(0.3), deadlines = rate(0.2), maxima = rate(0.35);
  double backward = rate(0.2), odd = rate(0.5), transfers = rate(0.7);
  /// Drawn only for problems with regions, which keeps the others as they are.
  double pinned = 0, blank = 0, markers = 0;
};
} // namespace

void Generator::addResource() {
  Resource resource = {"r" + std::to_string(problem.resources.size())};
  if (random.chance(regions)) {
    problem.configs = {"a", "b", "c"};
    Changeovers &table = resource.changeovers.emplace();
    Time least = random.between(0, 3), most = least + random.between(0, 6);
    for (ConfigId from = 0; from < 3; ++from)
      for (ConfigId to = 0; to < 3; ++to)
        if (from != to)
          table[{from, to}] = random.between(least, most);
  } else {
    resource.capacity = random.between(1, 3);
  }
  problem.resources.push_back(std::move(resource));
}

void Generator::addTask() {
  Task task;
  task.duration = random.chance(empty) ? 0 : random.between(1, longest);
  task.latency =
      random.chance(pipelined) ? random.between(0, 5) : task.duration;
  ResourceId main = random.below(problem.resources.size());
  for (auto [id, resource] : enumerate(problem.resources)) {
    if (!random.chance(id == main ? 0.95 : extraUses))
      continue;
    int64_t count =
        random.chance(wide) ? random.between(1, resource.capacity) : 1;
    task.uses.push_back({ResourceId(id), count + random.chance(0.002)});
    if (resource.changeovers && random.chance(0.9))
      task.config = random.below(3);
  }
  if (random.chance(releases))
    task.release = random.between(0, 6);
  if (random.chance(deadlines))
    task.deadline = random.between(2, 16);
  if (problem.objective == Objective::LateWork && random.chance(0.8)) {
    task.due = random.between(0, 8);
    task.weight = random.between(0, 5);
  }
  if (!problem.tasks.empty() && random.chance(twins))
    task = problem.tasks.back();
  task.name = "t" + std::to_string(problem.tasks.size());
  problem.tasks.push_back(std::move(task));
}

void Generator::addLag() {
  Lag lag = {TaskId(random.below(problem.tasks.size())),
             TaskId(random.below(problem.tasks.size()))};
  bool loop = problem.objective == Objective::Interval;
  if (loop && random.chance(0.4))
    lag.distance = random.between(1, 2);
  else if (lag.from > lag.to)
    std::swap(lag.from, lag.to);
  else if (lag.from == lag.to && random.chance(0.97))
    return;
  const Task &from = problem.tasks[lag.from];
  lag.min = random.chance(odd) ? random.between(-3, 5) : from.latency;
  if (random.chance(maxima))
    lag.max = *lag.min + random.between(0, 6);
  if (lag.max && random.chance(0.3))
    lag.min.reset();
  if (random.chance(backward))
    lag = {lag.to, lag.from, -random.between(0, 8), {}, lag.distance};

  int64_t shared = 0;
  for (const Use &use : problem.tasks[lag.from].held())
    shared += use.count * problem.tasks[lag.to].demand(use.resource);
  if (shared == 1 && lag.min && random.chance(transfers))
    lag.transfer = random.between(1, 5);
  problem.lags.push_back(lag);
}

Problem Generator::run(int mostTasks) {
  for (int64_t count = random.between(1, 2 + random.chance(0.3)); count > 0;
       --count)
    addResource();
  int64_t numTasks = random.chance(0.9)
                         ? random.between((mostTasks + 1) / 2, mostTasks)
                         : random.between(0, 2);
  for (int64_t count = 0; count < numTasks; ++count)
    addTask();
  for (int64_t count = random.between(0, numTasks * 3 / 2); count > 0; --count)
    addLag();
  return problem;
}

static constexpr ConfigId numRegionConfigs = 4;

Resource Generator::drawRegion(ArrayRef<ResourceId> ports) {
  Resource region = {"", 1, Changeovers(), SmallVector<Use, 1>()};
  for (ResourceId port : ports)
    if (random.chance(port == ports.back() ? 0.85 : 0.25))
      region.loadUses->push_back(
          {port, random.between(1, problem.resources[port].capacity)});
  // Loops are slow to search, interval by interval.
  Time most =
      problem.objective == Objective::Interval || random.chance(0.7) ? 5 : 40;
  bool pairwise = random.chance(0.5);
  for (ConfigId to = 0; to < numRegionConfigs; ++to) {
    Time usual = random.between(1, most);
    for (ConfigId from = 0; from < numRegionConfigs; ++from)
      if (from != to)
        (*region.changeovers)[{from, to}] =
            pairwise ? random.between(0, most) : usual;
  }
  return region;
}

void Generator::moveIntoRegions(Task &task, ArrayRef<ResourceId> ids) {
  if (random.chance(0.75))
    task.uses.clear();
  for (ResourceId region : ids)
    if (!random.chance(pinned))
      task.regions.push_back(region);
  if (task.regions.empty())
    task.regions.push_back(random.pick(ids));
  bool inChangeovers = any_of(task.uses, [&](Use use) {
    return problem.resources[use.resource].changeovers.has_value();
  });
  if (!inChangeovers)
    task.config = random.below(numRegionConfigs);
  if (!inChangeovers && random.chance(blank))
    task.config.reset();
  if (problem.objective == Objective::Interval) {
    task.duration = std::max<Time>(task.duration, 1);
  } else if (random.chance(markers)) {
    task.duration = task.latency = task.release = 0;
    if (random.chance(0.25))
      task.deadline = 0;
  }
}

Problem Generator::runWithRegions(int mostTasks) {
  pinned = rate(0.5);
  blank = rate(0.2);
  markers = rate(0.4);
  regions /= 4;
  addResource();
  problem.resources.push_back({"port", random.chance(0.8) ? 1 : 2});
  for (int64_t count = random.between(mostTasks - 1, mostTasks); count > 0;
       --count)
    addTask();

  problem.configs = {"a", "b", "c", "d"};
  SmallVector<ResourceId> ports = {1}, ids;
  if (!problem.resources.front().changeovers)
    ports.insert(ports.begin(), 0);
  Resource region = drawRegion(ports);
  for (int64_t count = 2 + random.chance(0.35); count > 0; --count) {
    if (random.chance(0.3))
      region = drawRegion(ports);
    ids.push_back(problem.resources.size());
    region.name = "region" + std::to_string(ids.size());
    problem.resources.push_back(region);
  }
  for (auto [id, task] : enumerate(problem.tasks)) {
    if (id > 0 && random.chance(twins / 2))
      task = problem.tasks[id - 1];
    else if (random.chance(0.88))
      moveIntoRegions(task, ids);
    task.name = "t" + std::to_string(id);
  }
  for (int64_t count = random.between(0, mostTasks * 3 / 2); count > 0; --count)
    addLag();
  return problem;
}

Problem test::randomRegionProblem(uint64_t seed, Objective objective,
                                  int mostTasks) {
  return Generator(seed, objective).runWithRegions(mostTasks);
}

Problem test::randomProblem(uint64_t seed, Objective objective, int mostTasks) {
  return Generator(seed, objective).run(mostTasks);
}

std::string test::show(const Problem &problem) {
  std::string text;
  raw_string_ostream os(text);
  writeProblem(problem, os);
  return text;
}
