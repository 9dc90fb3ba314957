//===- Pinning.cpp - A fixed region for each config -----------------------===//

#include "Solvers/List/Pinning.h"

using namespace llvm;
using namespace takt;

namespace {
/// What a pinning, or the beginning of one, costs in each interval.
struct Candidate {
  struct Share {
    size_t numConfigs = 0;
    Time work = 0;
    /// The loads, which count only if there are several configs.
    Time loading = 0;
  };

  std::pair<Time, Time> cost() const;

  Pinning pinning;
  SmallVector<Share, 4> shares;
};
} // namespace

/// The estimated interval if the loads queue, and then the busiest region.
std::pair<Time, Time> Candidate::cost() const {
  Time loading = 0, busiest = 0;
  for (const Share &share : shares) {
    Time own = share.numConfigs > 1 ? share.loading : 0;
    loading += own;
    raiseTo(busiest, share.work + own);
  }
  return {std::max(loading, busiest), busiest};
}

/// Each way to add `config`, whose tasks hold a region for `work` cycles.
static std::vector<Candidate> extend(const Network &network,
                                     ArrayRef<Candidate> candidates,
                                     ConfigId config, Time work) {
  std::vector<Candidate> longer;
  for (const Candidate &candidate : candidates)
    for (auto [index, region] : enumerate(network.regions)) {
      // Like regions are filled in order.
      if (!region.mayHold(config) ||
          (region.twin && candidate.shares[*region.twin].numConfigs == 0))
        continue;
      Candidate &next = longer.emplace_back(candidate);
      next.pinning[config] = region.resource;
      Candidate::Share &share = next.shares[index];
      ++share.numConfigs;
      share.work += work;
      share.loading += region.cheapestInto(region.slotOf(config));
    }
  return longer;
}

std::vector<Pinning> takt::proposePinnings(const Network &network,
                                           size_t most) {
  const Problem &problem = network.problem;
  std::vector<Pinning> pinnings;
  for (const RegionTable &region : network.regions)
    if (!region.twin)
      pinnings.emplace_back(problem.configs.size(), region.resource);

  std::map<ConfigId, Time> workOf;
  for (const Task &task : problem.tasks)
    if (task.config && !task.regions.empty())
      workOf[*task.config] += task.duration;
  std::vector<Candidate> candidates = {
      {Pinning(problem.configs.size(), network.regions.front().resource),
       SmallVector<Candidate::Share, 4>(network.regions.size())}};
  for (auto [config, work] : workOf) {
    candidates = extend(network, candidates, config, work);
    std::ranges::stable_sort(candidates, {}, &Candidate::cost);
    candidates.resize(std::min(candidates.size(), most));
  }
  for (Candidate &candidate : candidates)
    if (!is_contained(pinnings, candidate.pinning))
      pinnings.push_back(std::move(candidate.pinning));
  return pinnings;
}

Problem takt::pin(const Problem &problem, const Pinning &pinning) {
  Problem pinned = problem;
  for (Resource &resource : pinned.resources)
    resource.loadUses.reset();
  for (Task &task : pinned.tasks) {
    if (task.regions.empty())
      continue;
    bool follows =
        task.config && is_contained(task.regions, pinning[*task.config]);
    task.uses.push_back(
        {follows ? pinning[*task.config] : task.regions.front()});
    task.regions.clear();
  }
  return pinned;
}
