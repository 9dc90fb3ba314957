//===- Changeovers.cpp - A lone region as a resource with changeovers -----===//
//
// The solver then sees only the gaps that loads need. The loads themselves are
// read off its schedule, each as early as it can be.
//
//===----------------------------------------------------------------------===//

#include "Model/Arithmetic.h"
#include "Scheduling/Regions/Reconfiguration.h"

using namespace mlir;
using namespace takt;

using Phase = SmallVector<RegionLoad::Neighbor>;

static constexpr Cause reconfiguring = {Cause::Reconfiguration};

/// Leaves `part` with an opener and a closer just if they fix a unit.
void RegionPlan::addChangeovers(BlockGraph &graph, Part &part) const {
  Problem &problem = graph.problem;
  const RegionConditions &conditions = part.conditions.front();
  if (conditions.isOpen)
    part.opener.reset();
  else if (!part.opener)
    part.opener = graph.addTask("entry");
  if (conditions.needed.empty())
    part.closer.reset();
  else if (!part.closer)
    part.closer = graph.addTask("exit");
  if (part.opener && part.closer && conditions.found != conditions.needed)
    graph.addLag(*part.opener, *part.closer,
                 target->loadTime(conditions.needed), reconfiguring);
  if (part.users.empty())
    return;
  ResourceId region = graph.addResource(target->regionName(0), 1);
  for (TaskId user : part.users) {
    StringRef unit = unitOf(graph, user);
    problem.tasks[user].uses.front().resource = region;
    problem.tasks[user].config = configFor(problem, unit);
    if (part.opener && unit != conditions.found)
      graph.addLag(*part.opener, user, target->loadTime(unit), reconfiguring);
    if (part.closer && unit != conditions.needed)
      graph.addLag(user, *part.closer,
                   problem.tasks[user].drain() +
                       target->loadTime(conditions.needed),
                   reconfiguring);
  }
  Changeovers &table = problem.resources[region].changeovers.emplace();
  for (ConfigId from = 0; from < problem.configs.size(); ++from)
    for (ConfigId to = 0; to < problem.configs.size(); ++to)
      if (from != to)
        table[{from, to}] = target->loadTime(problem.configs[to]);
}

void RegionPlan::addLoad(const BlockGraph &graph, const Schedule &schedule,
                         RegionLoad load) {
  load.cycles = target->loadTime(load.unit);
  for (auto [task, repetition] : load.after)
    raiseTo(load.start, schedule.starts[task] + repetition * schedule.interval +
                            graph.problem.tasks[task].drain());
  if (schedule.interval) {
    int64_t laps = load.start / schedule.interval;
    load.start %= schedule.interval;
    for (RegionLoad::Neighbor &neighbor :
         concat<RegionLoad::Neighbor>(load.after, load.before))
      neighbor.repetition -= laps;
  }
  loads.push_back(std::move(load));
}

void RegionPlan::readChangeovers(const BlockGraph &graph, const Part &part,
                                 const Schedule &schedule) {
  for (TaskId user : part.users)
    regionOfTask[user] = 0;
  if (schedule.interval)
    return readRepeatedChangeovers(graph, part, schedule);
  std::vector<TaskId> order = part.users;
  std::ranges::sort(order, {},
                    [&](TaskId task) { return schedule.starts[task]; });
  if (part.closer)
    order.push_back(*part.closer);

  StringRef current = part.conditions.front().found;
  Phase phase;
  if (part.opener)
    phase.push_back({*part.opener});
  for (TaskId task : order) {
    StringRef unit = task == part.closer ? part.conditions.front().needed
                                         : unitOf(graph, task);
    if (!phase.empty() && unit != current)
      addLoad(graph, schedule,
              {.unit = unit, .after = std::exchange(phase, {})});
    current = unit;
    phase.push_back({task});
    if (loads.size() > part.firstLoad)
      loads.back().before.push_back({task});
  }
}

void RegionPlan::readRepeatedChangeovers(const BlockGraph &graph,
                                         const Part &part,
                                         const Schedule &schedule) {
  std::vector<TaskId> order = part.users;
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
  if (phases.size() <= 1)
    return;
  // A phase may wrap round the end of the interval.
  if (unitIn(phases.back()) == unitIn(phases.front())) {
    phases.back().append(nextLap(phases.front()));
    phases.erase(phases.begin());
  }
  phases.push_back(nextLap(phases.front()));
  for (auto [ending, beginning] : zip(phases, drop_begin(phases)))
    addLoad(graph, schedule,
            {.unit = unitIn(beginning), .after = ending, .before = beginning});
}

bool RegionPlan::loadsCompete(const BlockGraph &graph) const {
  return !loads.empty() && llvm::any_of(parts, [](const Part &part) {
    return part.form == Form::Changeovers;
  }) && llvm::any_of(graph.ops, [&](Operation *op) {
    return op && holdsLoader(target->timingOf(op), 0, *target);
  });
}

TaskId RegionPlan::addLoadTasks(BlockGraph &graph) const {
  TaskId first = graph.ops.size();
  for (const RegionLoad &load : loads) {
    TaskId id = graph.addTask("load " + load.unit.str());
    graph.problem.tasks[id].duration = load.cycles;
    for (StringRef loader : target->loaders(0))
      graph.problem.tasks[id].uses.push_back(
          {graph.resourceFor(loader, *target)});
    for (auto [task, repetition] : load.after)
      graph.addLag(task, id, graph.problem.tasks[task].drain(), reconfiguring,
                   -repetition);
    for (auto [task, repetition] : load.before)
      graph.addLag(id, task, load.cycles, reconfiguring, repetition);
  }
  return first;
}
