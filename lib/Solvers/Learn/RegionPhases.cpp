//===- RegionPhases.cpp - The phases of a region --------------------------===//

#include "Solvers/Learn/RegionModel.h"

#include "Analysis/RegionOrder.h"

using namespace llvm;
using namespace takt;
using namespace takt::learn;

/// The most changes of config that fit into `span` cycles. Those into and out
/// of a config of a single task are counted apart, since such a task often
/// stands for a nested loop, and takes no time.
static Time mostChanges(const RegionTable &table, ArrayRef<Time> leastDrain,
                        ArrayRef<Time> numTasks, Time span) {
  Time shortest = never, shortestOfOthers = never;
  for (size_t from = 0; from < table.configs.size(); ++from)
    for (size_t to = 0; to < table.configs.size(); ++to) {
      if (from == to)
        continue;
      Time step = leastDrain[from] + table.loadTime(from, to);
      lowerTo(shortest, step);
      if (numTasks[from] > 1 && numTasks[to] > 1)
        lowerTo(shortestOfOthers, step);
    }
  // Every other phase is of a config that is not the most common one.
  Time most = 2 * (sum_of(numTasks) - *max_element(numTasks));
  if (shortest > 0)
    lowerTo(most, span / shortest);
  if (shortestOfOthers > 0)
    lowerTo(most, span / shortestOfOthers + 2 * count(numTasks, 1));
  return most;
}

RegionModel::Phase RegionModel::addPhase(const Region &region, size_t index,
                                         ArrayRef<Time> leastDrain) {
  // Deciding the configs in order pushes each task to the first phase that can
  // take it, and so bounds the loads still to come.
  double activity = 1 / double(index + 1);
  Time end = 0;
  for (const Member &member : region.members)
    raiseTo(end, engine.trail.upper(positions[member.task]) +
                     network.task(member.task).drain());
  Phase phase = {engine.addChoice(index == 0, activity),
                 {},
                 {engine.addVariable(0, end), engine.addVariable(0, end)},
                 ~always,
                 engine.addVariable(0, end)};
  engine.addEdge(phase.load.begin, phase.load.end, 0);
  engine.addEdge(phase.load.end, phase.drained, 0);
  for (Time drain : leastDrain) {
    Lit holds = engine.addChoice(true, activity);
    for (Lit other : phase.holds)
      engine.addClause({~holds, ~other});
    engine.addClause({~holds, phase.used});
    engine.addEdge(phase.load.end, phase.drained, drain, holds);
    phase.holds.push_back(holds);
  }
  engine.addEdge(phase.load.end, phase.drained, *min_element(leastDrain),
                 phase.used);
  SmallVector<Lit, 4> some = phase.holds;
  some.push_back(~phase.used);
  engine.addClause(some);
  if (period.repeats())
    engine.addClause({~phase.used, atMost(phase.load.begin, period.high - 1)});
  return phase;
}

/// Gives `phase` the load from the slot that `before` names, if it names one. A
/// variable counts how far up the distinct times the load is.
void RegionModel::timeLoad(const Region &region, ArrayRef<Lit> before,
                           Phase &phase) {
  const RegionTable &table = region.table;
  std::vector<Time> times = table.times;
  sort(times);
  times.erase(unique(times), times.end());
  View rank = engine.addVariable(0, std::ssize(times) - 1);
  auto takes = [&](Time cycles) {
    return atLeast(rank, lower_bound(times, cycles) - times.begin());
  };
  for (Time cycles : drop_begin(times))
    engine.addEdge(phase.load.begin, phase.load.end, cycles, takes(cycles));
  phase.loads = times.size() > 1 ? takes(1) : ~always;
  // The first phase of a loop has a load only if there is a second one.
  Lit follows =
      &phase == &region.phases.front() ? region.phases[1].used : phase.used;
  Time shortest = never;
  for (auto [to, entered] : enumerate(phase.holds)) {
    Time least = table.cheapestInto(to);
    lowerTo(shortest, least);
    engine.addClause({~before[to], ~entered});
    engine.addClause({~follows, ~entered, takes(least)});
    for (auto [from, left] : enumerate(before))
      if (table.loadTime(from, to) > least)
        engine.addClause({~left, ~entered, takes(table.loadTime(from, to))});
  }
  engine.addClause({~follows, takes(shortest)});
}

/// In a loop, the first phase follows the last one that is used.
void RegionModel::closeCircle(Region &region) {
  std::vector<Phase> &phases = region.phases;
  Phase &first = phases.front();
  Lit changes = phases.size() > 1 ? phases[1].used : ~always;
  engine.addClause({changes, atMost(first.load.end, 0)});
  for (const Member &member : region.members)
    if (member.floor)
      engine.addEdge(positions[member.task], first.load.begin, 1 - period.high,
                     member.here);
  if (phases.size() == 1)
    return;
  engine.addEdge(phases.back().drained, first.load.begin, -period.high,
                 changes);
  SmallVector<Lit> last;
  for (size_t slot = 0; slot < first.holds.size(); ++slot) {
    last.push_back(atLeast(engine.addVariable(0, 1), 1));
    for (size_t index = 1; index < phases.size(); ++index)
      engine.addClause(
          {~phases[index].holds[slot],
           index + 1 < phases.size() ? phases[index + 1].used : ~always,
           last.back()});
  }
  timeLoad(region, last, first);
}

