//===- Exhaustive.cpp - The reference that solvers must match -------------===//

#include "Exhaustive.h"

#include "ExhaustiveRegions.h"
#include "Model/Arithmetic.h"

#include <bit>

using namespace llvm;
using namespace takt;

namespace {
struct Edge {
  TaskId from;
  TaskId to;
  Time weight;
};

class Enumerator {
public:
  /// `visit` returns the value that further schedules must stay below.
  Enumerator(const Problem &problem, Time interval, int64_t limit,
             function_ref<int64_t(const Schedule &)> visit)
      : problem(problem), schedule(problem.tasks.size(), interval),
        opened(problem.resources.size()), limit(limit), visit(visit) {}

  void chooseInstances(TaskId task = 0, size_t use = 0);

  ArrayRef<std::pair<TaskId, TaskId>> inStep;

private:
  void addLags();
  void partCollisions();
  bool computeEarliestStarts();
  std::optional<Time> neededGap(TaskId first, TaskId second) const;
  void tryWith(std::initializer_list<Edge> more);
  void partOnCircle(TaskId a, TaskId b, Time forward, Time backward);

  const Problem &problem;
  Schedule schedule;
  std::vector<Edge> edges;
  /// How many instances of each resource have been used so far.
  std::vector<unsigned> opened;
  int64_t limit;
  function_ref<int64_t(const Schedule &)> visit;
};
} // namespace

/// More than any path of lags, drains and changeovers can add up to.
static Time totalTime(const Problem &problem) {
  Time total = 1, changeover = 0;
  for (const Resource &resource : problem.resources)
    for (auto entry : resource.changeovers.value_or(Changeovers()))
      raiseTo(changeover, entry.second);
  for (const Task &task : problem.tasks)
    total += task.release + task.drain() + changeover + !task.regions.empty();
  for (const Lag &lag : problem.lags)
    total += std::max<Time>(lag.min.value_or(0), 0) + lag.transfer +
             std::max<Time>(-lag.max.value_or(0), 0);
  return total;
}

void Enumerator::chooseInstances(TaskId task, size_t use) {
  if (task == problem.tasks.size()) {
    addLags();
    return partCollisions();
  }
  ArrayRef<Use> held = problem.tasks[task].held();
  if (use == held.size())
    return chooseInstances(task + 1, 0);
  if (schedule.interval && problem.tasks[task].duration > schedule.interval)
    return;
  auto [resource, count] = held[use];
  unsigned before = opened[resource];
  for (unsigned set = 1; set < 1U << problem.resources[resource].capacity;
       ++set) {
    // Unused instances are interchangeable: take the first of them.
    if (std::popcount(set) != count ||
        !std::has_single_bit((set >> before) + 1))
      continue;
    opened[resource] = std::max<unsigned>(before, std::bit_width(set));
    for (unsigned index = 0; index < opened[resource]; ++index)
      if (set >> index & 1)
        schedule.instances[task].push_back({resource, index});
    chooseInstances(task, use + 1);
    schedule.instances[task].pop_back_n(count);
  }
  opened[resource] = before;
}

void Enumerator::addLags() {
  edges.clear();
  for (const Lag &lag : problem.lags) {
    Time carried = lag.distance * schedule.interval;
    bool crosses = lag.transfer && !neededGap(lag.from, lag.to);
    if (lag.min)
      edges.push_back({lag.from, lag.to,
                       *lag.min + (crosses ? lag.transfer : 0) - carried});
    if (lag.max)
      edges.push_back({lag.to, lag.from, carried - *lag.max});
  }
}

std::optional<Time> Enumerator::neededGap(TaskId first, TaskId second) const {
  const Task &a = problem.tasks[first], &b = problem.tasks[second];
  std::optional<Time> gap;
  for (Instance instance : schedule.instances[first]) {
    if (!is_contained(schedule.instances[second], instance))
      continue;
    gap = std::max(gap.value_or(0), a.duration);
    const Resource &resource = problem.resources[instance.resource];
    if (resource.changeovers && a.config && b.config && a.config != b.config)
      gap = std::max(
          *gap, a.drain() + resource.changeovers->at({*a.config, *b.config}));
  }
  return gap;
}

