//===- Reconfiguration.cpp - The regions in a block's problem -------------===//

#include "Scheduling/Regions/Reconfiguration.h"

#include "Dependence/ConstantValues.h"
#include "Model/Arithmetic.h"

#include "llvm/ADT/MapVector.h"

using namespace mlir;
using namespace takt;

bool takt::holdsLoader(const Timing &timing, unsigned region,
                       const Target &target) {
  return any_of(target.loaders(region), [&](StringRef loader) {
    return timing.part == loader || is_contained(timing.extras, loader);
  });
}

bool takt::shareLoader(unsigned first, unsigned second, const Target &target) {
  SmallVector<StringRef> others = target.loaders(second);
  return any_of(target.loaders(first),
                [&](StringRef loader) { return is_contained(others, loader); });
}

StringRef takt::ifItMatters(StringRef replaced, StringRef unit, unsigned region,
                            const Target &target) {
  return target.loadTime(unit, region, replaced) ==
                 target.loadTime(unit, region)
             ? ""
             : replaced;
}

bool takt::suitsChangeovers(const Target &target, ArrayRef<StringRef> units) {
  return target.numRegions() == 1 && all_of(units, [&](StringRef unit) {
           return all_of(units, [&](StringRef other) {
             return other == unit ||
                    ifItMatters(other, unit, 0, target).empty();
           });
         });
}

ConfigId takt::configFor(Problem &problem, StringRef unit) {
  if (!is_contained(problem.configs, unit))
    problem.configs.push_back(unit.str());
  return find(problem.configs, unit) - problem.configs.begin();
}

/// The usable regions in which `unit` is found.
static SmallVector<unsigned> copiesOf(StringRef unit,
                                      const Conditions &conditions) {
  SmallVector<unsigned> regions;
  for (auto [region, own] : enumerate(conditions))
    if (own.isUsable && own.found == unit)
      regions.push_back(region);
  return regions;
}

static bool mayChange(const RegionConditions &conditions) {
  return conditions.isUsable && (conditions.isOpen || conditions.mayReload ||
                                 (!conditions.needed.empty() &&
                                  conditions.needed != conditions.found));
}

RegionPlan::RegionPlan(BlockGraph &graph, const Target &target,
                       ArrayRef<BlockSegment> segments)
    : target(&target) {
  TaskId end = graph.ops.size();
  SetVector<StringRef, SmallVector<StringRef>> units;
  for (const BlockSegment &segment : segments) {
    Part &part = parts.emplace_back(Part{segment});
    for (TaskId task = segment.opener.value_or(0);
         target.hasRegion() && task < segment.closer.value_or(end); ++task)
      if (auto issue = dyn_cast_or_null<IssueOp>(graph.ops[task]);
          issue && !target.regionsOf(issue.getUnit()).empty()) {
        part.users.push_back(task);
        units.insert(issue.getUnit());
      }
    for (const RegionConditions &conditions : segment.conditions)
      for (StringRef unit : {conditions.found, conditions.needed})
        if (!unit.empty())
          units.insert(unit);
  }
  bool isSimple = suitsChangeovers(target, units.getArrayRef());
  for (Part &part : parts) {
    if (none_of(part.conditions, mayChange) &&
        llvm::none_of(part.users, [&](TaskId user) {
          return copiesOf(unitOf(graph, user), part.conditions).empty();
        })) {
      addFixed(graph, part);
    } else if (isSimple) {
      part.form = Form::Changeovers;
      addChangeovers(graph, part);
    } else {
      part.form = Form::Regions;
      part.resources.resize(target.numRegions());
      for (TaskId user : part.users)
        graph.problem.tasks[user].uses.erase(
            graph.problem.tasks[user].uses.begin());
      for (unsigned region = 0; region < target.numRegions(); ++region)
        if (part.conditions[region].isUsable)
          addRegion(graph, part, region);
    }
  }
}

/// A unit has as many instances as there are regions that hold it.
void RegionPlan::addFixed(BlockGraph &graph, const Part &part) const {
  llvm::StringMap<ResourceId> resources;
  for (TaskId user : part.users) {
    StringRef unit = unitOf(graph, user);
    int64_t copies = std::ssize(copiesOf(unit, part.conditions));
    if (copies == target->countOf(unit))
      continue;
    auto [entry, isNew] = resources.try_emplace(unit);
    if (isNew)
      entry->second = graph.addResource(unit.str() + " as loaded", copies);
    graph.problem.tasks[user].uses.front().resource = entry->second;
  }
}

/// Each segment has resources of its own, since what lies between two of them
/// decides what has to be loaded. Markers stand for the units at either end.
void RegionPlan::addRegion(BlockGraph &graph, Part &part,
                           unsigned region) const {
  constexpr Cause cause = {Cause::Reconfiguration};
  Problem &problem = graph.problem;
  const RegionConditions &conditions = part.conditions[region];
  StringRef name = target->regionName(region);
  ResourceId resource = *(part.resources[region] = graph.addResource(name, 1));
  llvm::MapVector<ConfigId, StringRef> units;
  auto place = [&](TaskId task, StringRef unit) {
    std::string config = unit.empty() ? "unknown" : unit.str();
    while (unit.empty() && !target->regionsOf(config).empty())
      config += '?';
    units[*(problem.tasks[task].config = configFor(problem, config))] = unit;
    problem.tasks[task].regions.push_back(resource);
    return task;
  };
  std::optional<TaskId> first, last;
  if (!conditions.isOpen)
    first = place(graph.addTask(name.str() + " before"), conditions.found);
  if (!conditions.needed.empty())
    last = place(graph.addTask(name.str() + " after"), conditions.needed);
  for (auto [from, to] : {std::pair(part.opener, first), std::pair(first, last),
                          std::pair(last, part.closer)})
    if (from && to)
      graph.addLag(*from, *to, 0, cause);
  for (TaskId user : part.users) {
    if (!is_contained(target->regionsOf(unitOf(graph, user)), region))
      continue;
    place(user, unitOf(graph, user));
    if (first)
      graph.addLag(*first, user, 0, cause);
    if (last)
      graph.addLag(user, *last, problem.tasks[user].drain(), cause);
  }
  SmallVector<Use, 1> held;
  for (StringRef loader : target->loaders(region))
    held.push_back({graph.resourceFor(loader, *target)});
  problem.resources[resource].loadUses = held;
  Changeovers &table = problem.resources[resource].changeovers.emplace();
  // Nothing is ever loaded to become unknown, but the table must be full.
  for (auto [from, old] : units)
    for (auto [to, unit] : units)
      if (from != to)
        table[{from, to}] = unit.empty() ? target->loadTime(old, region)
                                         : target->loadTime(unit, region, old);
}

