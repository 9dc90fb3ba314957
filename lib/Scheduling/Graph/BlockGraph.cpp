//===- BlockGraph.cpp - The scheduling problem of one block ---------------===//

#include "Scheduling/Graph/BlockGraph.h"

#include "Model/NameHash.h"

using namespace mlir;
using namespace takt;

static std::string makeUnique(std::string name, DenseSet<uint64_t> &taken) {
  size_t length = name.size();
  for (size_t suffix = taken.size(); !taken.insert(nameHash(name)).second;
       ++suffix)
    name = name.substr(0, length) + "#" + std::to_string(suffix);
  return name;
}

TaskId BlockGraph::addTask(std::string name, Operation *op) {
  problem.tasks.push_back({makeUnique(std::move(name), taskNames), 0, 0});
  if (op)
    taskOf[op] = ops.size();
  ops.push_back(op);
  return ops.size() - 1;
}

ResourceId BlockGraph::addResource(StringRef name, int64_t capacity) {
  problem.resources.push_back(
      {makeUnique(name.str(), resourceNames), capacity});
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

void BlockGraph::reserve(size_t numTasks, size_t numLags) {
  problem.tasks.reserve(numTasks);
  ops.reserve(numTasks);
  taskOf.reserve(numTasks);
  taskNames.reserve(numTasks);
  problem.lags.reserve(numLags);
  causes.reserve(numLags);
}

Location BlockGraph::locationOf(TaskId task) const {
  return (ops[task] ? ops[task] : block->getParentOp())->getLoc();
}
