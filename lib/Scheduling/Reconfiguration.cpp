//===- Reconfiguration.cpp - Keeps the right unit in the region -----------===//

#include "Scheduling/Reconfiguration.h"

#include "Dependence/ConstantValues.h"
#include "Dialect/Attributes.h"
#include "Model/Arithmetic.h"

using namespace mlir;
using namespace takt;

static constexpr Cause reconfiguring = {Cause::Reconfiguration};

static StringRef unitOf(const BlockGraph &graph, TaskId task) {
  return cast<IssueOp>(graph.ops[task]).getUnit();
}

bool takt::holdsLoader(Operation *op, const Target &target) {
  SmallVector<StringRef> loaders = target.loaders();
  if (loaders.empty())
    return false;
  Timing timing = target.timingOf(op);
  return any_of(loaders, [&](StringRef loader) {
    return timing.part == loader || is_contained(timing.extras, loader);
  });
}

SmallVector<StringRef> takt::unitsNeeded(const BlockGraph &graph,
                                         const Target &target,
                                         ContractOf contractOf) {
  SetVector<StringRef, SmallVector<StringRef>> units;
  for (Operation *op : graph.ops) {
    if (!op)
      continue;
    Timing timing = target.timingOf(op);
    StringRef unit = timing.inRegion ? timing.part : contractOf(op).entry;
    if (!unit.empty())
      units.insert(unit);
  }
  return units.takeVector();
}

RegionPlan::RegionPlan(BlockGraph &graph, const Target &target,
                       ContractOf contractOf, StringRef entry, StringRef exit)
    : target(&target), stretches(1) {
  TaskId end = graph.ops.size();
  if (!entry.empty())
    stretches.back() = {graph.addTask("entry"), entry};
  for (TaskId task = 0; task < end; ++task) {
    Operation *op = graph.ops[task];
    if (!op)
      continue;
    RegionContract nested = contractOf(op);
    contract.holdsLoader |= nested.holdsLoader || holdsLoader(op, target);
    if (target.timingOf(op).inRegion) {
      stretches.back().users.push_back(task);
    } else if (!nested.entry.empty()) {
      stretches.back().closer = task;
      stretches.back().needed = nested.entry;
      stretches.push_back({task, nested.exit});
    } else if (nested.holdsLoader) {
      loaderPauses.push_back(task);
    }
  }
  if (!exit.empty()) {
    stretches.back().closer = graph.addTask("exit");
    stretches.back().needed = exit;
  }
  for (const Stretch &stretch : stretches)
    constrain(graph, stretch);
}

static ConfigId configFor(Problem &problem, StringRef unit) {
  if (!is_contained(problem.configs, unit))
    problem.configs.push_back(unit.str());
  return find(problem.configs, unit) - problem.configs.begin();
}

/// Each stretch has a resource of its own, since what lies between two of them
/// decides what has to be loaded.
void RegionPlan::constrain(BlockGraph &graph, const Stretch &stretch) const {
  Problem &problem = graph.problem;
  if (stretch.opener && stretch.closer && stretch.found != stretch.needed)
    graph.addLag(*stretch.opener, *stretch.closer,
                 target->loadTime(stretch.needed), reconfiguring);
  if (stretch.users.empty())
    return;
  ResourceId region = graph.addResource(target->regionName(), 1);
  for (TaskId user : stretch.users) {
    StringRef unit = unitOf(graph, user);
    problem.tasks[user].uses.front().resource = region;
    problem.tasks[user].config = configFor(problem, unit);
    if (stretch.opener && unit != stretch.found)
      graph.addLag(*stretch.opener, user, target->loadTime(unit),
                   reconfiguring);
    if (stretch.closer && unit != stretch.needed)
      graph.addLag(user, *stretch.closer,
                   problem.tasks[user].drain() +
                       target->loadTime(stretch.needed),
                   reconfiguring);
  }
  Changeovers &table = problem.resources[region].changeovers.emplace();
  for (ConfigId from = 0; from < problem.configs.size(); ++from)
    for (ConfigId to = 0; to < problem.configs.size(); ++to)
      if (from != to)
        table[{from, to}] = target->loadTime(problem.configs[to]);
}

void RegionPlan::timeLoad(const BlockGraph &graph, const Schedule &schedule,
                          RegionLoad &load) const {
  for (auto [task, repetition] : load.after)
    raiseTo(load.start, schedule.starts[task] + repetition * schedule.interval +
                            graph.problem.tasks[task].drain());
  if (!schedule.interval)
    return;
  int64_t laps = load.start / schedule.interval;
  load.start %= schedule.interval;
  for (RegionLoad::Neighbor &neighbor :
       concat<RegionLoad::Neighbor>(load.after, load.before))
    neighbor.repetition -= laps;
}

