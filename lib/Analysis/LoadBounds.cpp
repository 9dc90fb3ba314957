//===- LoadBounds.cpp - Lower bounds from regions -------------------------===//

#include "Analysis/LoadBounds.h"

#include "Analysis/Bounds.h"
#include "Analysis/RegionOrder.h"

#include "llvm/ADT/BitVector.h"

#include <queue>
#include <set>

using namespace llvm;
using namespace takt;

namespace {
/// What limits the loads that are under way at one time.
struct Port {
  /// For each of the network's regions, the instances that a load holds.
  SmallVector<int64_t> demands;
  int64_t capacity;
  /// The tasks that hold it too.
  ArrayRef<Holder> holders = {};
};

/// Finds the least work that loads give a port, by A*, as if tasks took no
/// time. It is then best to run every task as soon as its config is there, and
/// to load only what a task is waiting for.
class LoadSearch {
public:
  LoadSearch(const Network &network, const Port &port, Budget &budget);
  /// If the budget ends first, it returns a lower bound on that work.
  Time run();

  /// After `run`, a lower bound on the work before each task can start.
  std::vector<Time> workBefore;

private:
  /// What a region holds before its first config, which is free.
  static constexpr unsigned anything = ~0U;
  /// The tasks that have run, and the slot in each region.
  using State = std::pair<BitVector, SmallVector<unsigned, 4>>;
  struct Reached {
    State state;
    Time work;
    /// Another has the same content, and has run as much for no more work.
    bool isBeaten = false;
  };
  struct Node {
    Time estimate;
    Time work;
    unsigned state;

    /// Of equal estimates, the one nearest to the end is the greatest.
    bool operator<(const Node &other) const {
      return std::tie(other.estimate, work, state) <
             std::tie(estimate, other.work, other.state);
    }
  };

  bool isLoaded(const State &state, TaskId id) const;
  SmallVector<TaskId> runAll(State &state);
  Time leastRemaining(const State &state) const;
  void reach(State state, Time work);
  void expand(State state, Time work);

  const Network &network;
  const Port &port;
  Budget &budget;
  /// With the time of the cheapest series of loads between two slots.
  std::vector<RegionTable> regions;
  std::vector<unsigned> regionAt;
  std::vector<TaskId> order;
  std::vector<SmallVector<TaskId, 2>> before;
  /// For each config, the least work to load it anywhere.
  std::vector<Time> cheapest;

  std::vector<Reached> states;
  /// For each content of the regions, the states that are not beaten.
  std::map<SmallVector<unsigned, 4>, std::vector<unsigned>> statesWith;
  std::priority_queue<Node> open;
};
} // namespace

/// For each config, the least work that a load of it gives `port`.
static std::vector<Time> cheapestLoads(const Network &network,
                                       const Port &port) {
  std::vector<Time> cheapest(network.problem.configs.size(), never);
  for (auto [region, demand] : zip_equal(network.regions, port.demands))
    for (auto [slot, config] : enumerate(region.configs))
      lowerTo(cheapest[config], demand * region.cheapestInto(slot));
  return cheapest;
}

/// The sum of all `costs` but the `spared` largest.
static Time sumOfLeast(MutableArrayRef<Time> costs, size_t spared) {
  sort(costs);
  return sum_of(costs.drop_back(std::min(spared, costs.size())), Time(0));
}

/// The slots that a schedule may pass through where the search sees no need to.
/// A config whose only task must run here is no such slot: it is loaded exactly
/// once, and the search loads it too.
static SmallVector<size_t> findDetours(const Network &network,
                                       const RegionTable &region) {
  SmallVector<size_t> choices(region.configs.size()), slots;
  for (TaskId id : region.tasks)
    if (const Task &task = network.task(id); task.config)
      choices[region.slotOf(*task.config)] += task.regions.size();
  for (auto [slot, count] : enumerate(choices))
    if (count > 1 || network.period.repeats())
      slots.push_back(slot);
  return slots;
}

LoadSearch::LoadSearch(const Network &network, const Port &port, Budget &budget)
    : workBefore(network.size(), never), network(network), port(port),
      budget(budget), regions(network.regions),
      regionAt(network.problem.resources.size()), order(sortByOrder(network)),
      before(network.size()), cheapest(cheapestLoads(network, port)) {
  for (auto [index, region] : enumerate(regions)) {
    regionAt[region.resource] = index;
    region.allowDetours(findDetours(network, region), std::plus<>());
  }
  for (TaskId id : order)
    for (const Arc &arc : network.graph.successors(id))
      if (keepsOrder(network, id, arc))
        before[arc.other].push_back(id);
}

