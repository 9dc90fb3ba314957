//===- Network.cpp - A problem as the solvers see it ----------------------===//

#include "Analysis/Network.h"

using namespace llvm;
using namespace takt;

Network::Network(const Problem &problem)
    : problem(problem), graph(problem), regions(findRegions(problem)) {
  findPools();
  computeHorizon();
}

void Network::findPools() {
  std::vector<Pool> all(problem.resources.size());
  std::vector<int64_t> loading = loadDemands(problem), demand = loading;
  for (auto [id, task] : enumerate(problem.tasks))
    for (const Use &use : task.held()) {
      Pool &pool = all[use.resource];
      pool.holders.push_back({TaskId(id), use.count});
      pool.unitDurations &= task.duration == 1;
      demand[use.resource] += use.count;
      if (task.config && problem.resources[use.resource].changeovers &&
          !is_contained(pool.configs, *task.config))
        pool.configs.push_back(*task.config);
    }
  for (const Lag &lag : problem.lags)
    if (lag.transfer)
      all[problem.transferResource(lag)].namesInstances = true;

  poolOf.assign(all.size(), noPool);
  for (auto [id, pool] : enumerate(all)) {
    int64_t capacity = problem.resources[id].capacity;
    if (pool.holders.empty() ||
        (demand[id] <= capacity && !pool.namesInstances))
      continue;
    // Loads vary in length, so they cannot be counted with the tasks.
    pool.namesInstances |= loading[id] > 0;
    pool.resource = id;
    pool.capacity = std::min(capacity, demand[id]);
    // In a loop a hold can wrap round the period. Such holds may need more
    // instances than are ever held at once, so counting is not enough.
    if (problem.objective == Objective::Interval && !pool.unitDurations)
      pool.namesInstances = true;
    pool.namesInstances &= pool.capacity > 1;
    if (pool.configs.size() < 2)
      pool.configs.clear();
    poolOf[id] = pools.size();
    pools.push_back(std::move(pool));
  }
}

/// Bounds the makespan of some optimal schedule. Keep the order of the tasks on
/// every instance, and start each as early as that allows. Each start is then
/// the length of a path that visits no task twice, so the sum of the longest
/// arc out of each task bounds it. In a loop, each task may wait up to a period
/// more.
void Network::computeHorizon() {
  std::vector<Time> reach(size());
  Time release = 0;
  for (auto [id, task] : enumerate(problem.tasks)) {
    raiseTo(release, task.release);
    reach[id] = task.drain();
    for (const Arc &arc : graph.successors(id))
      raiseTo(reach[id], arc.weight + problem.lags[arc.lag].transfer);
  }
  for (const Pool &pool : pools)
    for (Holder holder : pool.holders)
      if (const Task &from = task(holder.task); from.config)
        for (ConfigId to : pool.configs)
          raiseTo(reach[holder.task],
                  from.drain() + problem.resources[pool.resource].changeover(
                                     *from.config, to));
  horizon = release;
  // A path may also visit a load before each task in a region, or lose a cycle
  // to the order of tasks without duration.
  std::vector<Time> loading(regions.empty() ? 0 : size());
  for (const RegionTable &region : regions) {
    Time longest = region.times.empty() ? 0 : *max_element(region.times);
    for (TaskId id : region.tasks)
      raiseTo(loading[id], longest + 1 + period.high);
  }
  for (Time cycles : loading)
    horizon += cycles;
  for (Time cycles : reach)
    horizon += cycles + period.high;
  // The arcs of a range have their least weights, and this must cover all.
  if (period.isRange())
    for (const Lag &lag : problem.lags)
      horizon += lag.distance * (period.high - period.low);
}

bool Network::analyze(Period newPeriod) {
  period = newPeriod;
  if (period.repeats()) {
    graph.setPeriod(period);
    computeHorizon();
  }
  head.resize(size());
  tail.resize(size());
  latest.resize(size());
  bool hasDeadline = false;
  for (auto [id, task] : enumerate(problem.tasks)) {
    for (const Use &use : task.held())
      if (use.count > problem.resources[use.resource].capacity ||
          (period.repeats() && task.duration > period.high))
        return false;
    if (!task.regions.empty() && period.repeats() &&
        task.duration > period.high)
      return false;
    head[id] = task.release;
    tail[id] = task.latency;
    // Negated, so that longest paths apply.
    latest[id] = task.deadline ? task.latency - *task.deadline : -never;
    hasDeadline |= task.deadline.has_value();
  }
  if (hasDeadline && !graph.longestPaths(latest, Direction::Backward))
    return false;
  for (Time &start : latest)
    start = -start;
  return propagate();
}

bool Network::propagate() {
  return graph.longestPaths(head, Direction::Forward) &&
         graph.longestPaths(tail, Direction::Backward) &&
         std::ranges::equal(head, latest, std::less_equal<>());
}

bool Network::endsPath(TaskId id) const {
  return none_of(graph.successors(id), [&](const Arc &arc) {
    return arc.weight > 0 && arc.weight + tail[arc.other] >= tail[id];
  });
}

Time Network::criticalPath() const {
  Time length = 0;
  for (auto [before, after] : zip_equal(head, tail))
    raiseTo(length, before + after);
  return length;
}
