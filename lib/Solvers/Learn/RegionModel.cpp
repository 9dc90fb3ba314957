//===- RegionModel.cpp - Regions in the engine ----------------------------===//

#include "Solvers/Learn/RegionModel.h"

#include "Analysis/LoadBounds.h"

using namespace llvm;
using namespace takt;
using namespace takt::learn;

RegionModel::RegionModel(Encoding &encoding)
    : encoding(encoding), engine(encoding.engine), network(encoding.network),
      period(network.period), positions(encoding.starts) {
  encoding.ordersSuffice = false;
  chooseRegions();
  if (period.repeats())
    addPositions();
  for (Region &region : regions) {
    addPhases(region);
    separateMembers(region);
    if (encoding.isComplete())
      orderTies(region);
  }
  if (encoding.isComplete())
    shareResources();
  for (const Pool &pool : regionPools(network))
    if (std::ssize(pool.holders) > pool.capacity)
      encoding.addPropagators(pool, 0, /*redundant=*/true);
}

Lit RegionModel::both(Lit first, Lit second) {
  if (engine.trail.isTrue(first) || engine.trail.isFalse(second))
    return second;
  if (engine.trail.isTrue(second) || engine.trail.isFalse(first))
    return first;
  Lit implied = atLeast(engine.addVariable(0, 1), 1);
  engine.addClause({~first, ~second, implied});
  return implied;
}

void RegionModel::chooseRegions() {
  std::vector<SmallVector<Lit, 2>> choices(network.size());
  for (const RegionTable &table : network.regions) {
    Region region = {table};
    // Like regions are opened in order: a task may take this one only if an
    // earlier task is in its twin.
    Lit twinOpen = table.twin ? ~always : always;
    for (auto [index, task] : enumerate(table.tasks)) {
      Lit here = network.task(task).regions.size() == 1
                     ? always
                     : engine.addChoice(true);
      for (Lit other : choices[task])
        engine.addClause({~here, ~other});
      choices[task].push_back(here);
      region.members.push_back({task, here});
      if (!table.twin)
        continue;
      engine.addClause({~here, twinOpen});
      Lit inTwin = regions[*table.twin].members[index].here;
      Lit open = atLeast(engine.addVariable(0, 1), 1);
      engine.addClause({~open, twinOpen, inTwin});
      engine.addClause({open, ~twinOpen});
      engine.addClause({open, ~inTwin});
      twinOpen = open;
    }
    regions.push_back(std::move(region));
  }
  for (ArrayRef<Lit> some : choices)
    if (!some.empty())
      engine.addClause(some);
}

/// A region's phases begin within the first interval, and last for one. So each
/// task has a repetition in the first two.
void RegionModel::addPositions() {
  std::vector<int64_t> loading = loadDemands(network.problem);
  for (auto [id, task] : enumerate(network.problem.tasks)) {
    if (task.regions.empty() &&
        none_of(task.held(), [&](Use use) { return loading[use.resource]; }))
      continue;
    View start = encoding.starts[id];
    Time end = (task.config && !task.regions.empty() ? 2 : 1) * period.high - 1;
    Time low = engine.trail.lower(start) - end,
         high = engine.trail.upper(start);
    Time fewest =
        std::max<Time>(ceilDiv(low, low > 0 ? period.high : period.low), -1);
    Time furthest = high / period.low;
    if (!encoding.mayGrow(2 * (furthest - fewest + 1)))
      return;
    View position = positions[id] = engine.addVariable(0, end);
    View lap = engine.addVariable(fewest, furthest);
    engine.brancher.addChoice(lap, 0);
    for (Time count = fewest; count <= furthest; ++count) {
      engine.addEdge(position, start, period.least(count), atLeast(lap, count));
      engine.addEdge(start, position, -period.most(count), atMost(lap, count));
    }
    laps[id] = lap;
  }
}

/// The phases already keep tasks of different configs apart.
void RegionModel::separateMembers(const Region &region) {
  for (auto [index, first] : enumerate(region.members)) {
    if (!encoding.mayGrow(1))
      return;
    encoding.budget.spend(std::ssize(region.members));
    const Task &a = network.task(first.task);
    for (const Member &second : drop_begin(region.members, index + 1)) {
      const Task &b = network.task(second.task);
      if ((a.config && b.config && a.config != b.config) ||
          a.duration + b.duration == 0)
        continue;
      if (!period.repeats() &&
          (encoding.leastGap(first.task, second.task) >= a.duration ||
           encoding.leastGap(second.task, first.task) >= b.duration))
        continue;
      if (first.here == always && second.here == always) {
        encoding.separate(first.task, second.task, a.duration, b.duration,
                          always);
        continue;
      }
      auto [entry, isNew] = together.try_emplace({first.task, second.task});
      if (isNew) {
        entry->second = atLeast(engine.addVariable(0, 1), 1);
        encoding.separate(first.task, second.task, a.duration, b.duration,
                          entry->second);
      }
      engine.addClause({~first.here, ~second.here, entry->second});
    }
  }
}

