//===- Chains.cpp - Random periodic problems ------------------------------===//
//
// A schedule is made up ("planted") first, and the chains are then drawn along
// it, so every problem has a solution. Periods are numbered by their level,
// from the shortest on.
//
//===----------------------------------------------------------------------===//

#include "Model/Arithmetic.h"
#include "Model/Random.h"
#include "takt/Generators/Generators.h"
#include <set>

using namespace llvm;
using namespace takt;

// These define the families of problems. Changing one changes the problem of
// every seed.

/// The shortest period is 100, 200 or 400.
static constexpr Time basePeriod = 100;
static constexpr unsigned numBasePeriods = 3;
/// Each period is a whole multiple of the one before, as the model demands.
static constexpr int64_t leastFactor = 2, mostFactor = 4;
/// Unless the user gives their numbers.
static constexpr int64_t leastPeriods = 3, mostPeriods = 5;
static constexpr int64_t leastResources = 5, mostResources = 10;
/// The percentage of a free stretch that one period takes. It is low enough to
/// leave room for the longer periods.
static constexpr int64_t leastShare = 10, mostShare = 35;
/// Tasks are so short that at least this many fit the shortest period.
static constexpr int64_t tasksInPeriod = 8;
/// The number of tasks that a chain aims at.
static constexpr int64_t shortestChain = 2, longestChain = 16;

namespace {
/// A task of the planted schedule.
struct Slot {
  unsigned level;
  Time start;
  Time duration;
  auto operator<=>(const Slot &) const = default;
};

class Planter {
public:
  Planter(uint64_t seed, int64_t numPeriods);

  /// A schedule of one resource, filled to that percentage.
  std::vector<Slot> plant(int64_t utilization);
  void addChain(unsigned level, ArrayRef<std::pair<ResourceId, Time>> hops);

  Random random;
  std::vector<Time> periods;
  Problem problem;

private:
  void split(unsigned level, Time begin, Time end, std::vector<Slot> &slots);
};
} // namespace

Planter::Planter(uint64_t seed, int64_t numPeriods)
    : random(seed), periods{basePeriod << random.below(numBasePeriods)} {
  problem.objective = Objective::DegeneracySum;
  for (int64_t count = numPeriods ? numPeriods
                                  : random.between(leastPeriods, mostPeriods);
       count > 1; --count)
    periods.push_back(periods.back() * random.between(leastFactor, mostFactor));
}

/// Fills the free stretch from `begin` to `end`. Tasks of this level take its
/// front. The rest recurs several times within the next longer period, and each
/// of these copies is filled from the next level on.
void Planter::split(unsigned level, Time begin, Time end,
                    std::vector<Slot> &slots) {
  bool last = level + 1 == periods.size();
  Time until = last ? end
                    : begin + (end - begin) *
                                  random.between(leastShare, mostShare) / 100;
  while (begin < until) {
    Time duration = std::min(random.between(1, periods.front() / tasksInPeriod),
                             end - begin);
    slots.push_back({level, std::exchange(begin, begin + duration), duration});
  }
  for (Time shift = 0; !last && shift < periods[level + 1];
       shift += periods[level])
    split(level + 1, begin + shift, end + shift, slots);
}

std::vector<Slot> Planter::plant(int64_t utilization) {
  std::vector<Slot> slots;
  Time origin = random.between(0, periods.front() - 1);
  split(0, origin, origin + periods.front(), slots);
  random.shuffle(slots);
  Time spare =
      periods.back() * (100 - std::min<int64_t>(utilization, 100)) / 100;
  std::erase_if(slots, [&](Slot &slot) {
    slot.start %= periods[slot.level];
    bool dropped = slot.level + 1 == periods.size() && slot.duration <= spare;
    spare -= dropped ? slot.duration : 0;
    return dropped;
  });
  return slots;
}

void Planter::addChain(unsigned level,
                       ArrayRef<std::pair<ResourceId, Time>> hops) {
  Chain chain = {"c" + std::to_string(problem.chains.size()), periods[level]};
  for (auto [resource, duration] : hops) {
    chain.tasks.push_back(problem.tasks.size());
    problem.tasks.push_back({"t" + std::to_string(problem.tasks.size()),
                             duration,
                             duration,
                             {Use{resource}}});
  }
  problem.chains.push_back(std::move(chain));
}

