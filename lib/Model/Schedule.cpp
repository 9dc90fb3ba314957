//===- Schedule.cpp - Objective values of a schedule ----------------------===//

#include "takt/Model/Schedule.h"

#include "Model/Arithmetic.h"

using namespace llvm;
using namespace takt;

std::optional<unsigned> Schedule::instanceOf(TaskId task,
                                             ResourceId resource) const {
  for (Instance instance : instances[task])
    if (instance.resource == resource)
      return instance.index;
  return std::nullopt;
}

std::optional<ResourceId> Schedule::regionOf(const Problem &problem,
                                             TaskId task) const {
  for (Instance instance : instances[task])
    if (is_contained(problem.tasks[task].regions, instance.resource))
      return instance.resource;
  return std::nullopt;
}

Time takt::makespan(const Problem &problem, const Schedule &schedule) {
  Time latest = 0;
  for (auto [task, start] : zip_equal(problem.tasks, schedule.starts))
    raiseTo(latest, start + task.latency);
  return latest;
}

static int64_t degeneracy(const Problem &problem, const Schedule &schedule,
                          const Chain &chain) {
  TaskId last = chain.tasks.back();
  Time span = schedule.starts[last] + problem.tasks[last].latency -
              schedule.starts[chain.tasks.front()];
  return problem.degeneracy(chain, span);
}

int64_t takt::evaluate(const Problem &problem, const Schedule &schedule) {
  int64_t value = 0;
  switch (problem.objective) {
  case Objective::Makespan:
  case Objective::Interval:
    return makespan(problem, schedule);
  case Objective::LateWork:
    for (auto [task, start] : zip_equal(problem.tasks, schedule.starts))
      value += task.lateWork(start);
    return value;
  case Objective::DegeneracySum:
    for (const Chain &chain : problem.chains)
      value = std::min(never, value + degeneracy(problem, schedule, chain));
    return value;
  case Objective::DegeneracyMax:
    value = problem.chains.empty() ? 0 : -1;
    for (const Chain &chain : problem.chains)
      raiseTo(value, degeneracy(problem, schedule, chain));
    return value;
  }
  llvm_unreachable("covered switch");
}

StringRef takt::toString(Status status) {
  static constexpr StringRef names[] = {"optimal", "feasible", "infeasible",
                                        "unknown"};
  return names[static_cast<size_t>(status)];
}