void RegionModel::placeMember(const Region &region, Member &member) {
  const Task &task = network.task(member.task);
  Time count = std::ssize(region.phases);
  View floor = member.floor = engine.addVariable(-1, count - 1);
  View ceiling = member.ceiling = engine.addVariable(0, count);
  for (Lit inside : {atLeast(floor, 0), atMost(ceiling, count - 1)}) {
    engine.addClause({~member.here, inside});
    engine.addClause({member.here, ~inside});
  }
  engine.addEdge(floor, ceiling, 0);
  engine.addEdge(ceiling, floor, 0, member.here);
  View position = positions[member.task];
  SmallVector<Lit> somewhere = {~member.here};
  for (auto [index, phase] : enumerate(region.phases)) {
    Lit from = atLeast(floor, Time(index)), by = atMost(ceiling, Time(index));
    engine.addEdge(phase.load.end, position, 0, from);
    engine.addEdge(position, phase.drained, task.drain(), by);
    Lit in = engine.addChoice(true);
    engine.addClause({~from, ~by, in});
    engine.addClause({~in, from});
    engine.addClause({~in, by});
    engine.addClause({~from, phase.used});
    engine.addClause({~in, phase.holds[region.table.slotOf(*task.config)]});
    member.in.push_back(in);
    somewhere.push_back(in);
  }
  engine.addClause(somewhere);
}

/// What lags put later is in no earlier phase. The times imply that too, but
/// only once they are known.
void RegionModel::orderMembers(const Region &region) {
  // Keeps the walk linear over all tasks. What it misses only prunes less.
  constexpr size_t mostVisited = 256;
  DenseMap<TaskId, const Member *> memberOf;
  for (const Member &member : region.members)
    if (member.floor)
      memberOf[member.task] = &member;
  for (const Member &member : region.members) {
    SmallVector<TaskId> open(member.floor ? 1 : 0, member.task);
    SmallDenseSet<TaskId, 16> seen;
    while (!open.empty() && seen.size() < mostVisited) {
      TaskId task = open.pop_back_val();
      for (const Arc &arc : network.graph.successors(task)) {
        if (!keepsOrder(network, task, arc) || !seen.insert(arc.other).second)
          continue;
        const Member *next = memberOf.lookup(arc.other);
        if (!next)
          open.push_back(arc.other);
        else
          engine.addEdge(member.floor, next->ceiling,
                         network.task(member.task).config !=
                             network.task(next->task).config);
      }
    }
  }
}

/// A phase has a task, so that no load serves only as a shortcut.
void RegionModel::requireTasks(const Region &region, size_t index,
                               ArrayRef<Time> leastTail) {
  const Phase &phase = region.phases[index];
  SmallVector<SmallVector<Lit>> clauses;
  for (Lit holds : phase.holds)
    clauses.push_back({~holds});
  for (const Member &member : region.members)
    if (std::optional<ConfigId> config = network.task(member.task).config)
      clauses[region.table.slotOf(*config)].push_back(member.in[index]);
  for (ArrayRef<Lit> clause : clauses)
    engine.addClause(clause);
  if (network.problem.objective != Objective::Makespan)
    return;
  for (auto [holds, tail] : zip_equal(phase.holds, leastTail))
    engine.addEdge(phase.load.end, encoding.objective, tail, holds);
  engine.addEdge(phase.load.end, encoding.objective, *min_element(leastTail),
                 phase.used);
}

void RegionModel::addPhases(Region &region) {
  // A task in a phase takes about as much memory as this many edges.
  constexpr Time placementCost = 8;
  const RegionTable &table = region.table;
  size_t numSlots = table.configs.size();
  if (numSlots == 0)
    return;
  SmallVector<Time> leastDrain(numSlots, never), leastTail(numSlots, never);
  SmallVector<Time> numTasks(numSlots);
  for (TaskId id : table.tasks)
    if (const Task &task = network.task(id); task.config) {
      size_t slot = table.slotOf(*task.config);
      lowerTo(leastDrain[slot], task.drain());
      lowerTo(leastTail[slot], network.tail[id]);
      ++numTasks[slot];
    }
  Time span =
      period.repeats() ? period.high : std::max<Time>(encoding.horizon, 0);
  Time changes = mostChanges(table, leastDrain, numTasks, span);
  Time count =
      std::clamp<Time>(changes + !period.repeats(), 1, sum_of(numTasks));
  if (!encoding.mayGrow(count * (placementCost * std::ssize(table.tasks) +
                                 std::ssize(table.times))))
    return;

  std::vector<Phase> &phases = region.phases;
  for (Time index = 0; index < count; ++index)
    phases.push_back(addPhase(region, index, leastDrain));
  for (auto [before, phase] : zip(phases, drop_begin(phases))) {
    engine.addClause({~phase.used, before.used});
    engine.addEdge(before.drained, phase.load.begin, 0);
    timeLoad(region, before.holds, phase);
  }
  for (Member &member : region.members)
    if (network.task(member.task).config)
      placeMember(region, member);
  for (Time index = 0; index < count; ++index)
    requireTasks(region, index, leastTail);
  if (period.repeats())
    closeCircle(region);
  else
    orderMembers(region);
}