bool Enumerator::computeEarliestStarts() {
  for (auto [start, task] : zip_equal(schedule.starts, problem.tasks))
    start = task.release;
  bool moved = true;
  for (size_t round = 0; moved && round <= problem.tasks.size(); ++round) {
    moved = false;
    for (const Edge &edge : edges)
      moved |= raiseTo(schedule.starts[edge.to],
                       schedule.starts[edge.from] + edge.weight);
  }
  for (auto [start, task] : zip_equal(schedule.starts, problem.tasks))
    if (start + task.latency > task.deadline.value_or(never))
      return false;
  return !moved;
}

void Enumerator::tryWith(std::initializer_list<Edge> more) {
  append_range(edges, more);
  partCollisions();
  edges.resize(edges.size() - more.size());
}

/// The gap falls into the forbidden zone round one multiple of the interval, so
/// it must move to one side of that zone or the other.
void Enumerator::partOnCircle(TaskId a, TaskId b, Time forward, Time backward) {
  Time interval = schedule.interval;
  Time gap = schedule.starts[b] - schedule.starts[a];
  Time zone = floorDiv(gap + backward - 1, interval) * interval;
  tryWith({{a, b, zone + forward}});
  tryWith({{b, a, backward - zone}});
}

void Enumerator::partCollisions() {
  // Later starts never lower the objective, so this prunes nothing of value.
  if (!computeEarliestStarts() || evaluate(problem, schedule) >= limit)
    return;
  Time interval = schedule.interval;
  for (auto [a, b] : inStep)
    if (Time gap = schedule.starts[b] - schedule.starts[a]; gap % interval) {
      tryWith({{a, b, ceilDiv(gap, interval) * interval}});
      return tryWith({{b, a, -floorDiv(gap, interval) * interval}});
    }
  for (TaskId b = 0; b < problem.tasks.size(); ++b)
    for (TaskId a = 0; a < b; ++a) {
      std::optional<Time> forward = neededGap(a, b), backward = neededGap(b, a);
      if (!forward || !backward)
        continue;
      Time gap = schedule.starts[b] - schedule.starts[a];
      if (!interval && gap < *forward && -gap < *backward) {
        tryWith({{a, b, *forward}});
        return tryWith({{b, a, *backward}});
      }
      if (interval && *forward + *backward > interval)
        return;
      if (interval && (residue(gap, interval) < *forward ||
                       residue(-gap, interval) < *backward))
        return partOnCircle(a, b, *forward, *backward);
    }
  limit = visit(schedule);
}

std::optional<Schedule>
test::exhaustiveOptimumAt(const Problem &problem, Time interval, int64_t limit,
                          ArrayRef<std::pair<TaskId, TaskId>> inStep) {
  std::optional<Schedule> best;
  auto keep = [&](const Schedule &schedule) {
    best = schedule;
    return evaluate(problem, schedule);
  };
  Enumerator enumerator(problem, interval, limit, keep);
  enumerator.inStep = inStep;
  enumerator.chooseInstances();
  return best;
}

std::optional<Schedule> test::exhaustiveOptimum(const Problem &problem) {
  auto searchAt = [&](Time interval, int64_t limit) {
    return problem.hasRegions()
               ? exhaustiveOverRegions(problem, interval, limit)
               : exhaustiveOptimumAt(problem, interval, limit, {});
  };
  if (problem.objective != Objective::Interval)
    return searchAt(0, never);
  std::optional<Schedule> best;
  Time total = totalTime(problem), laps = std::ssize(problem.tasks) + 1;
  for (const Task &task : problem.tasks)
    laps += !task.regions.empty();
  for (const Lag &lag : problem.lags)
    laps += lag.max ? lag.distance : 0;
  for (Time interval = 1; interval <= total && !best; ++interval)
    best = searchAt(interval, total + laps * interval);
  return best;
}

void test::forEachEarliestSchedule(const Problem &problem, Time length,
                                   function_ref<void(const Schedule &)> visit) {
  Enumerator(problem, 0, length + 1, [&](const Schedule &schedule) {
    visit(schedule);
    return length + 1;
  }).chooseInstances();
}
