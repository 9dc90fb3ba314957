//===- PairOrders.cpp - Orders the tasks of a cycle of lags in pairs ------===//

#include "Model/Arithmetic.h"
#include "Model/Random.h"
#include "Solvers/List/List.h"

using namespace llvm;
using namespace takt;

namespace {
/// Adds an order for the pair with the least slack, until none is open.
/// It never takes one back.
class PairOrderer {
public:
  PairOrderer(const Network &network, const Distances &distances,
              ArrayRef<TaskId> tasks);

  bool run(Random &random, Budget &budget);
  Time earliestStart(size_t place);

private:
  /// `to` starts at least `gap` after `from`.
  struct Order {
    size_t from, to;
    Time gap;
  };
  using Choice = std::pair<Order, Order>;

  Time &path(size_t from, size_t to) { return paths[from * size + to]; }
  Time slack(Order order) { return -path(order.to, order.from) - order.gap; }
  bool holds(Order order) { return path(order.from, order.to) >= order.gap; }
  void add(Order order);

  size_t size;
  std::vector<Time> paths;
  std::vector<Choice> open;
};
} // namespace

PairOrderer::PairOrderer(const Network &network, const Distances &distances,
                         ArrayRef<TaskId> tasks)
    : size(tasks.size()) {
  for (auto [a, first] : enumerate(tasks))
    for (auto [b, second] : enumerate(tasks)) {
      paths.push_back(distances(first, second));
      if (std::optional<Time> gap =
              a < b ? network.problem.exclusionGap(first, second)
                    : std::nullopt)
        open.push_back({{a, b, *gap},
                        {b, a, *network.problem.exclusionGap(second, first)}});
    }
}

void PairOrderer::add(Order order) {
  for (size_t from = 0; from < size; ++from)
    for (size_t to = 0; to < size; ++to)
      raiseTo(path(from, to),
              path(from, order.from) + order.gap + path(order.to, to));
}

bool PairOrderer::run(Random &random, Budget &budget) {
  // The order with more slack is usually right; the other makes tries differ.
  constexpr double tightChance = 0.2;
  while (!budget.exhausted()) {
    budget.spend(int64_t(2 * size * size));
    std::erase_if(open, [&](const Choice &choice) {
      return holds(choice.first) || holds(choice.second);
    });
    if (open.empty())
      return true;
    auto [roomy, tight] = std::ranges::min(open, {}, [&](const Choice &choice) {
      return std::min(slack(choice.first), slack(choice.second));
    });
    if (slack(roomy) < slack(tight))
      std::swap(roomy, tight);
    if (slack(roomy) < 0)
      return false;
    add(slack(tight) >= 0 && random.chance(tightChance) ? tight : roomy);
  }
  return false;
}

Time PairOrderer::earliestStart(size_t place) {
  Time start = 0;
  for (size_t from = 0; from < size; ++from)
    raiseTo(start, path(from, place));
  return start;
}

std::vector<Time> takt::orderPairs(const Network &network,
                                   const Distances &distances, Budget &budget) {
  // A component that fails this often is left to an exact solver.
  constexpr int mostTries = 32;
  Random random(0);
  std::vector<Time> pattern(network.size());
  for (unsigned component = 0; component < network.graph.numComponents();
       ++component) {
    ArrayRef<TaskId> tasks = network.graph.component(component);
    for (int tries = 0;; ++tries) {
      if (tries == mostTries || budget.exhausted())
        return {};
      PairOrderer orderer(network, distances, tasks);
      if (!orderer.run(random, budget))
        continue;
      for (auto [place, task] : enumerate(tasks))
        pattern[task] = orderer.earliestStart(place);
      break;
    }
  }
  return pattern;
}