Problem takt::generate(const ChainFamily &family, uint64_t seed) {
  Planter planter(seed, family.periods);
  Random &random = planter.random;
  // The random number keeps equal starts from favouring the first resources.
  std::set<std::tuple<unsigned, Time, uint64_t, ResourceId, Time>> open;
  int64_t count = family.resources
                      ? family.resources
                      : random.between(leastResources, mostResources);
  for (ResourceId resource = 0; resource < count; ++resource) {
    planter.problem.resources.push_back({"link" + std::to_string(resource)});
    for (Slot slot : planter.plant(family.utilization))
      open.emplace(slot.level, slot.start, random.next(), resource,
                   slot.duration);
  }

  // A chain picks tasks that follow one another within one period.
  while (!open.empty()) {
    auto next = open.begin();
    unsigned level = std::get<0>(*next);
    Time period = planter.periods[level], end = std::get<1>(*next) + period;
    int64_t length = random.between(shortestChain, longestChain);
    SmallVector<std::pair<ResourceId, Time>> hops;
    while (std::ssize(hops) < length && next != open.end() &&
           std::get<0>(*next) == level) {
      auto [unused, start, tie, resource, duration] = *next;
      if (start + duration > end)
        break;
      hops.emplace_back(resource, duration);
      open.erase(next);
      next = open.lower_bound(
          {level, start + duration + random.between(0, period / length / 2), 0,
           0, 0});
    }
    planter.addChain(level, hops);
  }
  random.shuffle(planter.problem.chains);
  return std::move(planter.problem);
}

namespace {
/// Switches and endpoints, with a resource for each direction of each link.
struct Topology {
  Topology(NetworkFamily::Shape shape, Problem &problem, Random &random);
  /// The links of a shortest way.
  SmallVector<ResourceId> route(unsigned from, unsigned to) const;

  std::vector<SmallVector<std::pair<unsigned, ResourceId>>> links;
  std::vector<unsigned> endpoints;
};
} // namespace

Topology::Topology(NetworkFamily::Shape shape, Problem &problem,
                   Random &random) {
  using enum NetworkFamily::Shape;
  auto connect = [&](unsigned a, unsigned b) {
    links.resize(std::max<size_t>({links.size(), a + 1, b + 1}));
    for (auto [from, to] : {std::pair(a, b), std::pair(b, a)}) {
      links[from].emplace_back(to, problem.resources.size());
      problem.resources.push_back(
          {std::to_string(from) + "-" + std::to_string(to)});
    }
  };
  // More switches get fewer endpoints each, which keeps the networks small.
  struct Size {
    unsigned switches, endpointsEach;
  };
  constexpr Size star = {1, 5}, bridge = {2, 3}, triangle = {3, 3},
                 lineOrTree = {8, 2};
  auto [switches, endpointsEach] = shape == Star       ? star
                                   : shape == Bridge   ? bridge
                                   : shape == Triangle ? triangle
                                                       : lineOrTree;
  links.resize(switches);
  for (unsigned node = 1; node < switches; ++node)
    connect(shape == Tree ? random.below(node) : node - 1, node);
  if (shape == Triangle)
    connect(0, 2);
  for (unsigned node = 0; node < switches; ++node)
    for (unsigned count = 0; count < endpointsEach; ++count) {
      endpoints.push_back(links.size());
      connect(node, links.size());
    }
}

SmallVector<ResourceId> Topology::route(unsigned from, unsigned to) const {
  std::map<unsigned, SmallVector<ResourceId>> ways = {{from, {}}};
  std::vector<unsigned> reached = {from};
  for (size_t next = 0; next < reached.size(); ++next)
    for (auto [node, link] : links[reached[next]])
      if (ways.try_emplace(node, ways[reached[next]]).second) {
        ways[node].push_back(link);
        reached.push_back(node);
      }
  return ways[to];
}

Problem takt::generate(const NetworkFamily &family, uint64_t seed) {
  // A message whose way is taken is dropped, so more are drawn than can fit.
  constexpr size_t triesPerEndpoint = 2;
  Planter planter(seed, 0);
  Random &random = planter.random;
  Topology topology(family.shape, planter.problem, random);
  // Every link has the same slots, and a message takes one of them all the way.
  std::vector<Slot> slots = planter.plant(100);
  for (Slot slot : slots) {
    std::vector<char> taken(planter.problem.resources.size());
    for (size_t tries =
             family.scatter ? 1 : topology.endpoints.size() * triesPerEndpoint;
         tries > 0; --tries) {
      size_t from =
          family.scatter ? 0 : random.below(topology.endpoints.size());
      size_t to = (from + 1 + random.below(topology.endpoints.size() - 1)) %
                  topology.endpoints.size();
      SmallVector<ResourceId> way =
          topology.route(topology.endpoints[from], topology.endpoints[to]);
      if (any_of(way, [&](ResourceId link) { return taken[link]; }))
        continue;
      SmallVector<std::pair<ResourceId, Time>> hops;
      for (ResourceId link : way) {
        taken[link] = true;
        hops.emplace_back(link, slot.duration);
      }
      planter.addChain(slot.level, hops);
    }
    for (auto [link, isTaken] : enumerate(taken))
      if (family.full && !isTaken)
        planter.addChain(slot.level,
                         std::pair(ResourceId(link), slot.duration));
  }
  return std::move(planter.problem);
}
