//===- Chaining.cpp - Keeps combinational paths within the clock ----------===//
//
// Starts never fall along a path. So a path fits the clock exactly when each of
// its stretches that is too slow ends at least a cycle after it begins.
//
//===----------------------------------------------------------------------===//

#include "Model/Arithmetic.h"
#include "Transforms/BlockGraph.h"

using namespace mlir;
using namespace takt;

void takt::addClockLimits(BlockGraph &graph, const Target &target) {
  std::optional<int64_t> period = target.clockPeriod();
  if (!period)
    return;
  size_t count = graph.ops.size();
  std::vector<SmallVector<TaskId, 2>> chainedFrom(count);
  for (auto [lag, cause] : llvm::zip_equal(graph.problem.lags, graph.causes))
    if (cause.kind == Cause::Operand && lag.distance == 0 &&
        target.timingOf(graph.ops[lag.from]).latency == 0)
      chainedFrom[lag.to].push_back(lag.from);

  // The delay of each task, and of the slowest path that can follow it.
  std::vector<int64_t> delay(count), ahead(count);
  for (size_t task = count; task-- > 0;) {
    delay[task] = target.timingOf(graph.ops[task]).delay;
    for (TaskId source : chainedFrom[task])
      raiseTo(ahead[source], delay[task] + ahead[task]);
  }

  // For each task, the open paths that end in it: their first tasks and delays.
  std::vector<std::vector<std::pair<TaskId, int64_t>>> open(count);
  for (TaskId task = 0; task < count; ++task) {
    std::map<TaskId, int64_t> paths;
    if (delay[task] > 0 && ahead[task] > 0)
      paths[task] = delay[task];
    for (TaskId source : chainedFrom[task])
      for (auto [first, sum] : open[source])
        raiseTo(paths[first], sum + delay[task]);
    for (auto [first, sum] : paths) {
      if (sum > *period)
        graph.addLag(first, task, 1, {Cause::Clock});
      else if (sum + ahead[task] > *period)
        open[task].emplace_back(first, sum);
    }
  }
}
