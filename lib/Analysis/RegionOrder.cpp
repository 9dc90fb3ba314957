//===- RegionOrder.cpp - The order of tasks in regions --------------------===//

#include "Analysis/RegionOrder.h"

#include <numeric>

using namespace llvm;
using namespace takt;

/// Orders the tasks that start in one cycle.
static std::pair<bool, TaskId> rankInCycle(const Network &network, TaskId id) {
  return {network.task(id).duration > 0, id};
}

bool takt::keepsOrder(const Network &network, TaskId from, const Arc &arc) {
  return arc.weight > 0 ||
         (arc.weight == 0 &&
          rankInCycle(network, from) < rankInCycle(network, arc.other));
}

std::vector<TaskId> takt::sortByOrder(const Network &network) {
  std::vector<TaskId> order(network.size());
  std::iota(order.begin(), order.end(), 0);
  std::ranges::sort(order, {}, [&](TaskId id) {
    return std::pair(network.head[id], rankInCycle(network, id));
  });
  return order;
}

std::optional<TaskId> takt::findOpener(const Network &network,
                                       const RegionTable &region) {
  auto configured = make_filter_range(
      region.tasks, [&](TaskId id) { return network.task(id).config; });
  auto opener = find_if(configured, [&](TaskId id) {
    return network.latest[id] == 0 && network.task(id).regions.size() == 1;
  });
  if (opener == configured.end() || any_of(configured, [&](TaskId id) {
        return network.head[id] == 0 && network.task(id).duration == 0 &&
               rankInCycle(network, id) < rankInCycle(network, *opener);
      }))
    return std::nullopt;
  return *opener;
}