/// Returns the unit that the stretch ends with.
StringRef RegionPlan::findLoadsIn(const BlockGraph &graph,
                                  const Stretch &stretch,
                                  const Schedule &schedule) {
  std::vector<TaskId> order = stretch.users;
  std::ranges::sort(order, {},
                    [&](TaskId task) { return schedule.starts[task]; });
  if (stretch.closer)
    order.push_back(*stretch.closer);

  StringRef current = stretch.found;
  SmallVector<RegionLoad::Neighbor> phase;
  if (stretch.opener)
    phase.push_back({*stretch.opener});
  size_t firstLoad = loads.size();
  for (TaskId task : order) {
    StringRef unit =
        task == stretch.closer ? stretch.needed : unitOf(graph, task);
    if (phase.empty()) {
      contract.entry = unit;
    } else if (unit != current) {
      loads.push_back({unit, 0, std::exchange(phase, {})});
      timeLoad(graph, schedule, loads.back());
    }
    current = unit;
    phase.push_back({task});
    if (loads.size() > firstLoad)
      loads.back().before.push_back({task});
  }
  return current;
}

void RegionPlan::findLoadsInPipeline(const BlockGraph &graph,
                                     const Schedule &schedule) {
  using Phase = SmallVector<RegionLoad::Neighbor>;
  std::vector<TaskId> order = stretches.front().users;
  if (order.empty())
    return;
  std::ranges::sort(order, {}, [&](TaskId task) {
    return schedule.starts[task] % schedule.interval;
  });
  auto unitIn = [&](const Phase &phase) {
    return unitOf(graph, phase.front().task);
  };
  auto nextLap = [](Phase phase) {
    for (RegionLoad::Neighbor &neighbor : phase)
      ++neighbor.repetition;
    return phase;
  };

  std::vector<Phase> phases;
  for (TaskId task : order) {
    if (phases.empty() || unitIn(phases.back()) != unitOf(graph, task))
      phases.emplace_back();
    phases.back().push_back(
        {task, -(schedule.starts[task] / schedule.interval)});
  }
  contract.entry = unitIn(phases.front());
  if (phases.size() == 1)
    return;
  // A phase may wrap round the end of the interval.
  if (unitIn(phases.back()) == contract.entry) {
    phases.back().append(nextLap(phases.front()));
    phases.erase(phases.begin());
  }
  phases.push_back(nextLap(phases.front()));
  for (auto [ending, beginning] : zip(phases, drop_begin(phases))) {
    loads.push_back({unitIn(beginning), 0, ending, beginning});
    timeLoad(graph, schedule, loads.back());
  }
}

void RegionPlan::findLoads(const BlockGraph &graph, const Schedule &schedule) {
  if (graph.isPipelined())
    return findLoadsInPipeline(graph, schedule);
  contract.entry = stretches.front().found;
  for (const Stretch &stretch : stretches)
    contract.exit = findLoadsIn(graph, stretch, schedule);
}

TaskId RegionPlan::addLoadTasks(BlockGraph &graph,
                                const Schedule &schedule) const {
  TaskId first = graph.ops.size();
  for (const RegionLoad &load : loads) {
    Time cycles = target->loadTime(load.unit);
    TaskId id = graph.addTask("load " + load.unit.str());
    graph.problem.tasks[id].duration = cycles;
    for (StringRef loader : target->loaders())
      graph.problem.tasks[id].uses.push_back(
          {graph.resourceFor(loader, *target)});
    for (auto [task, repetition] : load.after)
      graph.addLag(task, id, graph.problem.tasks[task].drain(), reconfiguring,
                   -repetition);
    for (auto [task, repetition] : load.before)
      graph.addLag(id, task, cycles, reconfiguring, repetition);
    for (TaskId pause : loaderPauses) {
      if (load.start + cycles <= schedule.starts[pause])
        graph.addLag(id, pause, cycles, reconfiguring);
      else
        graph.addLag(pause, id, 0, reconfiguring);
    }
  }
  return first;
}

StringRef takt::unitAfterPipeline(Operation *loop, StringRef entry,
                                  const Target &target) {
  Time interval = getNumber(loop, attr::ii).value_or(1);
  Time length = getNumber(loop, attr::length).value_or(0);
  // The loop ends `length` into some interval. The last load to complete by
  // then is the one whose end lies least far back.
  std::pair<Time, StringRef> last = {never, entry};
  for (auto load : loop->getRegion(0).getOps<ReconfigureOp>()) {
    Time end = getNumber(load, attr::start).value_or(0) +
               target.loadTime(load.getUnit());
    lowerTo(last, {residue(length - end, interval), load.getUnit()});
  }
  std::optional<LoopRange> range = ConstantValues().rangeOf(loop);
  if (range && range->count == 0)
    return entry;
  return range || last.second == entry ? last.second : "";
}
