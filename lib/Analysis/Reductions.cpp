//===- Reductions.cpp - Problems as simpler problems ----------------------===//

#include "Analysis/Reductions.h"
#include "Analysis/Network.h"
#include "llvm/ADT/DenseMap.h"
#include <numeric>

using namespace llvm;
using namespace takt;

Schedule Reduction::restore(const Schedule &schedule) const {
  Schedule restored(shifts.size());
  Time zero = origin ? schedule.starts[*origin] : 0;
  for (auto [task, shift] : enumerate(shifts))
    restored.starts[task] = schedule.starts[task] - shift - zero;
  return restored;
}

/// No name of `items` begins with it.
template <typename Named>
static std::string freshPrefix(const std::vector<Named> &items) {
  size_t marks = 0;
  for (const Named &item : items)
    raiseTo(marks, item.name.size() - StringRef(item.name).ltrim('#').size());
  return std::string(marks + 1, '#');
}

namespace {
/// Adds tasks that do not count for the makespan.
struct VirtualTasks {
  TaskId add(Time duration = 0, ArrayRef<Use> uses = {}) {
    problem.tasks.push_back({prefix + std::to_string(problem.tasks.size()),
                             duration, 0, SmallVector<Use, 1>(uses)});
    return problem.tasks.size() - 1;
  }
  void addInStepWith(TaskId task, Time duration, ResourceId resource) {
    problem.lags.push_back({task, add(duration, Use{resource}), 0, 0});
  }

  Problem &problem;
  std::string prefix = freshPrefix(problem.tasks);
};
} // namespace

Reduction takt::windowsToLags(Reduction reduction) {
  Problem &problem = reduction.problem;
  if (!reduction.origin)
    reduction.origin = VirtualTasks{problem}.add();
  for (auto [id, task] : enumerate(problem.tasks)) {
    if (id == reduction.origin)
      continue;
    Lag lag = {*reduction.origin, TaskId(id), std::exchange(task.release, 0)};
    if (std::optional<Time> deadline = std::exchange(task.deadline, {}))
      lag.max = *deadline - task.latency;
    problem.lags.push_back(lag);
  }
  return reduction;
}

Reduction takt::multiprocessorToDedicated(Reduction reduction) {
  Problem &problem = reduction.problem;
  std::vector<unsigned> poolOf = Network(problem).poolOf;
  VirtualTasks copies = {problem};
  for (TaskId id = 0, end = problem.tasks.size(); id < end; ++id) {
    SmallVector<Use, 1> uses(problem.tasks[id].held());
    problem.tasks[id].uses.clear();
    for (auto [resource, count] : uses) {
      // One copy past the capacity is enough to keep the task impossible.
      lowerTo(count, problem.resources[resource].capacity + 1);
      for (; count > 0 && poolOf[resource] != Network::noPool; --count) {
        if (problem.tasks[id].uses.empty())
          problem.tasks[id].uses.push_back({resource});
        else
          copies.addInStepWith(id, problem.tasks[id].duration, resource);
      }
    }
  }
  return reduction;
}

uint64_t takt::countChangeoverPairs(const Problem &problem) {
  uint64_t pairs = 0;
  Network network(problem);
  for (const Pool &pool : network.pools) {
    uint64_t seen = 0;
    SmallDenseMap<ConfigId, uint64_t> seenWith;
    for (Holder holder : pool.holders)
      if (std::optional<ConfigId> config = network.task(holder.task).config;
          config && !pool.configs.empty())
        pairs += seen++ - seenWith[*config]++;
  }
  return pairs;
}

Reduction takt::changeoversToDedicated(Reduction reduction) {
  const Problem before = reduction.problem;
  Problem &problem = reduction.problem;
  Network network(before);
  Budget budget;
  std::optional<Distances> distances;
  if (network.analyze() && countChangeoverPairs(before) > 0)
    distances = Distances::compute(network.graph, budget);

  VirtualTasks copies = {problem};
  std::string prefix = freshPrefix(problem.resources);
  auto separate = [&](TaskId a, TaskId b) {
    // Where lags already say which comes first, another lag will do.
    for (auto [first, second] : {std::pair(a, b), std::pair(b, a)})
      if (distances && (*distances)(first, second) >= 0)
        return problem.lags.push_back(
            {first, second, before.exclusionGap(first, second)});
    ResourceId own = problem.resources.size();
    problem.resources.push_back({prefix + std::to_string(own)});
    copies.addInStepWith(a, *before.exclusionGap(a, b), own);
    copies.addInStepWith(b, *before.exclusionGap(b, a), own);
  };
  for (const Pool &pool : network.pools) {
    std::map<ConfigId, std::vector<TaskId>> groups;
    for (Holder holder : pool.holders)
      if (std::optional<ConfigId> config = network.task(holder.task).config;
          config && !pool.configs.empty())
        groups[*config].push_back(holder.task);
    std::vector<TaskId> others;
    for (const std::vector<TaskId> &group : make_second_range(groups)) {
      for (TaskId task : group)
        for (TaskId other : others)
          separate(other, task);
      append_range(others, group);
    }
  }

  for (Task &task : problem.tasks)
    task.config.reset();
  for (Resource &resource : problem.resources)
    resource.changeovers.reset();
  return reduction;
}

/// The place of each resource on the common timeline.
static std::vector<Time> chooseSlots(const Problem &problem) {
  std::vector<Time> work(problem.resources.size());
  for (const Task &task : problem.tasks)
    for (const Use &use : task.held())
      work[use.resource] += task.duration;
  std::vector<ResourceId> order(work.size());
  std::iota(order.begin(), order.end(), 0);
  std::ranges::stable_sort(order, std::greater<>(),
                           [&](ResourceId id) { return work[id]; });
  std::vector<Time> slots(work.size());
  for (auto [slot, resource] : enumerate(order))
    slots[resource] = Time(slot);
  return slots;
}

Expected<Reduction> takt::manyToOneProcessor(Reduction reduction) {
  Time width = Network(reduction.problem).horizon;
  std::vector<Time> slots = chooseSlots(reduction.problem);
  if (Wide(width) * (std::ssize(slots) + 1) > limits::time)
    return createStringError("its times are too large to lay end to end");
  reduction = windowsToLags(std::move(reduction));
  Problem &problem = reduction.problem;

  std::vector<Time> shifts;
  shifts.reserve(problem.tasks.size());
  for (const Task &task : problem.tasks)
    shifts.push_back(
        task.held().empty() ? 0 : width * slots[task.held().front().resource]);
  for (Lag &lag : problem.lags)
    for (std::optional<Time> *gap : {&lag.min, &lag.max})
      if (*gap)
        **gap += shifts[lag.to] - shifts[lag.from];

  reduction.offset = width * std::ssize(slots);
  TaskId end = VirtualTasks{problem}.add();
  std::map<int64_t, ResourceId> firstOfCapacity;
  for (auto [id, shift, task] :
       enumerate(shifts, MutableArrayRef(problem.tasks).drop_back())) {
    problem.lags.push_back(
        {TaskId(id), end,
         std::exchange(task.latency, 0) + reduction.offset - shift});
    if (task.held().empty())
      continue;
    problem.lags.push_back(
        {*reduction.origin, TaskId(id), {}, shift + width - task.duration});
    ResourceId &held = task.uses.front().resource;
    held = firstOfCapacity.try_emplace(problem.resources[held].capacity, held)
               .first->second;
  }
  shifts.resize(reduction.shifts.size());
  reduction.shifts = std::move(shifts);
  if (errorToBool(problem.validate()))
    return createStringError("its times are too large to lay end to end");
  return reduction;
}
