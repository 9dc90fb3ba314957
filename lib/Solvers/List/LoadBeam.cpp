//===- LoadBeam.cpp - Chooses what to load, and where ---------------------===//
//
// A beam search over the loads. A *walk* runs every task whose config is there.
// Each *move* then loads one config that a task waits for into one region. Of
// all walks with as many moves, those go on that have done the most for their
// cost.
//
//===----------------------------------------------------------------------===//

#include "Solvers/List/LoadBeam.h"

#include "Analysis/RegionOrder.h"
#include "Model/Random.h"

#include "llvm/ADT/DenseSet.h"
#include "llvm/ADT/IntEqClasses.h"

#include <set>

using namespace llvm;
using namespace takt;

namespace {
/// Tasks that lags of 0 tie together, and that so need their configs at once.
/// Most groups are a single task.
struct Group {
  SmallVector<TaskId, 1> members = {};
  SmallVector<std::pair<unsigned, Time>> successors = {};
  unsigned numPredecessors = 0;
  /// The most changes of config on a path that starts here.
  unsigned depth = 0;
  /// How much nearer to the end a walk is once the group has run.
  double weight = 0;
  Time latest = never;
  uint64_t hash = 0;
};

/// A region in a walk. All times are estimates that ignore other resources.
struct Content {
  std::optional<ConfigId> config = {};
  Time loaded = 0;
  Time free = 0;
  Time drained = 0;
};

/// The beginning of an itinerary.
struct Walk {
  std::vector<unsigned> waitingFor;
  std::vector<Time> start;
  /// The groups that wait for nothing but their configs.
  std::vector<unsigned> ready;
  SmallVector<Content, 4> regions;
  Itinerary visits;
  Time portFree = 0;
  Time loading = 0;
  Time end = 0;
  Time lateness = 0;
  /// The groups that start too late for a deadline.
  unsigned missed = 0;
  double weightDone = 0;
  uint64_t hash = 0;
  double score = 0;
};

class Beam {
public:
  Beam(const Network &network, unsigned pass, Budget &budget);
  std::vector<Itinerary> run();

private:
  /// Runs a group, with its first load in a region.
  using Move = std::pair<unsigned, ResourceId>;

  void findGroups();
  void weighGroups();
  Walk begin();
  bool holds(const Walk &walk, ResourceId region, const Task &task) const {
    return !task.config || walk.regions[regionAt[region]].config == task.config;
  }
  const Task *firstUnloaded(const Walk &walk, unsigned group) const;
  ResourceId chooseRegion(const Walk &walk, const Task &task) const;
  void load(Walk &walk, ResourceId region, ConfigId config) const;
  void runGroup(Walk &walk, unsigned index) const;
  void runAll(Walk &walk) const;
  SmallVector<Move> listMoves(const Walk &walk) const;
  void apply(Walk &walk, Move move);
  double cost(const Walk &walk) const;
  std::vector<Walk> advance(ArrayRef<Walk> walks);

  const Network &network;
  Budget &budget;
  Random random;
  unsigned pass;
  std::vector<unsigned> regionAt, groupOf;
  /// Each comes after its predecessors.
  std::vector<Group> groups;
  /// The regions whose loads hold a resource that has one instance.
  std::vector<char> queues;
};
} // namespace

Beam::Beam(const Network &network, unsigned pass, Budget &budget)
    : network(network), budget(budget), random(pass), pass(pass),
      regionAt(network.problem.resources.size()), groupOf(network.size()),
      queues(regionAt.size()) {
  const std::vector<Resource> &resources = network.problem.resources;
  for (auto [index, region] : enumerate(network.regions)) {
    regionAt[region.resource] = index;
    queues[region.resource] =
        any_of(*resources[region.resource].loadUses, [&](Use use) {
          return 2 * use.count > resources[use.resource].capacity;
        });
  }
  findGroups();
  weighGroups();
  budget.spend(50 * int64_t(network.size() + network.graph.numArcs()));
}

void Beam::findGroups() {
  IntEqClasses tied(network.size());
  for (const Lag &lag : network.problem.lags)
    if (lag.min == 0 && lag.max == 0 && lag.distance == 0)
      tied.join(lag.from, lag.to);
  std::vector<TaskId> order = sortByOrder(network);
  std::map<TaskId, unsigned> indexOf;
  for (TaskId id : order) {
    groupOf[id] =
        indexOf.try_emplace(tied.findLeader(id), indexOf.size()).first->second;
    groups.resize(indexOf.size());
    groups[groupOf[id]].members.push_back(id);
    lowerTo(groups[groupOf[id]].latest, network.latest[id]);
  }
  for (TaskId id : order)
    for (const Arc &arc : network.graph.successors(id))
      if (arc.weight >= 0 && groupOf[id] < groupOf[arc.other]) {
        groups[groupOf[id]].successors.emplace_back(groupOf[arc.other],
                                                    arc.weight);
        ++groups[groupOf[arc.other]].numPredecessors;
      }
}

