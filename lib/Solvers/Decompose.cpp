//===- Decompose.cpp - Solves each cycle of lags by itself ----------------===//

#include "Solvers/List/List.h"
#include "Solvers/Minimize.h"
#include "takt/Solvers/Explain.h"

#include <numeric>

using namespace llvm;
using namespace takt;

static Problem problemOf(const Network &network, unsigned component) {
  const LagGraph &graph = network.graph;
  Conflict part;
  part.tasks = graph.component(component).vec();
  for (TaskId task : part.tasks) {
    for (const Arc &arc : graph.successors(task))
      part.lags.push_back(arc.lag);
    for (const Use &use : network.task(task).uses)
      part.resources.push_back(use.resource);
  }
  sort(part.lags);
  part.lags.erase(unique(part.lags), part.lags.end());
  sort(part.resources);
  return restrictTo(network.problem, part);
}

void takt::scheduleByParts(const Network &network, Incumbent &incumbent,
                           Budget &budget) {
  const LagGraph &graph = network.graph;
  if (network.period.repeats() || graph.numComponents() == 1 ||
      graph.numComponents() == network.size())
    return;

  std::vector<Time> pattern(network.size());
  for (unsigned component = 0; component < graph.numComponents(); ++component) {
    ArrayRef<TaskId> tasks = graph.component(component);
    if (tasks.size() == 1)
      continue;
    budget.spend(200 * std::ssize(tasks));
    Result part = search(problemOf(network, component), {},
                         Incumbent::Goal::AnySchedule, budget);
    if (part.status == Status::Infeasible)
      incumbent.proveInfeasible();
    if (!part.schedule)
      return;
    for (auto [task, start] : zip_equal(tasks, part.schedule->starts))
      pattern[task] = start;
  }
  runList(network, incumbent, budget, 0, 1, pattern);
}
