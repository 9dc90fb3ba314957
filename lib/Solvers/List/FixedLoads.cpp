//===- FixedLoads.cpp - Regions with their phases chosen ------------------===//

#include "Solvers/List/FixedLoads.h"

#include "Analysis/Binding.h"
#include "Model/Arithmetic.h"

using namespace llvm;
using namespace takt;

Itinerary takt::itineraryOf(const Problem &problem, const Schedule &schedule) {
  Itinerary itinerary;
  Time interval = schedule.interval;
  for (auto [id, start] : enumerate(schedule.starts))
    if (std::optional<ResourceId> region = schedule.regionOf(problem, id))
      itinerary.push_back(
          {TaskId(id), *region, interval ? start / interval : 0});
  std::ranges::stable_sort(itinerary, {}, [&](Visit visit) {
    return std::pair(schedule.starts[visit.task] - visit.lap * interval,
                     problem.tasks[visit.task].duration > 0);
  });
  return itinerary;
}

FixedLoads::FixedLoads(const Problem &original, const Itinerary &itinerary)
    : problem(original), original(original), itinerary(itinerary) {
  for (Resource &resource : problem.resources)
    if (resource.isRegion())
      resource = {resource.name};
  std::map<ResourceId, std::vector<Visit>> visitsOf;
  for (Visit visit : itinerary) {
    Task &task = problem.tasks[visit.task];
    task.regions.clear();
    if (none_of(task.uses, [&](Use use) {
          return problem.resources[use.resource].changeovers.has_value();
        }))
      task.config.reset();
    task.uses.push_back({visit.region});
    visitsOf[visit.region].push_back(visit);
  }
  for (ArrayRef<Visit> visits : make_second_range(visitsOf))
    addRegion(visits);
}

/// `to`, taken `laps` further on in the order, starts `gap` after `from`.
void FixedLoads::addLag(Visit from, Visit to, Time gap, int64_t laps) {
  int64_t distance = from.lap - to.lap + laps;
  problem.lags.push_back(distance >= 0
                             ? Lag{from.task, to.task, gap, {}, distance}
                             : Lag{to.task, from.task, {}, -gap, -distance});
}

Visit FixedLoads::addLoad(const Phase &before, const Phase &after,
                          int64_t laps) {
  ResourceId id = before.front().region;
  const Resource &region = original.resources[id];
  Time cycles = region.changeover(configOf(before), configOf(after));
  // With the lap of a task that it follows, it cannot start before cycle 0.
  Visit load = {TaskId(problem.tasks.size()), id,
                std::ranges::min(before, {}, &Visit::lap).lap};
  problem.tasks.push_back({"", cycles, 0, *region.loadUses});
  problem.tasks.back().uses.push_back({id});
  changes.push_back({{id, configOf(after), 0, cycles}, before});
  for (Visit &visit : changes.back().before) {
    addLag(visit, load, problem.tasks[visit.task].drain());
    visit.lap -= load.lap;
  }
  for (Visit visit : after)
    addLag(load, visit, cycles, laps);
  return load;
}

/// A task without duration holds nothing in `problem`, so lags must keep it
/// from falling inside the others.
void FixedLoads::orderAroundMarkers(ArrayRef<Visit> occupants) {
  std::optional<Visit> marker, configured;
  SmallVector<Visit> since;
  for (Visit next : occupants) {
    if (marker)
      addLag(*marker, next, 0);
    if (problem.tasks[next.task].duration > 0) {
      since.push_back(next);
      continue;
    }
    for (Visit earlier : std::exchange(since, {}))
      addLag(earlier, next, problem.tasks[earlier.task].duration);
    marker = next;
    if (!original.tasks[next.task].config)
      continue;
    if (configured && configured->task > next.task)
      addLag(*configured, next, 1);
    configured = next;
  }
}

void FixedLoads::addRegion(ArrayRef<Visit> visits) {
  std::vector<Phase> phases;
  for (Visit visit : visits)
    if (std::optional<ConfigId> config = original.tasks[visit.task].config) {
      if (phases.empty() || configOf(phases.back()) != config)
        phases.emplace_back();
      phases.back().push_back(visit);
    }
  if (original.objective == Objective::Interval && phases.size() > 1) {
    // A phase may wrap round the end of the interval.
    if (configOf(phases.back()) == configOf(phases.front())) {
      for (Visit visit : phases.front())
        phases.back().push_back({visit.task, visit.region, visit.lap - 1});
      phases.erase(phases.begin());
    }
    for (size_t next = 1; next < phases.size(); ++next)
      addLoad(phases[next - 1], phases[next], 0);
    addLoad(phases.back(), phases.front(), 1);
    return;
  }
  std::vector<Visit> occupants;
  size_t next = 1;
  for (Visit visit : visits) {
    if (next < phases.size() && visit == phases[next].front()) {
      Visit load = addLoad(phases[next - 1], phases[next], 0);
      if (problem.tasks[load.task].duration > 0)
        occupants.push_back(load);
      ++next;
    }
    occupants.push_back(visit);
  }
  orderAroundMarkers(occupants);
}

Schedule FixedLoads::restore(Schedule schedule) const {
  bindInstances(problem, schedule);
  size_t numTasks = original.tasks.size();
  for (auto [index, change] : enumerate(changes)) {
    if (change.load.duration == 0)
      continue;
    Load &load = schedule.loads.emplace_back(change.load);
    load.start = schedule.starts[numTasks + index];
    if (schedule.interval)
      load.start %= schedule.interval;
    load.instances = schedule.instances[numTasks + index];
    erase(load.instances, Instance{load.region});
  }
  schedule.starts.resize(numTasks);
  schedule.instances.resize(numTasks);
  for (Visit visit : itinerary)
    if (original.tasks[visit.task].duration == 0)
      schedule.instances[visit.task].push_back({visit.region});
  return schedule;
}

std::optional<Schedule> FixedLoads::addLoads(Schedule schedule) const {
  Time interval = schedule.interval;
  for (const Change &change : changes) {
    if (change.load.duration == 0)
      continue;
    Load &load = schedule.loads.emplace_back(change.load);
    for (Visit visit : change.before)
      raiseTo(load.start, schedule.starts[visit.task] - visit.lap * interval +
                              original.tasks[visit.task].drain());
    if (interval)
      load.start %= interval;
  }
  bindInstances(original, schedule);
  if (errorToBool(verify(original, schedule)))
    return std::nullopt;
  return schedule;
}
