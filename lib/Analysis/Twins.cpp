//===- Twins.cpp - Tasks that can swap places -----------------------------===//

#include "Analysis/Twins.h"

using namespace llvm;
using namespace takt;

/// Everything about a task but its name, as numbers.
static std::vector<int64_t> signature(const Network &network, TaskId id) {
  const Task &task = network.task(id);
  std::vector<int64_t> numbers = {task.duration,
                                  task.latency,
                                  task.release,
                                  task.deadline.value_or(never),
                                  task.config ? *task.config : never,
                                  task.due.value_or(never),
                                  task.weight};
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
  for (TaskId task = 0; task < network.size(); ++task) {
    if (network.task(task).held().empty())
      continue;
    auto [last, isNew] = lastAlike.try_emplace(signature(network, task), task);
    if (!isNew)
      twins.emplace_back(std::exchange(last->second, task), task);
  }
  return twins;
}
