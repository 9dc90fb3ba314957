//===- Chaining.cpp - Combinational paths and the clock -------------------===//

#include "Analysis/Chaining.h"
#include "Model/Arithmetic.h"

using namespace llvm;
using namespace takt;

std::vector<std::pair<TaskId, TaskId>>
takt::findSlowPaths(ArrayRef<Logic> tasks, int64_t period) {
  // The slowest path that can follow each task's result.
  std::vector<int64_t> ahead(tasks.size());
  for (size_t task = tasks.size(); task-- > 0;)
    for (TaskId source : tasks[task].sources)
      raiseTo(ahead[source], tasks[task].incoming +
                                 (tasks[task].combinational ? ahead[task] : 0));

  std::vector<std::pair<TaskId, TaskId>> slow;
  // For each task, the open paths that end in it: their first tasks and delays.
  std::vector<std::vector<std::pair<TaskId, int64_t>>> open(tasks.size());
  for (auto [task, logic] : enumerate(tasks)) {
    std::map<TaskId, int64_t> paths;
    for (TaskId source : logic.sources)
      for (auto [first, sum] : open[source])
        raiseTo(paths[first], sum + logic.incoming);
    for (auto [first, sum] : paths) {
      if (sum > period)
        slow.emplace_back(first, task);
      else if (logic.combinational && sum + ahead[task] > period)
        open[task].emplace_back(first, sum);
    }
    if (logic.outgoing > 0 && logic.outgoing + ahead[task] > period)
      open[task].emplace_back(task, logic.outgoing);
  }
  return slow;
}
