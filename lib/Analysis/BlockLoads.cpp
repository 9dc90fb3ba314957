//===- BlockLoads.cpp - The cheapest loads of one iteration ---------------===//

#include "Analysis/BlockLoads.h"

#include "llvm/ADT/DenseMap.h"

#include <queue>

using namespace llvm;
using namespace takt;

static constexpr unsigned noConfig = ConfigOrder::noConfig;

/// The end of a phase.
struct BlockLoads::State {
  BitVector done;
  unsigned config;
  Time cost = 0;
  size_t parent = 0;
};

BlockLoads::BlockLoads(const Network &network, const Pool &pool)
    : order(network, pool, ConfigOrder::Lags::Local),
      configured(network.size()) {
  const LagGraph &graph = order.graph;
  size_t numConfigs = order.numConfigs();
  pathCosts.resize(graph.numComponents() * numConfigs);
  for (unsigned index = graph.numComponents(); index-- > 0;) {
    MutableArrayRef<Time> costs(&pathCosts[index * numConfigs], numConfigs);
    unsigned own = noConfig;
    for (TaskId task : graph.component(index)) {
      for (const Arc &arc : graph.successors(task))
        for (auto [config, cost] : enumerate(costs))
          raiseTo(
              cost,
              pathCosts[graph.componentOf(arc.other) * numConfigs + config]);
      if (order.configOf[task] == noConfig)
        continue;
      own = order.configOf[task];
      configured.set(task);
    }
    if (own != noConfig)
      for (auto [config, cost] : enumerate(costs))
        cost = order.cost(config, own) + costs[own];
  }
}

Time BlockLoads::leastDelivery(const Network &network) const {
  Time least = never;
  for (TaskId task : configured.set_bits())
    lowerTo(least, network.tail[task] - network.task(task).duration);
  return least;
}

Time BlockLoads::makespanBound(const Network &network, Time cost) const {
  if (cost == never)
    return never;
  Time firstStart = never;
  for (TaskId task : configured.set_bits())
    lowerTo(firstStart, network.head[task]);
  return firstStart + order.work + cost + leastDelivery(network);
}

BitVector BlockLoads::advance(BitVector done, unsigned config,
                              const BitVector *barred) const {
  const LagGraph &graph = order.graph;
  for (unsigned index = 0; index < graph.numComponents(); ++index) {
    auto mayRun = [&](TaskId task) {
      if (done[task])
        return true;
      if (configured[task] &&
          (order.configOf[task] != config || (barred && (*barred)[task])))
        return false;
      return all_of(graph.predecessors(task), [&](const Arc &arc) {
        return done[arc.other] || graph.componentOf(arc.other) == index;
      });
    };
    if (all_of(graph.component(index), mayRun))
      for (TaskId task : graph.component(index))
        done.set(task);
  }
  return done;
}

/// The dearest path that is left, or one load of each config that is left.
Time BlockLoads::estimate(const BitVector &done, unsigned config) const {
  Time path = 0, loads = 0;
  SmallVector<bool> counted(order.numConfigs());
  counted[config] = true;
  for (TaskId task : configured.set_bits()) {
    if (done[task])
      continue;
    size_t component = order.graph.componentOf(task);
    raiseTo(path, pathCosts[component * order.numConfigs() + config]);
    if (!std::exchange(counted[order.configOf[task]], true))
      loads += order.entryCost(order.configOf[task]);
  }
  return std::max(path, loads);
}

BlockLoads::Plan BlockLoads::search(State start, Budget &budget) const {
  std::vector<State> states = {std::move(start)};
  // By the estimated total, and then the newest first.
  std::priority_queue<std::pair<Time, size_t>> open;
  open.emplace(0, 0);
  DenseMap<std::pair<BitVector, unsigned>, Time> cheapestTo;
  for (Plan plan; !open.empty();) {
    auto [negatedTotal, index] = open.top();
    open.pop();
    raiseTo(plan.cost, -negatedTotal);
    State state = states[index];
    if (state.done.all()) {
      for (; index > 0; index = states[index].parent)
        plan.sequence.push_back(states[index].config);
      std::ranges::reverse(plan.sequence);
      return plan;
    }
    if (index > 0 && budget.exhausted())
      return plan;
    for (unsigned next = 0; next < order.numConfigs(); ++next) {
      if (next == state.config)
        continue;
      budget.spend(100 + order.sweepWork());
      BitVector done = advance(state.done, next);
      BitVector gained = done;
      if (!gained.reset(state.done).anyCommon(configured))
        continue;
      Time cost = state.config == noConfig
                      ? 0
                      : state.cost + order.cost(state.config, next);
      if (!lowerTo(cheapestTo.try_emplace({done, next}, never).first->second,
                   cost))
        continue;
      open.emplace(-cost - estimate(done, next), states.size());
      states.push_back({std::move(done), next, cost, index});
    }
  }
  return {never};
}

BlockLoads::Plan BlockLoads::cheapest(Budget &budget) const {
  return search({BitVector(configured.size()), noConfig}, budget);
}

BlockLoads::Plan BlockLoads::cheapestAfter(const BitVector &done,
                                           unsigned config,
                                           Budget &budget) const {
  return search({done, config}, budget);
}
