//===- Cliques.cpp - Tasks that cannot overlap, on any resources ----------===//

#include "Analysis/Cliques.h"
#include "llvm/ADT/BitVector.h"

using namespace llvm;
using namespace takt;

namespace {
class CliqueFinder {
public:
  CliqueFinder(const Network &network, const Distances &distances,
               std::vector<TaskId> tasks);
  std::vector<Pool> run(Budget &budget);

private:
  Time duration(unsigned vertex) const {
    return network.task(tasks[vertex]).duration;
  }
  Time weight(const BitVector &set) const;
  BitVector grow(unsigned seed, Budget &budget) const;

  const Network &network;
  std::vector<TaskId> tasks;
  /// Pairs that cannot overlap, and those of them whose order is still open.
  std::vector<BitVector> apart, open;
};
} // namespace

CliqueFinder::CliqueFinder(const Network &network, const Distances &distances,
                           std::vector<TaskId> holders)
    : network(network), tasks(std::move(holders)),
      apart(tasks.size(), BitVector(tasks.size())), open(apart) {
  for (auto [a, first] : enumerate(tasks))
    for (auto [b, second] : enumerate(ArrayRef(tasks).take_front(a))) {
      bool ordered = distances(first, second) >= duration(a) ||
                     distances(second, first) >= duration(b);
      bool excluded = !ordered && network.problem.exclusionGap(first, second);
      apart[a][b] = apart[b][a] = ordered || excluded;
      open[a][b] = open[b][a] = excluded;
    }
}

Time CliqueFinder::weight(const BitVector &set) const {
  Time sum = 0;
  for (unsigned vertex : set.set_bits())
    sum += duration(vertex);
  return sum;
}

/// Grows a clique of much total duration from `seed`, greedily: each step adds
/// the task that leaves the most work among the remaining candidates.
BitVector CliqueFinder::grow(unsigned seed, Budget &budget) const {
  // A task's own work is a sure gain, and that of the candidates is not.
  constexpr Time ownWeight = 2;
  BitVector clique(tasks.size()), candidates = apart[seed], left;
  for (clique.set(seed); candidates.any();) {
    std::pair<Time, unsigned> best = {0, 0};
    for (unsigned vertex : candidates.set_bits()) {
      (left = candidates) &= apart[vertex];
      raiseTo(best, {weight(left) + ownWeight * duration(vertex), vertex});
    }
    budget.spend(int64_t(candidates.count()) * (5 + candidates.count()));
    clique.set(best.second);
    candidates &= apart[best.second];
  }
  return clique;
}

std::vector<Pool> CliqueFinder::run(Budget &budget) {
  // Each clique adds propagators that run throughout the search.
  constexpr size_t mostCliques = 6;
  // The orders of pairs say nearly all there is to say about fewer tasks.
  constexpr size_t fewestMembers = 4;
  // Lighter cliques rarely bound anything.
  constexpr double leastShareOfPath = 0.7;
  std::vector<BitVector> found;
  BitVector covered(tasks.size());
  for (unsigned seed = 0; seed < tasks.size() && !budget.exhausted(); ++seed)
    if (!covered[seed] && open[seed].any())
      covered |= found.emplace_back(grow(seed, budget));
  std::ranges::stable_sort(found, std::greater<>(),
                           [&](const BitVector &set) { return weight(set); });

  // One that a single resource keeps apart has a propagator already.
  std::vector<Pool> cliques;
  for (const BitVector &set : found) {
    Pool clique = {.holders = {}, .configs = {}};
    for (unsigned vertex : set.set_bits()) {
      clique.holders.push_back({tasks[vertex], 1});
      clique.unitDurations &= duration(vertex) == 1;
    }
    auto isWithin = [&](const Pool &pool) {
      return pool.capacity == 1 && all_of(clique.holders, [&](Holder holder) {
               return network.task(holder.task).demand(pool.resource) > 0;
             });
    };
    if (cliques.size() < mostCliques && set.count() >= fewestMembers &&
        double(weight(set)) >=
            leastShareOfPath * double(network.criticalPath()) &&
        none_of(network.pools, isWithin))
      cliques.push_back(std::move(clique));
  }
  return cliques;
}

std::vector<Pool> takt::findCliques(const Network &network,
                                    const Distances &distances,
                                    Budget &budget) {
  // Growing one clique takes up to cubic time.
  constexpr size_t mostTasks = 200;
  std::vector<int64_t> held(network.size());
  for (const Pool &pool : network.pools)
    for (Holder holder : pool.holders)
      held[holder.task] += holder.demand;
  std::vector<TaskId> tasks;
  for (auto [task, count] : enumerate(held))
    if (count > 0)
      tasks.push_back(task);
  if (network.period.repeats() || tasks.size() > mostTasks ||
      all_of(held, [](int64_t count) { return count < 2; }))
    return {};
  budget.spend(5 * std::ssize(tasks) * std::ssize(tasks));
  return CliqueFinder(network, distances, std::move(tasks)).run(budget);
}
