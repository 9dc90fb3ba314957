//===- RegionRules.cpp - The verifier's rules for regions -----------------===//

#include "Model/RegionRules.h"

#include "Model/Arithmetic.h"
#include "llvm/Support/FormatVariadic.h"

using namespace llvm;
using namespace takt;

using Part = ProblemError::Part;

namespace {
/// A task or a load in a region. They compare in the order of the region.
struct Occupant {
  Time start;
  bool hasDuration;
  bool isLoad;
  size_t index;

  auto operator<=>(const Occupant &) const = default;
};

/// Follows what one region holds, from occupant to occupant.
class RegionWatch {
public:
  RegionWatch(const Problem &problem, const Schedule &schedule, ResourceId id)
      : problem(problem), schedule(schedule), region(problem.resources[id]) {}

  Error run(ArrayRef<Occupant> occupants);

private:
  Error enterLoad(const Load &load, Time start);
  Error enterTask(TaskId id, Time start);
  Error checkChange(TaskId id, Time start) const;
  Error needless(const Load &load) const;
  Error fault(TaskId id, const Twine &text) const {
    return make_error<ProblemError>(Part::Task, id,
                                    "'" + problem.tasks[id].name + "' " + text);
  }

  const Problem &problem;
  const Schedule &schedule;
  const Resource &region;
  std::optional<ConfigId> loaded;
  /// A load since the last task with a config.
  const Load *pending = nullptr;
  Time drained = 0;
  Time busyUntil = 0;
};
} // namespace

static std::string nameOf(const Problem &problem, const Load &load) {
  return formatv("load of {0} into {1} at {2}", problem.configs[load.config],
                 problem.resources[load.region].name, load.start);
}

static Error loadFault(const Problem &problem, const Load &load,
                       const Twine &text) {
  return make_error<ProblemError>(Part::Resource, load.region,
                                  "'" + nameOf(problem, load) + "' " + text);
}

Error RegionWatch::needless(const Load &load) const {
  return loadFault(problem, load, "lies between no two phases that need it");
}

Error RegionWatch::enterLoad(const Load &load, Time start) {
  if (!loaded && schedule.interval)
    return Error::success(); // It comes round again in the next lap.
  if (!loaded || pending)
    return needless(pending ? *pending : load);
  if (start < drained)
    return loadFault(problem, load,
                     "starts " + Twine(drained - start) +
                         " cycles before the region has drained");
  pending = &load;
  busyUntil = start + load.duration;
  return Error::success();
}

/// For a task whose config is not that of the task before.
Error RegionWatch::checkChange(TaskId id, Time start) const {
  ConfigId config = *problem.tasks[id].config;
  Time cycles = region.changeover(*loaded, config);
  if (cycles > 0 && (!pending || pending->config != config))
    return fault(id,
                 formatv("needs '{0}' in '{1}', which holds '{2}'",
                         problem.configs[config], region.name,
                         problem.configs[pending ? pending->config : *loaded]));
  if (pending && pending->duration != cycles)
    return loadFault(problem, *pending,
                     formatv("takes {0} cycles, but the changeover from '{1}' "
                             "takes {2}",
                             pending->duration, problem.configs[*loaded],
                             cycles));
  if (start < drained)
    return fault(id, formatv("starts {0} cycles before '{1}' has drained",
                             drained - start, region.name));
  return Error::success();
}

Error RegionWatch::enterTask(TaskId id, Time start) {
  const Task &task = problem.tasks[id];
  if (start < busyUntil)
    return fault(id, "starts while '" + region.name + "' is busy");
  busyUntil = start + task.duration;
  if (!task.config)
    return Error::success();
  if (pending && loaded == task.config)
    return needless(*pending);
  if (loaded && loaded != task.config)
    if (Error error = checkChange(id, start))
      return error;
  loaded = task.config;
  pending = nullptr;
  raiseTo(drained, start + task.drain());
  return Error::success();
}

