//===- Decompose.cpp - Solves each cycle of lags by itself ----------------===//

#include "Solvers/List/List.h"
#include "Solvers/Minimize.h"
#include "takt/Solvers/Explain.h"

using namespace llvm;
using namespace takt;

Conflict takt::partOf(const Problem &problem, const LagGraph &graph,
                      unsigned component) {
  Conflict part;
  part.tasks = graph.component(component).vec();
  for (TaskId task : part.tasks) {
    for (const Arc &arc : graph.successors(task))
      part.lags.push_back(arc.lag);
    for (const Use &use : problem.tasks[task].uses)
      part.resources.push_back(use.resource);
  }
  for (std::vector<unsigned> *ids :
       {&part.tasks, &part.lags, &part.resources}) {
    sort(*ids);
    ids->erase(unique(*ids), ids->end());
  }
  return part;
}

void takt::scheduleByParts(const Network &network, Incumbent &incumbent,
                           Budget &budget) {
  const LagGraph &graph = network.graph;
  if (network.period.repeats() || graph.numComponents() == 1 ||
      graph.numComponents() == network.size())
    return;

  std::vector<Time> pattern(network.size());
  for (unsigned component = 0; component < graph.numComponents(); ++component) {
    int64_t size = std::ssize(graph.component(component));
    if (size == 1)
      continue;
    budget.spend(200 * size);
    Conflict members = partOf(network.problem, graph, component);
    Result part = search(restrictTo(network.problem, members), {},
                         Incumbent::Goal::AnySchedule, budget);
    if (part.status == Status::Infeasible)
      incumbent.proveInfeasible();
    if (!part.schedule)
      return;
    for (auto [task, start] : zip_equal(members.tasks, part.schedule->starts))
      pattern[task] = start;
  }
  runList(network, incumbent, budget, 0, 1, pattern);
}