bool LoadSearch::isLoaded(const State &state, TaskId id) const {
  const Task &task = network.task(id);
  return !task.config || task.regions.empty() ||
         any_of(task.regions, [&](ResourceId resource) {
           unsigned slot = state.second[regionAt[resource]];
           return slot != anything &&
                  regions[regionAt[resource]].configs[slot] == task.config;
         });
}

/// Returns the tasks that wait for nothing but their config.
SmallVector<TaskId> LoadSearch::runAll(State &state) {
  budget.spend(4 * int64_t(network.size()) + 100);
  SmallVector<TaskId> waiting;
  BitVector &done = state.first;
  for (TaskId id : order) {
    if (done[id] ||
        !all_of(before[id], [&](TaskId other) { return done[other]; }))
      continue;
    if (isLoaded(state, id))
      done.set(id);
    else
      waiting.push_back(id);
  }
  return waiting;
}

/// Each config that is needed and not there takes a load, or an unused region.
Time LoadSearch::leastRemaining(const State &state) const {
  BitVector missing(cheapest.size());
  for (int id = state.first.find_first_unset(); id >= 0;
       id = state.first.find_next_unset(id))
    if (!isLoaded(state, id))
      missing.set(*network.task(id).config);
  SmallVector<Time> costs;
  for (unsigned config : missing.set_bits())
    costs.push_back(cheapest[config]);
  return sumOfLeast(costs, count(state.second, anything));
}

void LoadSearch::reach(State state, Time work) {
  runAll(state);
  // It does not matter which of two like regions holds what.
  for (size_t last = 0; last < regions.size(); ++last)
    for (size_t at = last; regions[at].twin; at = *regions[at].twin)
      if (state.second[at] < state.second[*regions[at].twin])
        std::swap(state.second[at], state.second[*regions[at].twin]);
  std::vector<unsigned> &rivals = statesWith[state.second];
  budget.spend(std::ssize(rivals) * (4 + std::ssize(state.first.getData())));
  auto covers = [](const BitVector &more, const BitVector &less) {
    return !less.test(more);
  };
  if (any_of(rivals, [&](unsigned rival) {
        return states[rival].work <= work &&
               covers(states[rival].state.first, state.first);
      }))
    return;
  std::erase_if(rivals, [&](unsigned rival) {
    return states[rival].isBeaten =
               work <= states[rival].work &&
               covers(state.first, states[rival].state.first);
  });
  rivals.push_back(states.size());
  open.push({work + leastRemaining(state), work, rivals.back()});
  states.push_back({std::move(state), work});
}

void LoadSearch::expand(State state, Time work) {
  std::set<std::pair<unsigned, unsigned>> moves;
  for (TaskId id : runAll(state))
    for (ResourceId resource : network.task(id).regions)
      moves.emplace(regionAt[resource], regions[regionAt[resource]].slotOf(
                                            *network.task(id).config));
  for (auto [index, slot] : moves) {
    State next = state;
    unsigned old = std::exchange(next.second[index], slot);
    Time cycles = old == anything ? 0 : regions[index].loadTime(old, slot);
    reach(std::move(next), work + port.demands[index] * cycles);
  }
}

Time LoadSearch::run() {
  State first = {BitVector(network.size()), {}};
  for (const RegionTable &region : regions) {
    std::optional<TaskId> opener = findOpener(network, region);
    first.second.push_back(opener ? region.slotOf(*network.task(*opener).config)
                                  : anything);
    if (opener)
      first.first.set(*opener);
  }
  reach(std::move(first), 0);
  Time bound = 0;
  while (true) {
    Node node = open.top();
    raiseTo(bound, node.estimate);
    const Reached &next = states[node.state];
    if (next.state.first.all() || budget.exhausted())
      break;
    open.pop();
    if (next.isBeaten)
      continue;
    for (unsigned id : next.state.first.set_bits())
      lowerTo(workBefore[id], next.work);
    expand(next.state, next.work);
  }
  // Any task may yet run in a state that is still open, or in one after it.
  Time leastOpen = never;
  for (; !open.empty(); open.pop())
    lowerTo(leastOpen, open.top().work);
  for (Time &work : workBefore)
    lowerTo(work, leastOpen);
  return bound;
}

/// The resources for which loads compete, and the regions themselves.
static std::vector<Port> findPorts(const Network &network) {
  const Problem &problem = network.problem;
  size_t numRegions = network.regions.size();
  std::map<ResourceId, SmallVector<int64_t>> demandsOf;
  for (auto [index, region] : enumerate(network.regions))
    for (const Use &use : *problem.resources[region.resource].loadUses)
      demandsOf.try_emplace(use.resource, numRegions).first->second[index] =
          use.count;
  std::vector<Port> ports;
  for (auto &[resource, demands] : demandsOf) {
    Port port = {demands, problem.resources[resource].capacity};
    if (unsigned pool = network.poolOf[resource]; pool != Network::noPool)
      port.holders = network.pools[pool].holders;
    if (sum_of(demands) > port.capacity || !port.holders.empty())
      ports.push_back(std::move(port));
  }
  if (none_of(ports, [](const Port &port) {
        return port.capacity == 1 && !is_contained(port.demands, 0);
      }))
    ports.push_back({SmallVector<int64_t>(numRegions, 1), int64_t(numRegions)});
  return ports;
}

