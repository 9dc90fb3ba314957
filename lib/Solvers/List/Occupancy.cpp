//===- Occupancy.cpp - The resources of a partial schedule ----------------===//

#include "Solvers/List/Occupancy.h"

using namespace llvm;
using namespace takt;

Occupancy::Occupancy(const Network &network, Budget &budget)
    : network(network), budget(budget), placed(network.size()),
      partial(network.size(), network.period.low) {
  Timeline empty(network.period.low);
  for (const Pool &pool : network.pools)
    pools.push_back(
        {std::vector<Timeline>(pool.namesInstances ? pool.capacity : 1, empty),
         std::vector<Timeline>(pool.configs.size(), empty)});
}

/// The starts on `instance` that transfers to and from placed tasks allow.
std::pair<Time, Time> Occupancy::transferWindow(TaskId task,
                                                Instance instance) const {
  Time earliest = 0, latest = never;
  for (Direction direction : {Direction::Backward, Direction::Forward})
    for (const Arc &arc : network.graph.arcs(task, direction)) {
      const Lag &lag = network.problem.lags[arc.lag];
      if (!lag.transfer || arc.reversed || !placed[arc.other])
        continue;
      std::optional<unsigned> held =
          partial.instanceOf(arc.other, instance.resource);
      if (!held || *held == instance.index)
        continue;
      Time gap = *lag.min + lag.transfer - lag.distance * partial.interval;
      if (direction == Direction::Backward)
        raiseTo(earliest, partial.starts[arc.other] + gap);
      else
        lowerTo(latest, partial.starts[arc.other] - gap);
    }
  return {earliest, latest};
}

/// Every instance with its first fit, the earliest first.
Occupancy::Fits Occupancy::fitInstances(TaskId task, unsigned pool,
                                        Time from) const {
  Fits fits;
  for (auto [index, lane] : enumerate(pools[pool].lanes)) {
    auto [earliest, latest] =
        transferWindow(task, {network.pools[pool].resource, unsigned(index)});
    Time fit = lane.firstFit(std::max(from, earliest),
                             network.task(task).duration, 0, budget);
    fits.emplace_back(fit <= latest ? fit : never, index);
  }
  sort(fits);
  return fits;
}

Time Occupancy::fitConfig(TaskId id, unsigned pool, Time from) const {
  const Task &task = network.task(id);
  const Resource &resource =
      network.problem.resources[network.pools[pool].resource];
  for (auto [other, loaded] :
       zip_equal(network.pools[pool].configs, pools[pool].loaded)) {
    if (!task.config || other == *task.config)
      continue;
    Time before = resource.changeover(other, *task.config);
    Time after = task.drain() + resource.changeover(*task.config, other);
    Time fit = loaded.firstFit(from - before, before + after, 0, budget);
    if (fit == never)
      return never;
    from = fit + before;
  }
  return from;
}

Time Occupancy::fitPool(TaskId task, const Use &use, Time from) const {
  unsigned index = network.poolOf[use.resource];
  if (index == Network::noPool)
    return from;
  const Pool &pool = network.pools[index];
  if (pool.namesInstances)
    return fitInstances(task, index, from)[use.count - 1].first;
  from = fitConfig(task, index, from);
  if (from == never)
    return never;
  return pools[index].lanes.front().firstFit(from, network.task(task).duration,
                                             pool.capacity - use.count, budget);
}

Time Occupancy::firstFit(TaskId task, Time from) const {
  // After a whole turn, a circle has nothing new to offer.
  Time giveUp = never;
  for (unsigned round = 0;; ++round) {
    Time start = from;
    for (const Use &use : network.task(task).held()) {
      start = fitPool(task, use, start);
      if (start >= giveUp)
        return never;
    }
    if (start == from)
      return start;
    from = start;
    if (round == 0 && partial.interval)
      giveUp = from + partial.interval;
  }
}

Time Occupancy::firstSnugFit(TaskId task, Time from) const {
  Time best = never;
  for (const Use &use : network.task(task).held()) {
    unsigned index = network.poolOf[use.resource];
    if (index == Network::noPool || network.pools[index].unitDurations)
      continue;
    for (const Timeline &lane : pools[index].lanes)
      lowerTo(best, firstFit(task, lane.nextFall(from)));
  }
  return best == never ? firstFit(task, from) : best;
}

void Occupancy::account(TaskId id, int64_t sign) {
  const Task &task = network.task(id);
  Time start = partial.starts[id];
  for (Instance instance : partial.instances[id])
    pools[network.poolOf[instance.resource]].lanes[instance.index].add(
        start, task.duration, sign);
  for (const Use &use : task.held()) {
    unsigned index = network.poolOf[use.resource];
    if (index == Network::noPool || network.pools[index].namesInstances)
      continue;
    pools[index].lanes.front().add(start, task.duration, sign * use.count);
    for (auto [config, loaded] :
         zip_equal(network.pools[index].configs, pools[index].loaded))
      if (config == task.config)
        loaded.add(start, task.drain(), sign);
    budget.spend(30);
  }
  placed[id] = sign > 0;
}

void Occupancy::place(TaskId task, Time start) {
  partial.starts[task] = start;
  for (const Use &use : network.task(task).held()) {
    unsigned index = network.poolOf[use.resource];
    if (index == Network::noPool || !network.pools[index].namesInstances)
      continue;
    Fits fits = fitInstances(task, index, start);
    for (int64_t copy = 0; copy < use.count; ++copy)
      partial.instances[task].push_back({use.resource, fits[copy].second});
  }
  account(task, 1);
}

void Occupancy::remove(TaskId task) {
  account(task, -1);
  partial.instances[task].clear();
}

void Occupancy::reserveConfigStretches() {
  for (auto [pool, state] : zip_equal(network.pools, pools)) {
    const Resource &resource = network.problem.resources[pool.resource];
    size_t count = pool.configs.size();
    SmallVector<Time> lengths(count), loads(count);
    Time spare = partial.interval, at = never;
    for (auto [index, config] : enumerate(pool.configs)) {
      Time drain = 0;
      for (Holder holder : pool.holders)
        if (const Task &task = network.task(holder.task);
            task.config == config) {
          lengths[index] += task.duration;
          raiseTo(drain, task.drain() - task.duration);
          lowerTo(at, network.head[holder.task]);
        }
      lengths[index] += drain;
      loads[index] =
          resource.changeover(config, pool.configs[(index + 1) % count]);
      spare -= lengths[index] + loads[index];
    }
    for (size_t index = 0; index < count && spare >= 0; ++index) {
      Time length = lengths[index] + spare / Time(count);
      state.loaded[index].add(at, length, 1);
      at += length + loads[index];
    }
  }
}