Error RegionWatch::run(ArrayRef<Occupant> occupants) {
  // In a loop, the second lap has all that precedes it, and all that follows.
  for (Time lap = 0; lap < (schedule.interval ? 3 : 1); ++lap)
    for (const Occupant &next : occupants) {
      Time start = next.start + lap * schedule.interval;
      if (Error error = next.isLoad
                            ? enterLoad(schedule.loads[next.index], start)
                            : enterTask(next.index, start))
        return error;
    }
  if (pending && !schedule.interval)
    return needless(*pending);
  if (const auto *load = find_if(occupants, std::mem_fn(&Occupant::isLoad));
      !loaded && load != occupants.end())
    return needless(schedule.loads[load->index]);
  return Error::success();
}

static Error checkRanges(const Problem &problem, const Schedule &schedule) {
  for (const Load &load : schedule.loads) {
    if (load.region >= problem.resources.size() ||
        !problem.resources[load.region].isRegion() ||
        load.config >= problem.configs.size())
      return make_error<ProblemError>(
          Part::Whole, 0, "a load names no region or config of the problem");
    if (load.start < 0 ||
        load.start >= (schedule.interval ? schedule.interval : never) ||
        load.duration < 1 || load.duration > limits::time)
      return loadFault(problem, load, "has a start or a duration out of range");
  }
  for (auto [id, task] : enumerate(problem.tasks))
    if (!task.regions.empty() && !schedule.regionOf(problem, id))
      return make_error<ProblemError>(
          Part::Task, id, "'" + task.name + "' runs in none of its regions");
  return Error::success();
}

/// Checks all but the phases, on a problem in which the regions are ordinary
/// resources and the loads are tasks.
static Error checkAsTasks(const Problem &problem, const Schedule &schedule) {
  Problem plain = problem;
  Schedule placed = schedule;
  placed.loads.clear();
  for (Resource &resource : plain.resources)
    if (resource.isRegion())
      resource = {resource.name};
  for (auto [id, task] : enumerate(plain.tasks)) {
    std::optional<ResourceId> region = schedule.regionOf(problem, id);
    task.regions.clear();
    if (!region)
      continue;
    task.uses.push_back({*region});
    auto &held = placed.instances[id];
    if (auto *own = find(held, Instance{*region});
        task.duration == 0 && own != held.end())
      held.erase(own);
  }
  for (const Load &load : schedule.loads) {
    plain.tasks.push_back({nameOf(problem, load), load.duration, 0,
                           *problem.resources[load.region].loadUses});
    plain.tasks.back().uses.push_back({load.region});
    placed.starts.push_back(load.start);
    placed.instances.push_back(load.instances);
    placed.instances.back().push_back({load.region});
  }
  // Callers know nothing of the added tasks.
  return handleErrors(
      verify(plain, placed), [&](std::unique_ptr<ProblemError> fault) {
        size_t numTasks = problem.tasks.size();
        if (fault->otherTask >= numTasks)
          fault->otherTask.reset();
        if (fault->part == Part::Task && fault->index >= numTasks) {
          fault->part = Part::Resource;
          fault->index = schedule.loads[fault->index - numTasks].region;
        }
        return Error(std::move(fault));
      });
}

Error takt::verifyWithRegions(const Problem &problem,
                              const Schedule &schedule) {
  if (Error error = checkRanges(problem, schedule))
    return error;
  if (Error error = checkAsTasks(problem, schedule))
    return error;
  std::map<ResourceId, std::vector<Occupant>> occupantsOf;
  for (auto [id, task, start] : enumerate(problem.tasks, schedule.starts))
    if (std::optional<ResourceId> region = schedule.regionOf(problem, id))
      occupantsOf[*region].push_back(
          {schedule.interval ? start % schedule.interval : start,
           task.duration > 0, false, id});
  for (auto [index, load] : enumerate(schedule.loads))
    occupantsOf[load.region].push_back({load.start, true, true, index});
  for (auto &[region, occupants] : occupantsOf) {
    sort(occupants);
    if (Error error = RegionWatch(problem, schedule, region).run(occupants))
      return error;
  }
  return Error::success();
}
