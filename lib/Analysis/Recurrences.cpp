//===- Recurrences.cpp - What decides whether a schedule exists -----------===//

#include "Analysis/Recurrences.h"

#include "Analysis/Binding.h"

using namespace llvm;
using namespace takt;

/// Newton's method: each positive cycle names the interval that would cure it.
Time takt::recurrenceIntervalBound(Network &network, Time from) {
  std::vector<Time> labels;
  std::vector<Arc> cycle;
  for (Time interval = from;;) {
    network.graph.setPeriod(Period::exactly(interval));
    labels.assign(network.size(), 0);
    if (network.graph.longestPaths(labels, Direction::Forward, &cycle))
      return interval;
    Time excess = 0, distance = 0;
    for (const Arc &arc : cycle) {
      int64_t crossed = network.problem.lags[arc.lag].distance;
      excess += arc.weight;
      distance += arc.reversed ? -crossed : crossed;
    }
    if (distance <= 0)
      return never;
    interval += ceilDiv(excess, distance);
  }
}

Problem takt::isolateRecurrences(const Network &network) {
  const LagGraph &graph = network.graph;
  auto isPinned = [&](TaskId task) { return network.latest[task] != never; };
  auto holdsAny = [&](TaskId task) {
    return !network.task(task).held().empty() ||
           !network.task(task).regions.empty();
  };
  Problem isolated = network.problem;
  std::erase_if(isolated.lags, [&](const Lag &lag) {
    return graph.componentOf(lag.from) != graph.componentOf(lag.to) &&
           !(isPinned(lag.from) && isPinned(lag.to));
  });

  std::vector<Time> offsets(network.size(), -never);
  std::pair<size_t, TaskId> largest = {0, 0};
  bool anyPinned = false;
  for (unsigned index = 0; index < graph.numComponents(); ++index) {
    ArrayRef<TaskId> members = graph.component(index);
    anyPinned |= isPinned(members.front());
    if (isPinned(members.front()))
      continue;
    TaskId anchor = *max_element(
        members, [&](TaskId a, TaskId b) { return holdsAny(a) < holdsAny(b); });
    // Leave room for the tasks that may start before the anchor.
    offsets[anchor] = 0;
    graph.longestPathsWithin(index, offsets, Direction::Forward);
    Time room = 0;
    for (TaskId task : members) {
      raiseTo(room, -offsets[task]);
      isolated.tasks[task].release = 0;
    }
    Task &task = isolated.tasks[anchor];
    task.release = room;
    task.deadline = room + network.period.high - 1 + task.latency;
    if (holdsAny(anchor))
      raiseTo(largest, {members.size(), anchor});
  }
  // Without deadlines, shifting all tasks alike changes nothing. So one start
  // may be fixed, which breaks that symmetry.
  if (!anyPinned && largest.first > 0) {
    Task &task = isolated.tasks[largest.second];
    task.deadline = task.release + task.latency;
  }
  return isolated;
}

Schedule takt::assignStages(const Network &network, const Problem &isolated,
                            Schedule schedule) {
  bindInstances(isolated, schedule);
  Time period = schedule.interval;
  std::vector<Time> &starts = schedule.starts;
  for (auto [start, head] : zip_equal(starts, network.head))
    start = head + residue(start - head, period);

  auto required = [&](const Arc &arc) {
    const Lag &lag = network.problem.lags[arc.lag];
    if (!lag.transfer || arc.reversed)
      return arc.weight;
    ResourceId pool = network.problem.transferResource(lag);
    if (schedule.instanceOf(lag.from, pool) ==
        schedule.instanceOf(lag.to, pool))
      return arc.weight;
    return *lag.min + lag.transfer - lag.distance * period;
  };
  for (unsigned index = 0; index < network.graph.numComponents(); ++index)
    for (bool moved = true; std::exchange(moved, false);)
      for (TaskId task : network.graph.component(index))
        for (const Arc &arc : network.graph.predecessors(task))
          if (Time missing = starts[arc.other] + required(arc) - starts[task];
              missing > 0) {
            starts[task] += ceilDiv(missing, period) * period;
            moved = true;
          }
  return schedule;
}