/// Of two tasks without duration in one cycle, the lower id comes first. So if
/// its phase is the later one, its start is too.
void RegionModel::orderTies(const Region &region) {
  SmallVector<const Member *> markers;
  for (const Member &member : region.members)
    if (member.floor && network.task(member.task).duration == 0)
      markers.push_back(&member);
  for (auto [index, low] : enumerate(markers))
    for (const Member *high : drop_begin(markers, index + 1)) {
      if (network.task(high->task).drain() > 0 ||
          network.task(high->task).config == network.task(low->task).config ||
          !encoding.mayGrow(2))
        continue;
      Lit later = engine.addChoice(false);
      engine.addEdge(positions[high->task], positions[low->task], 1, later);
      engine.addEdge(low->floor, high->ceiling, 1, ~later);
    }
}

void RegionModel::extract(Schedule &schedule) const {
  const Trail &trail = engine.trail;
  auto isTrue = [&](Lit lit) { return trail.isTrue(lit); };
  auto slotIn = [&](const Phase &phase) -> size_t {
    return find_if(phase.holds, isTrue) - phase.holds.begin();
  };
  for (const Region &region : regions) {
    const RegionTable &table = region.table;
    for (const Member &member : region.members)
      if (isTrue(member.here))
        schedule.instances[member.task].push_back({table.resource});
    ArrayRef<Phase> phases =
        ArrayRef(region.phases).take_while([&](auto &phase) {
          return isTrue(phase.used);
        });
    for (size_t index = !period.repeats(); index < phases.size(); ++index) {
      const Phase &phase = phases[index];
      size_t before = slotIn(index ? phases[index - 1] : phases.back());
      Load load = {table.resource, table.configs[slotIn(phase)],
                   trail.lower(phase.load.begin),
                   table.loadTime(before, slotIn(phase))};
      for (const Encoding::Seat &seat : phase.seats)
        load.instances.push_back(
            {seat.resource,
             unsigned(find_if(seat.on, isTrue) - seat.on.begin())});
      if (load.duration > 0)
        schedule.loads.push_back(std::move(load));
    }
  }
}

/// Steers `region` towards what the region `source` does in `schedule`.
void RegionModel::guideRegion(const Region &region, ResourceId source,
                              const Schedule &schedule) {
  Brancher &brancher = engine.brancher;
  auto steer = [&](Lit lit, bool value) {
    if (lit.view != always.view)
      brancher.guide(lit.view, value);
  };
  // In a loop, the first phase is that of the first load.
  Time origin = 0, interval = schedule.interval;
  for (const Load &load : schedule.loads)
    if (interval && load.region == source && (!origin || load.start < origin))
      origin = load.start;
  std::vector<std::tuple<Time, bool, const Member *>> order;
  for (const Member &member : region.members) {
    bool here = schedule.regionOf(network.problem, member.task) == source;
    steer(member.here, here);
    for (Lit in : member.in)
      steer(in, false);
    Time start = schedule.starts[member.task];
    if (here && member.floor)
      order.emplace_back(interval ? residue(start - origin, interval) : start,
                         network.task(member.task).duration > 0, &member);
    if (here && member.floor && interval)
      brancher.guide(laps.lookup(member.task),
                     floorDiv(start - origin, interval));
  }
  sort(order);
  SmallVector<size_t> slots;
  for (auto [start, hasDuration, member] : order) {
    size_t slot = region.table.slotOf(*network.task(member->task).config);
    if (slots.empty() || slots.back() != slot)
      slots.push_back(slot);
    if (slots.size() <= member->in.size())
      steer(member->in[slots.size() - 1], true);
  }
  for (auto [index, phase] : enumerate(region.phases)) {
    steer(phase.used, index < slots.size());
    for (auto [slot, holds] : enumerate(phase.holds))
      steer(holds, index < slots.size() && slots[index] == slot);
  }
}

void RegionModel::guide(const Schedule &schedule) {
  // Renames like regions, so that they are opened in order.
  std::vector<std::pair<TaskId, ResourceId>> sources;
  for (const Region &region : regions) {
    const RegionTable &table = region.table;
    auto first = find_if(table.tasks, [&](TaskId task) {
      return schedule.regionOf(network.problem, task) == table.resource;
    });
    sources.emplace_back(first == table.tasks.end() ? ~0U : *first,
                         table.resource);
    for (size_t at = sources.size() - 1; regions[at].table.twin;
         at = *regions[at].table.twin)
      if (sources[at] < sources[*regions[at].table.twin])
        std::swap(sources[at], sources[*regions[at].table.twin]);
  }
  for (auto [region, source] : zip_equal(regions, sources))
    guideRegion(region, source.second, schedule);
}