/// The weights add up to a guess at the time of all loads. Groups with many
/// changes still ahead weigh most, so that the deepest paths move first.
void Beam::weighGroups() {
  std::vector<std::optional<ConfigId>> needs(groups.size());
  double total = 0, deepest = 0;
  for (size_t index = groups.size(); index-- > 0;) {
    Group &group = groups[index];
    std::optional<ConfigId> own;
    for (TaskId id : group.members)
      if (!own && !network.task(id).regions.empty())
        own = network.task(id).config;
    needs[index] = own;
    // A group without a config hands on that of its deepest successor.
    for (unsigned next : make_first_range(group.successors)) {
      bool changes = own && needs[next] && own != needs[next];
      bool deeper = raiseTo(group.depth, groups[next].depth + changes);
      if (!own && (deeper || !needs[index]))
        needs[index] = needs[next];
    }
    group.hash = random.next();
    if (own)
      group.weight = (1 + group.depth) * (pass < 2 ? 1 : 1 + random.fraction());
    total += group.weight;
    raiseTo(deepest, group.depth);
  }
  double sum = 0, count = 0;
  for (const RegionTable &region : network.regions) {
    sum += double(sum_of(region.times, Wide(0)));
    count += double(region.times.size() - region.configs.size());
  }
  double guess = (1 + deepest) * (count > 0 ? sum / count : 1);
  for (Group &group : groups)
    group.weight *= total > 0 ? guess / total : 0;
}

const Task *Beam::firstUnloaded(const Walk &walk, unsigned group) const {
  for (TaskId id : groups[group].members) {
    const Task &task = network.task(id);
    if (!task.regions.empty() && none_of(task.regions, [&](ResourceId region) {
          return holds(walk, region, task);
        }))
      return &task;
  }
  return nullptr;
}

/// The one that is free first, of those that hold its config if any does.
ResourceId Beam::chooseRegion(const Walk &walk, const Task &task) const {
  return std::ranges::min(task.regions, {}, [&](ResourceId region) {
    return std::pair(!holds(walk, region, task),
                     walk.regions[regionAt[region]].free);
  });
}

void Beam::load(Walk &walk, ResourceId region, ConfigId config) const {
  Content &content = walk.regions[regionAt[region]];
  std::optional<ConfigId> old = std::exchange(content.config, config);
  if (!old || old == config)
    return;
  Time cycles = network.problem.resources[region].changeover(*old, config);
  Time begin = std::max(content.drained, content.free);
  if (queues[region] && cycles > 0) {
    raiseTo(begin, walk.portFree);
    walk.portFree = begin + cycles;
  }
  content.loaded = content.free = content.drained = begin + cycles;
  walk.loading += cycles;
}

void Beam::runGroup(Walk &walk, unsigned index) const {
  const Group &group = groups[index];
  Time &start = walk.start[index];
  size_t firstVisit = walk.visits.size();
  for (TaskId id : group.members) {
    const Task &task = network.task(id);
    if (task.regions.empty())
      continue;
    ResourceId region = chooseRegion(walk, task);
    if (task.config)
      load(walk, region, *task.config);
    raiseTo(start, walk.regions[regionAt[region]].loaded);
    walk.visits.push_back({id, region});
  }
  for (Visit visit : drop_begin(walk.visits, firstVisit)) {
    const Task &task = network.task(visit.task);
    Content &content = walk.regions[regionAt[visit.region]];
    content.free = std::max(content.free, start) + task.duration;
    raiseTo(content.drained, start + task.drain());
    raiseTo(walk.end, content.free);
  }
  for (TaskId id : group.members) {
    const Task &task = network.task(id);
    raiseTo(walk.end, start + network.tail[id]);
    if (network.problem.objective == Objective::LateWork)
      walk.lateness += task.lateWork(start);
  }
  walk.missed += start > group.latest;
  walk.weightDone += group.weight;
  walk.hash ^= group.hash;
  for (auto [next, gap] : group.successors) {
    raiseTo(walk.start[next], start + gap);
    if (--walk.waitingFor[next] == 0)
      walk.ready.push_back(next);
  }
}

void Beam::runAll(Walk &walk) const {
  size_t kept = 0;
  // Running a group appends to the list.
  for (size_t at = 0; at < walk.ready.size(); ++at) {
    unsigned group = walk.ready[at];
    if (firstUnloaded(walk, group))
      walk.ready[kept++] = group;
    else
      runGroup(walk, group);
  }
  budget.spend(20 * std::ssize(walk.ready));
  walk.ready.resize(kept);
}

