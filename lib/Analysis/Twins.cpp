//===- Twins.cpp - What differs in name alone -----------------------------===//

#include "Analysis/Twins.h"
#include <numeric>

using namespace llvm;
using namespace takt;

static void appendFields(const Task &task, std::vector<int64_t> &numbers) {
  append_values(numbers, task.duration, task.latency,
                task.deadline.value_or(never),
                task.config ? *task.config : never, task.due.value_or(never),
                task.weight, std::ssize(task.regions));
  append_range(numbers, task.regions);
}

/// Everything about a task but its name and its release, as numbers.
static std::vector<int64_t> signature(const Network &network, TaskId id) {
  const Task &task = network.task(id);
  std::vector<int64_t> numbers;
  appendFields(task, numbers);
  SmallVector<std::array<int64_t, 5>> rest;
  for (const Use &use : task.held())
    rest.push_back({-1, use.resource, use.count});
  for (Direction direction : {Direction::Forward, Direction::Backward})
    for (const Arc &arc : network.graph.arcs(id, direction)) {
      const Lag &lag = network.problem.lags[arc.lag];
      rest.push_back({2 * int64_t(direction) + arc.reversed, arc.other,
                      arc.reversed ? *lag.max : *lag.min, lag.distance,
                      lag.transfer});
    }
  sort(rest);
  for (const auto &entry : rest)
    append_range(numbers, entry);
  return numbers;
}

std::vector<std::pair<TaskId, TaskId>> takt::findTwins(const Network &network) {
  std::vector<std::pair<TaskId, TaskId>> twins;
  std::map<std::vector<int64_t>, TaskId> lastAlike;
  std::vector<TaskId> order(network.size());
  std::iota(order.begin(), order.end(), 0);
  std::ranges::stable_sort(
      order, {}, [&](TaskId task) { return network.task(task).release; });
  for (TaskId task : order) {
    if (const Task &own = network.task(task);
        own.duration == 0 || (own.uses.empty() && own.regions.empty()))
      continue;
    auto [last, isNew] = lastAlike.try_emplace(signature(network, task), task);
    if (!isNew)
      twins.emplace_back(std::exchange(last->second, task), task);
  }
  return twins;
}

std::vector<int64_t> takt::fingerprint(const Problem &problem) {
  std::vector<int64_t> numbers = {
      int64_t(problem.objective), problem.alpha.numerator,
      problem.alpha.denominator,  std::ssize(problem.resources),
      std::ssize(problem.tasks),  std::ssize(problem.lags)};
  for (const Resource &resource : problem.resources) {
    append_values(numbers, resource.capacity,
                  resource.changeovers ? std::ssize(*resource.changeovers)
                                       : -1);
    for (auto [configs, cycles] : resource.changeovers.value_or(Changeovers()))
      append_values(numbers, configs.first, configs.second, cycles);
    numbers.push_back(resource.loadUses ? std::ssize(*resource.loadUses) : -1);
    for (const Use &use : resource.loadUses.value_or(SmallVector<Use, 1>()))
      append_values(numbers, use.resource, use.count);
  }
  for (const Task &task : problem.tasks) {
    appendFields(task, numbers);
    append_values(numbers, task.release, std::ssize(task.uses));
    for (const Use &use : task.uses)
      append_values(numbers, use.resource, use.count);
  }
  for (const Lag &lag : problem.lags)
    append_values(numbers, lag.from, lag.to, lag.min.value_or(never),
                  lag.max.value_or(never), lag.distance, lag.transfer);
  for (const Chain &chain : problem.chains) {
    append_values(numbers, chain.period, std::ssize(chain.tasks));
    append_range(numbers, chain.tasks);
  }
  return numbers;
}
