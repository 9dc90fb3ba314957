//===- Bounds.cpp - Lower bounds from resources ---------------------------===//

#include "Analysis/Bounds.h"

#include <queue>

using namespace llvm;
using namespace takt;

Time takt::preemptiveBound(MutableArrayRef<Job> jobs, int64_t capacity) {
  if (jobs.empty())
    return -never;
  std::ranges::sort(jobs, {}, &Job::release);
  // Time runs in units of one instance for one cycle.
  using Waiting = std::pair<Time, int64_t>;
  std::priority_queue<Waiting, SmallVector<Waiting, 64>> waiting;
  Time now = jobs.front().release * capacity, bound = -never;
  auto workUntil = [&](Time until) {
    while (!waiting.empty() && now < until) {
      auto [delivery, energy] = waiting.top();
      waiting.pop();
      int64_t done = std::min(energy, until - now);
      now += done;
      if (done < energy)
        waiting.emplace(delivery, energy - done);
      else
        raiseTo(bound, ceilDiv(now, capacity) + delivery);
    }
    now = until;
  };
  for (const Job &job : jobs) {
    workUntil(job.release * capacity);
    waiting.emplace(job.delivery, job.energy);
  }
  workUntil(2 * never);
  return bound;
}

namespace {
/// The least time that a region spends on its configs if it loads each once.
struct Tour {
  /// With a load for every config, and a drain after every one.
  Time closed = 0;
  /// The most that is saved when the tour need not return to its start.
  Time dearestLoad = 0;
  Time longestDrain = 0;
};
} // namespace

static Tour configTour(const Network &network, const Pool &pool) {
  const Resource &resource = network.problem.resources[pool.resource];
  Tour tour;
  for (ConfigId config : pool.configs) {
    Time load = never, drain = never;
    for (ConfigId from : pool.configs)
      if (from != config)
        lowerTo(load, resource.changeover(from, config));
    for (Holder holder : pool.holders)
      if (const Task &task = network.task(holder.task); task.config == config) {
        tour.closed += task.duration;
        lowerTo(drain, task.drain() - task.duration);
      }
    tour.closed += load + drain;
    raiseTo(tour.dearestLoad, load);
    raiseTo(tour.longestDrain, drain);
  }
  return tour;
}

static Time poolBound(const Network &network, const Pool &pool) {
  SmallVector<Job, 64> jobs;
  Time firstRelease = never, leastDelivery = never;
  for (Holder holder : pool.holders) {
    Time duration = network.task(holder.task).duration;
    jobs.push_back({network.head[holder.task], duration * holder.demand,
                    network.tail[holder.task] - duration});
    lowerTo(firstRelease, jobs.back().release);
    lowerTo(leastDelivery, jobs.back().delivery);
  }
  Time bound = preemptiveBound(jobs, pool.capacity);
  if (!pool.configs.empty()) {
    Tour tour = configTour(network, pool);
    raiseTo(bound, firstRelease + tour.closed - tour.dearestLoad -
                       tour.longestDrain + leastDelivery);
  }
  return bound;
}

Time takt::makespanBound(const Network &network) {
  Time bound = network.criticalPath();
  for (const Pool &pool : network.pools)
    raiseTo(bound, poolBound(network, pool));
  return bound;
}

int64_t takt::objectiveBound(const Network &network) {
  if (network.problem.objective != Objective::LateWork)
    return makespanBound(network);
  int64_t sum = 0;
  for (auto [task, head] : zip_equal(network.problem.tasks, network.head))
    sum += task.lateWork(head);
  return sum;
}

/// A lower bound on the interval. By the pigeonhole principle, some instance
/// serves `k + 1` of the `k * capacity + 1` longest holds.
static Time packingBound(const Network &network, const Pool &pool) {
  std::vector<Time> holds;
  for (Holder holder : pool.holders)
    holds.insert(holds.end(), holder.demand,
                 network.task(holder.task).duration);
  std::ranges::sort(holds, std::greater<>());
  std::vector<Time> sums = {0};
  for (Time duration : holds)
    sums.push_back(sums.back() + duration);
  Time bound = ceilDiv(sums.back(), pool.capacity);
  for (size_t k = 0; k * pool.capacity < holds.size(); ++k)
    raiseTo(bound, sums[k * pool.capacity + 1] - sums[k * pool.capacity - k]);
  return bound;
}

Time takt::resourceIntervalBound(const Network &network) {
  Time bound = 1;
  for (const Task &task : network.problem.tasks)
    if (!task.held().empty())
      raiseTo(bound, task.duration);
  for (const Pool &pool : network.pools) {
    raiseTo(bound, packingBound(network, pool));
    raiseTo(bound, configTour(network, pool).closed);
  }
  return bound;
}

/// The earliest start of `task`, or its least tail, that one pool allows.
static Time workBound(const Network &network, const Distances &distances,
                      const Pool &pool, TaskId task, Direction direction) {
  SmallVector<Job, 64> jobs;
  for (auto [other, demand] : pool.holders) {
    bool before = direction == Direction::Forward;
    Time gap = before ? distances(other, task) : distances(task, other);
    if (gap < 0)
      continue;
    Time duration = network.task(other).duration;
    if (before)
      jobs.push_back({network.head[other], duration * demand, gap - duration});
    else
      jobs.push_back({gap, duration * demand, network.tail[other] - duration});
  }
  return preemptiveBound(jobs, pool.capacity);
}

bool takt::tightenWindows(Network &network, const Distances &distances,
                          Budget &budget) {
  for (Direction direction : {Direction::Forward, Direction::Backward}) {
    std::vector<Time> &labels =
        direction == Direction::Forward ? network.head : network.tail;
    // A task's bound uses those of tasks with smaller labels, so they go first.
    std::vector<TaskId> order = network.graph.topologicalOrder().vec();
    stable_sort(order,
                [&](TaskId a, TaskId b) { return labels[a] < labels[b]; });
    for (TaskId task : order) {
      if (budget.exhausted())
        break;
      for (const Pool &pool : network.pools) {
        budget.spend(4 * int64_t(pool.holders.size()));
        raiseTo(labels[task],
                workBound(network, distances, pool, task, direction));
        // If any schedule exists, one ends by the horizon. So there is none.
        if (labels[task] > network.horizon)
          return false;
      }
      for (const Arc &arc : network.graph.arcs(task, direction))
        raiseTo(labels[arc.other], labels[task] + arc.weight);
    }
  }
  return network.propagate();
}
