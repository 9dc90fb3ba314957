//===- ExhaustiveRegions.cpp - The reference for regions ------------------===//

#include "ExhaustiveRegions.h"

#include "Exhaustive.h"
#include "Model/Arithmetic.h"

using namespace llvm;
using namespace takt;

namespace {
/// A problem without regions, in which lags spell out the orders chosen so far.
struct Spelled {
  TaskId addHelper(Time duration, ArrayRef<Use> uses, Time lastStart);
  void follow(TaskId from, TaskId to, Time gap, bool wraps = false) {
    problem.lags.push_back({from, to, gap, {}, wraps});
  }

  Problem problem;
  std::vector<std::pair<TaskId, TaskId>> inStep = {};
  std::vector<std::pair<TaskId, Load>> loads = {};
  std::vector<std::pair<TaskId, ResourceId>> places = {};
};

class RegionEnumerator {
public:
  RegionEnumerator(const Problem &problem, Time interval, int64_t limit)
      : problem(problem), interval(interval), limit(limit),
        tasksIn(problem.resources.size()) {}

  void chooseRegions(TaskId task = 0);

  std::optional<Schedule> best;

private:
  /// A task or a load, with the task that stands for it in the order.
  struct Step {
    TaskId id;
    Time duration;
    Time drain;
    std::optional<ConfigId> config = {};
  };

  void chooseOrder(ResourceId region, const Spelled &spelled);
  void chooseLoads(ResourceId region, std::vector<Step> steps, size_t from,
                   const Spelled &spelled);
  void closeRegion(ResourceId region, ArrayRef<Step> steps, Spelled spelled);
  std::optional<Schedule> solve(const Spelled &spelled) const {
    return test::exhaustiveOptimumAt(spelled.problem, interval, limit,
                                     spelled.inStep);
  }
  void keep(Schedule schedule, const Spelled &spelled);

  const Problem &problem;
  Time interval;
  int64_t limit;
  std::vector<std::vector<TaskId>> tasksIn;
};
} // namespace

/// A task that completes so long before its start that no objective sees it.
TaskId Spelled::addHelper(Time duration, ArrayRef<Use> uses, Time lastStart) {
  Task task = {"", duration, -limits::time, SmallVector<Use, 1>(uses)};
  task.deadline = lastStart - limits::time;
  problem.tasks.push_back(task);
  return problem.tasks.size() - 1;
}

void RegionEnumerator::keep(Schedule schedule, const Spelled &spelled) {
  for (auto [id, load] : spelled.loads) {
    load.start = schedule.starts[id] % (interval ? interval : never);
    load.instances = schedule.instances[id];
    schedule.loads.push_back(load);
  }
  schedule.starts.resize(problem.tasks.size());
  schedule.instances.resize(problem.tasks.size());
  for (auto [task, region] : spelled.places)
    schedule.instances[task].push_back({region, 0});
  limit = evaluate(problem, schedule);
  best = std::move(schedule);
}

void RegionEnumerator::closeRegion(ResourceId region, ArrayRef<Step> steps,
                                   Spelled spelled) {
  Time busy = 0;
  for (const Step &step : steps)
    busy += step.duration;
  if (interval && busy > interval)
    return;
  for (auto [step, next] : zip(steps, drop_begin(steps))) {
    bool outOfTurn = step.duration + next.duration == 0 && step.id > next.id;
    spelled.follow(step.id, next.id, step.duration + outOfTurn);
  }
  if (interval && !steps.empty())
    spelled.follow(steps.back().id, steps.front().id, steps.back().duration,
                   true);
  chooseOrder(region + 1, spelled);
}

/// Tries each place for the load after the first phase that ends from `from`
/// on.
void RegionEnumerator::chooseLoads(ResourceId region, std::vector<Step> steps,
                                   size_t from, const Spelled &spelled) {
  while (from < steps.size() && !steps[from].config)
    ++from;
  size_t to = from + 1;
  while (to < steps.size() && !steps[to].config)
    ++to;
  bool wraps = to == steps.size();
  if (from >= steps.size() || (wraps && !interval))
    return closeRegion(region, steps, spelled);
  Step next = steps[wraps ? 0 : to];
  if (steps[from].config == next.config)
    return chooseLoads(region, steps, to, spelled);

  const Resource &resource = problem.resources[region];
  Time cycles = resource.changeovers->at({*steps[from].config, *next.config});
  Spelled more = spelled;
  TaskId load = more.addHelper(cycles, *resource.loadUses,
                               interval ? 2 * interval : limits::time);
  more.follow(load, next.id, cycles, wraps);
  // All that came before must drain; in a loop, for one whole interval.
  for (auto [index, step] : enumerate(steps))
    if (step.config && (index <= from || interval))
      more.follow(step.id, load, step.drain, index > from);
  if (cycles == 0)
    return chooseLoads(region, steps, to, more);
  more.loads.push_back({load, {region, *next.config, 0, cycles}});
  for (size_t place = from + 1; place <= to; ++place) {
    std::vector<Step> longer = steps;
    longer.insert(longer.begin() + std::ptrdiff_t(place), {load, cycles, 0});
    chooseLoads(region, longer, to + 1, more);
  }
}

void RegionEnumerator::chooseOrder(ResourceId region, const Spelled &spelled) {
  while (region < tasksIn.size() && tasksIn[region].empty())
    ++region;
  // The regions still to come only add constraints.
  std::optional<Schedule> found = solve(spelled);
  if (!found)
    return;
  if (region == tasksIn.size())
    return keep(std::move(*found), spelled);

  std::vector<TaskId> order = tasksIn[region];
  // A circle may begin anywhere, so it begins at a task with a config.
  auto first =
      find_if(order, [&](TaskId id) { return problem.tasks[id].config; });
  if (interval && first != order.end())
    std::rotate(order.begin(), first, first + 1);
  do {
    Spelled more = spelled;
    std::vector<Step> steps;
    for (TaskId id : order) {
      const Task &task = problem.tasks[id];
      steps.push_back({id, task.duration, task.drain(), task.config});
      more.places.emplace_back(id, region);
      // In a loop, the order is that of one repetition of each task.
      if (interval) {
        steps.back().id =
            more.addHelper(0, {}, (id == order.front() ? 1 : 2) * interval - 1);
        more.inStep.emplace_back(steps.back().id, id);
      }
    }
    chooseLoads(region, steps, 0, more);
  } while (std::next_permutation(order.begin() + (interval > 0), order.end()));
}

void RegionEnumerator::chooseRegions(TaskId task) {
  if (task == problem.tasks.size())
    return chooseOrder(0, {problem});
  if (problem.tasks[task].regions.empty())
    return chooseRegions(task + 1);
  for (ResourceId region : problem.tasks[task].regions) {
    tasksIn[region].push_back(task);
    chooseRegions(task + 1);
    tasksIn[region].pop_back();
  }
}

std::optional<Schedule> test::exhaustiveOverRegions(const Problem &problem,
                                                    Time interval,
                                                    int64_t limit) {
  RegionEnumerator enumerator(problem, interval, limit);
  enumerator.chooseRegions();
  return enumerator.best;
}
