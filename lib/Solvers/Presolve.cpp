//===- Presolve.cpp - What `auto` tries before its long search ------------===//

#include "Analysis/DeadlineReduction.h"
#include "Solvers/List/List.h"
#include "Solvers/Minimize.h"
#include "takt/Solvers/Explain.h"

#include "llvm/Support/SaveAndRestore.h"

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
    for (ResourceId region : problem.tasks[task].regions) {
      part.resources.push_back(region);
      for (const Use &use : *problem.resources[region].loadUses)
        part.resources.push_back(use.resource);
    }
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

  // `list` only shifts the parts, so a solver that found one gets the credit.
  SaveAndRestore credits(incumbent.atWork);
  std::vector<Time> pattern(network.size());
  for (unsigned component = 0; component < graph.numComponents(); ++component) {
    int64_t size = std::ssize(graph.component(component));
    if (size == 1)
      continue;
    budget.spend(200 * size);
    Conflict members = partOf(network.problem, graph, component);
    Result part = search(restrictTo(network.problem, members), {},
                         Incumbent::Goal::AnySchedule, budget);
    incumbent.atWork.prover = part.prover;
    if (part.status == Status::Infeasible)
      incumbent.proveInfeasible();
    if (!part.schedule)
      return;
    if (part.solver != toString(Solver::List))
      incumbent.atWork.finder = part.solver;
    for (auto [task, start] : zip_equal(members.tasks, part.schedule->starts))
      pattern[task] = start;
  }
  runList(network, incumbent, budget, 0, 1, pattern);
}

void takt::reduceDeadlines(Network &network, const Distances &distances,
                           Incumbent &incumbent, Budget &budget) {
  if (!incumbent.hasSchedule() || incumbent.isClosed())
    return;
  constexpr WindowRule rule = WindowRule::WeakLPP;
  Time shorter = incumbent.value() - 1;
  DeadlineReducer reducer(network, &distances, shorter, budget);
  if (!reducer.reduce(rule, /*releasesToo=*/true))
    return incumbent.raiseBound(shorter + 1);
  network.head = std::move(reducer.earliest);
  network.latest = std::move(reducer.latest);
  incumbent.raiseBound(
      leastUnrefutedLength(network, &distances, rule, /*releasesToo=*/true,
                           incumbent.bound(), shorter - 1, budget));
}