void RegionPlan::readFixed(const BlockGraph &graph, const Part &part,
                           const Schedule &schedule) {
  for (TaskId user : part.users) {
    ResourceId copies = graph.problem.tasks[user].uses.front().resource;
    regionOfTask[user] = copiesOf(
        unitOf(graph, user),
        part.conditions)[schedule.instanceOf(user, copies).value_or(0)];
  }
}

void RegionPlan::readRegion(const BlockGraph &graph, const Part &part,
                            unsigned region, const Schedule &schedule) {
  std::vector<TaskId> order;
  for (TaskId user : part.users)
    if (schedule.regionOf(graph.problem, user) == part.resources[region]) {
      regionOfTask[user] = region;
      order.push_back(user);
    }
  auto cycleOf = [&](TaskId task) {
    return schedule.interval ? schedule.starts[task] % schedule.interval
                             : schedule.starts[task];
  };
  std::ranges::sort(order, {}, cycleOf);
  for (const Load &load : schedule.loads) {
    if (load.region != part.resources[region])
      continue;
    auto next = std::ranges::lower_bound(order, load.start, {}, cycleOf);
    StringRef old = part.conditions[region].found,
              unit = part.conditions[region].needed;
    if (next != order.begin() || schedule.interval)
      old = unitOf(graph, next == order.begin() ? order.back() : next[-1]);
    if (next == order.end() && schedule.interval)
      next = order.begin();
    RegionLoad &own = loads.emplace_back();
    if (next != order.end())
      unit = unitOf(graph, *next);
    own = {unit, region, ifItMatters(old, unit, region, *target), load.start,
           load.duration};
    own.instances = load.instances;
    if (next != order.end() || part.closer)
      own.before.push_back({next != order.end() ? *next : *part.closer});
  }
}

void RegionPlan::findLoads(const BlockGraph &graph, const Schedule &schedule) {
  for (Part &part : parts) {
    part.firstLoad = loads.size();
    if (part.form == Form::Fixed)
      readFixed(graph, part, schedule);
    else if (part.form == Form::Changeovers)
      readChangeovers(graph, part, schedule);
    for (auto [region, resource] : enumerate(part.resources))
      if (resource)
        readRegion(graph, part, region, schedule);
  }
}

/// The latest completion of an operation. Loads of a pipeline do not count.
static Time depthOf(const BlockGraph &graph, const Schedule &schedule) {
  Time depth = 0;
  for (auto [task, op] : enumerate(graph.ops))
    if (op)
      raiseTo(depth, schedule.starts[task] + graph.problem.tasks[task].latency);
  return depth;
}

RegionContract RegionPlan::effectOfLast(const BlockGraph &graph,
                                        const Schedule &schedule) const {
  const Part &part = parts.back();
  RegionContract effects(part.conditions.size());
  for (auto [region, effect] : enumerate(effects)) {
    // The first and the last thing that happens, each with the unit concerned.
    std::pair<Time, StringRef> first = {never, ""}, last = {-1, ""};
    for (TaskId user : part.users)
      if (regionOfTask.at(user) == region)
        lowerTo(first, {schedule.starts[user], unitOf(graph, user)});
    effect.exit = first.second;
    SmallVector<std::pair<Time, StringRef>> ends;
    for (const RegionLoad &load : llvm::drop_begin(loads, part.firstLoad))
      if (load.region == region) {
        lowerTo(first, {load.start, load.replaced});
        raiseTo(last, {load.start, load.unit});
        ends.emplace_back(load.start + load.cycles, load.unit);
      }
    effect.isTouched = first.first != never;
    effect.entry = first.second;
    if (ends.empty())
      continue;
    effect.exit = last.second;
    if (!schedule.interval)
      continue;
    // A pipeline starts as the last load of an interval leaves the region.
    effect.entry = last.second;
    effect.exit =
        unitAfterPipeline(graph.block->getParentOp(), schedule.interval,
                          depthOf(graph, schedule), ends, effect.entry);
  }
  return effects;
}

StringRef takt::unitAfterPipeline(Operation *loop, Time interval, Time length,
                                  ArrayRef<std::pair<Time, StringRef>> loadEnds,
                                  StringRef entry) {
  if (loadEnds.empty())
    return entry;
  // The loop ends `length` into some interval. The last load to complete by
  // then is the one whose end lies least far back.
  std::pair<Time, StringRef> last = {never, entry};
  for (auto [end, unit] : loadEnds)
    lowerTo(last, {residue(length - end, interval), unit});
  std::optional<LoopRange> range = ConstantValues().rangeOf(loop);
  if (range && range->count == 0)
    return entry;
  return range || last.second == entry ? last.second : "";
}