/// Every third pass fills the regions at random, which may put a config into
/// several. The others leave each one empty until a task needs it.
Walk Beam::begin() {
  Walk walk;
  for (auto [index, group] : enumerate(groups)) {
    walk.waitingFor.push_back(group.numPredecessors);
    walk.start.push_back(network.head[group.members.front()]);
    if (group.numPredecessors == 0)
      walk.ready.push_back(index);
  }
  for (const RegionTable &region : network.regions) {
    std::optional<TaskId> first = findOpener(network, region);
    if (!first && pass % 3 == 2)
      first = random.pick(region.tasks);
    walk.regions.push_back(
        {first ? network.task(*first).config : std::nullopt});
  }
  runAll(walk);
  return walk;
}

/// One for each config that a group waits for and each region that may take it,
/// with the group that is most urgent.
SmallVector<Beam::Move> Beam::listMoves(const Walk &walk) const {
  std::vector<unsigned> ready = walk.ready;
  std::ranges::sort(ready, {}, [&](unsigned index) {
    return std::tuple(groups[index].latest, -int(groups[index].depth), index);
  });
  SmallVector<Move> moves;
  SmallDenseSet<std::pair<ConfigId, ResourceId>, 16> seen;
  for (unsigned group : ready) {
    const Task &task = *firstUnloaded(walk, group);
    ResourceId best = chooseRegion(walk, task);
    for (ResourceId region :
         concat<const ResourceId>(ArrayRef(best), task.regions))
      if (seen.insert({*task.config, region}).second)
        moves.emplace_back(group, region);
  }
  return moves;
}

/// Odd passes count the loads alone, which is best where they dwarf all else.
double Beam::cost(const Walk &walk) const {
  return double(pass % 2 ? walk.loading : walk.end + walk.lateness);
}

void Beam::apply(Walk &walk, Move move) {
  auto [group, region] = move;
  load(walk, region, *firstUnloaded(walk, group)->config);
  erase(walk.ready, group);
  runGroup(walk, group);
  runAll(walk);
}

/// The best walks that are one move longer. Each is there once.
std::vector<Walk> Beam::advance(ArrayRef<Walk> walks) {
  // The width grows fourfold every other pass, up to where more gains little.
  constexpr size_t firstWidth = 4, mostDoublings = 6;
  size_t width = firstWidth
                 << std::min<size_t>(size_t(pass) / 2 * 2, mostDoublings);
  std::vector<Walk> longer;
  for (const Walk &walk : walks)
    for (Move move : listMoves(walk)) {
      if (budget.exhausted() && !longer.empty())
        break;
      budget.spend(300 + 3 * std::ssize(groups));
      Walk &next = longer.emplace_back(walk);
      apply(next, move);
      next.score = cost(next) - next.weightDone;
    }
  std::ranges::stable_sort(longer, {}, [](const Walk &walk) {
    return std::tuple(walk.missed, walk.score, walk.end);
  });
  std::set<SmallVector<uint64_t>> seen;
  std::vector<Walk> kept;
  for (Walk &walk : longer) {
    SmallVector<uint64_t> key = {walk.hash};
    for (auto [region, content] : zip_equal(network.regions, walk.regions)) {
      key.push_back(content.config ? *content.config + 1 : 0);
      // It does not matter which of two like regions holds what.
      if (region.twin && key.back() < key[1 + *region.twin])
        std::swap(key.back(), key[1 + *region.twin]);
    }
    if (kept.size() < width && seen.insert(key).second)
      kept.push_back(std::move(walk));
  }
  return kept;
}

std::vector<Itinerary> Beam::run() {
  // The estimates are rough, so the best is not always the first.
  constexpr size_t mostProposed = 3;
  std::vector<Walk> open = {begin()}, finished;
  while (true) {
    auto done = std::ranges::stable_partition(
        open, [](const Walk &walk) { return !walk.ready.empty(); });
    std::ranges::move(done, std::back_inserter(finished));
    open.erase(done.begin(), done.end());
    // Nothing is gained by a walk that already costs more than a whole one.
    for (const Walk &whole : finished)
      std::erase_if(open, [&](const Walk &walk) {
        return whole.missed == 0 && cost(walk) > cost(whole);
      });
    if (open.empty() || budget.exhausted())
      break;
    open = advance(open);
  }
  if (finished.empty())
    for (Walk &walk = finished.emplace_back(open.front()); !walk.ready.empty();)
      apply(walk, listMoves(walk).front());

  std::ranges::stable_sort(finished, {}, [](const Walk &walk) {
    return std::tuple(walk.missed, walk.lateness, walk.end);
  });
  std::vector<Itinerary> proposals;
  for (Walk &walk : MutableArrayRef(finished).take_front(mostProposed)) {
    std::ranges::stable_sort(walk.visits, {}, [&](Visit visit) {
      return walk.start[groupOf[visit.task]];
    });
    proposals.push_back(std::move(walk.visits));
  }
  return proposals;
}

std::vector<Itinerary> takt::proposeItineraries(const Network &network,
                                                unsigned pass, Budget &budget) {
  return Beam(network, pass, budget).run();
}
