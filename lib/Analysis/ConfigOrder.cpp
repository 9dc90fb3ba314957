//===- ConfigOrder.cpp - What the lags ask of changeovers -----------------===//

#include "Analysis/ConfigOrder.h"

using namespace llvm;
using namespace takt;

bool ConfigOrder::suits(const Network &network, const Pool &pool) {
  // The work grows with the square of the configs, and real devices have few.
  constexpr size_t mostConfigs = 16;
  // So that the cost of a phase for each task and config cannot overflow.
  constexpr Time longest = 4'000'000'000;
  if (pool.configs.empty() || pool.configs.size() > mostConfigs ||
      !network.regions.empty())
    return false;
  const Resource &resource = network.problem.resources[pool.resource];
  return all_of(make_second_range(*resource.changeovers),
                [](Time cycles) { return cycles <= longest; }) &&
         all_of(pool.holders, [&](Holder holder) {
           return network.task(holder.task).drain() <= longest;
         });
}

static LagGraph orderingGraph(const Network &network, const Pool &pool,
                              ConfigOrder::Lags lags) {
  // A lag orders its tasks if it lets them be reversed by no more than this.
  Time slack = 0;
  if (lags == ConfigOrder::Lags::CarriedAndTight) {
    slack = never;
    for (ConfigId from : pool.configs)
      for (ConfigId to : pool.configs)
        if (from != to)
          lowerTo(slack, network.problem.resources[pool.resource].changeover(
                             from, to));
  }
  Problem order;
  order.tasks.resize(network.size());
  for (const Lag &lag : network.problem.lags) {
    if (lag.min && *lag.min >= -slack &&
        (lag.distance == 0 || lags != ConfigOrder::Lags::Local))
      order.lags.push_back({lag.from, lag.to, 0, {}, lag.distance});
    if (lag.max && *lag.max <= slack && lag.distance == 0)
      order.lags.push_back({lag.to, lag.from, 0});
  }
  return LagGraph(order, Period::exactly(1));
}

ConfigOrder::ConfigOrder(const Network &network, const Pool &pool, Lags lags)
    : configOf(network.size(), noConfig),
      leastDrain(pool.configs.size(), never),
      graph(orderingGraph(network, pool, lags)), costs(numConfigs()) {
  for (Holder holder : pool.holders) {
    const Task &task = network.task(holder.task);
    if (!task.config)
      continue;
    unsigned config = find(pool.configs, *task.config) - pool.configs.begin();
    configOf[holder.task] = config;
    lowerTo(leastDrain[config], task.drain() - task.duration);
    work += task.duration;
  }
  const Resource &resource = network.problem.resources[pool.resource];
  for (auto [row, from, drain] : zip_equal(costs, pool.configs, leastDrain))
    for (ConfigId to : pool.configs)
      row.push_back(from == to ? 0 : drain + resource.changeover(from, to));
  for (unsigned via = 0; via < numConfigs(); ++via)
    for (std::vector<Time> &row : costs)
      for (unsigned to = 0; to < numConfigs(); ++to)
        lowerTo(row[to], row[via] + costs[via][to]);
}

Time ConfigOrder::entryCost(unsigned to) const {
  Time least = never;
  for (unsigned from = 0; from < numConfigs(); ++from)
    if (from != to)
      lowerTo(least, cost(from, to));
  return least;
}

/// For each config and phase, how many phases later that config is next loaded.
/// Empty if a config is never loaded.
static std::vector<std::vector<int64_t>> waitsIn(const ConfigSequence &sequence,
                                                 unsigned numConfigs) {
  std::vector<std::vector<int64_t>> waits;
  size_t length = sequence.size();
  for (unsigned config = 0; config < numConfigs; ++config) {
    if (!is_contained(sequence, config))
      return {};
    std::vector<int64_t> &row = waits.emplace_back(length);
    // Backwards and twice round, since the next load may be in the next lap.
    for (size_t phase = 2 * length; phase-- > 0;)
      row[phase % length] = sequence[phase % length] == config
                                ? 0
                                : row[(phase + 1) % length] + 1;
  }
  return waits;
}

std::optional<std::vector<int64_t>>
ConfigOrder::assignPhases(const ConfigSequence &sequence,
                          Budget &budget) const {
  // A sweep follows a path up to its next carried lag. With too few phases the
  // sweeps never end, and else few such lags in a row push a task on.
  constexpr unsigned mostSweeps = 24;
  std::vector<std::vector<int64_t>> waits = waitsIn(sequence, numConfigs());
  if (waits.empty())
    return std::nullopt;
  int64_t length = std::ssize(sequence);
  std::vector<int64_t> phases(graph.size());
  auto settle = [&](TaskId task) {
    int64_t phase = phases[task];
    budget.spend(4 + 2 * std::ssize(graph.predecessors(task)));
    for (const Arc &arc : graph.predecessors(task))
      raiseTo(phase, phases[arc.other] + arc.weight * length);
    if (configOf[task] != noConfig)
      phase += waits[configOf[task]][phase % length];
    return raiseTo(phases[task], phase);
  };
  for (unsigned index = 0; index < graph.numComponents(); ++index)
    for (unsigned sweeps = 0; count_if(graph.component(index), settle) > 0;)
      if (++sweeps > mostSweeps)
        return std::nullopt;
  return phases;
}
