//===- PhaseProblem.cpp - A problem with its loads decided ----------------===//

#include "Solvers/BnB/PhaseProblem.h"

using namespace llvm;
using namespace takt;
using namespace takt::bnb;

PhaseProblem::PhaseProblem(const Network &network, const Pool &pool,
                           const ConfigOrder &order, ArrayRef<Phase> phases)
    : problem(network.problem), order(order) {
  const Resource &resource = network.problem.resources[pool.resource];
  problem.resources[pool.resource].changeovers.reset();
  // A changeover counts from every earlier phase, not only from the one before.
  SmallVector<std::optional<TaskId>> lastEnds(order.numConfigs());
  for (const Phase &phase : phases) {
    if (last)
      lastEnds[last->config] = endLastPhase();
    last = &phase;
    begin = addMark();
    for (auto [config, end] : zip_equal(pool.configs, lastEnds))
      if (end)
        addLag(*end, begin,
               resource.changeover(config, pool.configs[phase.config]));
    for (TaskId task : phase.tasks)
      addLag(begin, task, 0);
  }
}

TaskId PhaseProblem::addMark() {
  problem.tasks.push_back({.name = "", .duration = 0, .latency = 0});
  return problem.tasks.size() - 1;
}

TaskId PhaseProblem::endLastPhase() {
  TaskId end = addMark();
  Time length = order.leastDrain[last->config];
  for (TaskId task : last->tasks) {
    addLag(task, end, problem.tasks[task].drain());
    length += problem.tasks[task].duration;
  }
  addLag(begin, end, length);
  return end;
}
