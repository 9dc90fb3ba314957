//===- BlockGraph.cpp - The scheduling problem of one block ---------------===//

#include "Scheduling/BlockGraph.h"

using namespace mlir;
using namespace takt;

static std::string makeUnique(StringRef wanted, llvm::StringSet<> &taken) {
  std::string name = wanted.str();
  for (size_t suffix = taken.size(); !taken.insert(name).second; ++suffix)
    name = (wanted + "#" + Twine(suffix)).str();
  return name;
}

TaskId BlockGraph::addTask(StringRef name, Operation *op) {
  problem.tasks.push_back({makeUnique(name, taskNames), 0, 0});
  if (op)
    taskOf[op] = ops.size();
  ops.push_back(op);
  return ops.size() - 1;
}

ResourceId BlockGraph::addResource(StringRef name, int64_t capacity) {
  problem.resources.push_back({makeUnique(name, resourceNames), capacity});
  return problem.resources.size() - 1;
}

ResourceId BlockGraph::resourceFor(StringRef part, const Target &target) {
  auto [entry, isNew] = partResources.try_emplace(part);
  if (isNew)
    entry->second = addResource(part, target.countOf(part).value_or(0));
  return entry->second;
}

void BlockGraph::addLag(TaskId from, TaskId to, Time least, Cause cause,
                        int64_t distance) {
  problem.lags.push_back(distance >= 0 ? Lag{from, to, least, {}, distance}
                                       : Lag{to, from, {}, -least, -distance});
  causes.push_back(cause);
}

Location BlockGraph::locationOf(TaskId task) const {
  return (ops[task] ? ops[task] : block->getParentOp())->getLoc();
}
