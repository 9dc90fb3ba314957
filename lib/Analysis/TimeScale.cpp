//===- TimeScale.cpp - Divides times by their common factor ---------------===//

#include "Analysis/TimeScale.h"

#include <numeric>

using namespace llvm;
using namespace takt;

template <typename AnyProblem, typename Visit>
static void forEachTime(AnyProblem &problem, Visit visit) {
  auto visitIfSet = [&](auto &time) {
    if (time)
      visit(*time);
  };
  for (auto &task : problem.tasks) {
    visit(task.duration);
    visit(task.latency);
    visit(task.release);
    visitIfSet(task.deadline);
    visitIfSet(task.due);
  }
  for (auto &lag : problem.lags) {
    visitIfSet(lag.min);
    visitIfSet(lag.max);
    visit(lag.transfer);
  }
  for (auto &resource : problem.resources)
    if (resource.changeovers)
      for (auto &[configs, cycles] : *resource.changeovers)
        visit(cycles);
}

TimeScale::TimeScale(const Problem &problem) : original(problem) {
  if (problem.objective == Objective::Interval || problem.hasChains())
    return;
  // To change their order, two such tasks start a single cycle apart.
  if (count_if(problem.tasks, [](const Task &task) {
        return !task.regions.empty() && task.duration == 0;
      }) > 1)
    return;
  forEachTime(problem, [&](Time time) {
    if (factor != 1)
      factor = std::gcd(factor, time);
  });
  if (factor > 1)
    forEachTime(scaled.emplace(problem), [&](Time &time) { time /= factor; });
}

void TimeScale::restore(Result &result) const {
  if (!scaled)
    return;
  result.objective *= factor;
  result.bound *= factor;
  result.makespanBound *= factor;
  if (!result.schedule)
    return;
  for (Time &start : result.schedule->starts)
    start *= factor;
  for (Load &load : result.schedule->loads) {
    load.start *= factor;
    load.duration *= factor;
  }
}