std::vector<Pool> takt::regionPools(const Network &network) {
  // Each takes a pass over all tasks, and real devices have few.
  constexpr size_t mostPools = 16;
  std::set<SmallVector<ResourceId, 2>> sets;
  for (const Task &task : network.problem.tasks)
    if (!task.regions.empty() && sets.size() < mostPools) {
      SmallVector<ResourceId, 2> set = task.regions;
      sort(set);
      sets.insert(set);
    }
  std::vector<Pool> pools;
  for (const auto &set : sets) {
    Pool pool;
    pool.capacity = std::ssize(set);
    for (auto [id, task] : enumerate(network.problem.tasks))
      if (task.duration > 0 && !task.regions.empty() &&
          all_of(task.regions, [&](ResourceId region) {
            return is_contained(set, region);
          })) {
        pool.holders.push_back({TaskId(id), 1});
        pool.unitDurations &= task.duration == 1;
      }
    if (!pool.holders.empty())
      pools.push_back(std::move(pool));
  }
  return pools;
}

static SmallVector<Job> jobsOf(const Network &network,
                               ArrayRef<Holder> holders) {
  SmallVector<Job> jobs;
  for (auto [id, demand] : holders) {
    Time duration = network.task(id).duration;
    jobs.push_back(
        {network.head[id], duration * demand, network.tail[id] - duration});
  }
  return jobs;
}

Time takt::countLoads(Network &network, Budget &budget) {
  Time bound = 0;
  for (const Pool &pool : regionPools(network)) {
    SmallVector<Job> jobs = jobsOf(network, pool.holders);
    raiseTo(bound, preemptiveBound(jobs, pool.capacity));
  }
  // A load comes after some task has drained, and before another one starts.
  Job loads = {never, 0, never};
  for (auto [id, task] : enumerate(network.problem.tasks))
    if (task.config && !task.regions.empty()) {
      lowerTo(loads.release, network.head[id] + task.drain());
      lowerTo(loads.delivery, network.tail[id]);
    }
  if (loads.release == never)
    return bound;
  std::vector<Port> ports = findPorts(network);
  for (auto [index, port] : enumerate(ports)) {
    Budget share = budget.slice(1.0 / double(ports.size() - index));
    LoadSearch search(network, port, share);
    loads.energy = search.run();
    for (auto [head, work] : zip_equal(network.head, search.workBefore))
      if (work > 0)
        raiseTo(head, loads.release + ceilDiv(work, port.capacity));
    if (!network.propagate())
      return never;
    SmallVector<Job> jobs = jobsOf(network, port.holders);
    if (loads.energy > 0)
      jobs.push_back(loads);
    raiseTo(bound, preemptiveBound(jobs, port.capacity));
  }
  return bound;
}

static Time workOf(const Network &network, ArrayRef<Holder> holders) {
  Time work = 0;
  for (auto [id, demand] : holders)
    work += demand * network.task(id).duration;
  return work;
}

/// With more configs than regions, all but one region may keep their configs.
/// Every other config is loaded in each interval, and one region has at least
/// its share of them.
Time takt::regionIntervalBound(const Network &network) {
  Time bound = 1;
  for (const Pool &pool : regionPools(network))
    raiseTo(bound, ceilDiv(workOf(network, pool.holders), pool.capacity));
  std::map<ConfigId, Time> leastStay;
  for (const RegionTable &region : network.regions) {
    SmallVector<Time> loads;
    for (size_t slot = 0; slot < region.configs.size(); ++slot)
      loads.push_back(region.cheapestInto(slot));
    for (TaskId id : region.tasks) {
      const Task &task = network.task(id);
      raiseTo(bound, task.duration);
      if (task.config)
        lowerTo(leastStay.try_emplace(*task.config, never).first->second,
                loads[region.slotOf(*task.config)] + task.drain());
    }
  }
  size_t numRegions = network.regions.size();
  if (leastStay.size() <= numRegions)
    return bound;
  auto stays = to_vector(make_second_range(leastStay));
  raiseTo(bound, sumOfLeast(stays, stays.size() -
                                       divideCeil(stays.size(), numRegions)));
  for (const Port &port : findPorts(network)) {
    std::vector<Time> costs = cheapestLoads(network, port);
    std::erase(costs, never);
    raiseTo(bound, ceilDiv(sumOfLeast(costs, numRegions - 1) +
                               workOf(network, port.holders),
                           port.capacity));
  }
  return bound;
}
