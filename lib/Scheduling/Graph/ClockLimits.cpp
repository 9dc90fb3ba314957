//===- ClockLimits.cpp - Lags that keep each path within a cycle ----------===//

#include "Scheduling/Graph/ClockLimits.h"

#include "Analysis/Chaining.h"
#include "Dialect/Timelines.h"
#include "Target/PathDelays.h"

#include <set>

using namespace mlir;
using namespace takt;

namespace {
/// The paths of a block as a graph without cycles. Besides its own node, a task
/// has one for the free logic before an operand, and one for each use of its
/// result by a later iteration.
class PathGraph {
public:
  PathGraph(BlockGraph &graph, ArrayRef<const Timing *> timings,
            ArrayRef<DataEdge> edges, const Target &target);
  void addLags(int64_t budget);
  void orderSharedLogic();

private:
  /// A task, and how many iterations ago it ran.
  using Origin = std::pair<TaskId, int64_t>;

  TaskId addNode(Origin origin, Logic node);
  ArrayRef<DataEdge> edgesInto(TaskId task) const;
  SmallVector<TaskId, 2> carriedSources(const DataEdge &edge);
  void addTask(TaskId task);

  BlockGraph &graph;
  ArrayRef<const Timing *> timings;
  ArrayRef<DataEdge> edges;
  PathDelays delays;
  std::vector<PathDelays::Sides> sides;
  std::vector<Logic> nodes;
  std::vector<Origin> origins;
  std::vector<TaskId> nodeOf;
};
} // namespace

PathGraph::PathGraph(BlockGraph &graph, ArrayRef<const Timing *> timings,
                     ArrayRef<DataEdge> edges, const Target &target)
    : graph(graph), timings(timings), edges(edges),
      delays(*graph.block, graph.isPipelined(), target) {
  for (auto [op, timing] : llvm::zip_equal(graph.ops, timings))
    sides.push_back(delays.of(op, *timing));
  for (size_t task = 0; task < timings.size(); ++task)
    addTask(task);
}

TaskId PathGraph::addNode(Origin origin, Logic node) {
  nodes.push_back(std::move(node));
  origins.push_back(origin);
  return nodes.size() - 1;
}

ArrayRef<DataEdge> PathGraph::edgesInto(TaskId task) const {
  auto found = std::ranges::equal_range(edges, task, {}, &DataEdge::user);
  return {found.begin(), found.end()};
}

/// Combinational logic passes a register on its way to the next iteration, but
/// the last stage of a unit or a memory need not.
SmallVector<TaskId, 2> PathGraph::carriedSources(const DataEdge &edge) {
  SmallVector<TaskId, 2> sources;
  // The nearest iteration comes first, since its lag implies the others.
  std::set<std::pair<int64_t, TaskId>> open = {{edge.distance, *edge.source}};
  llvm::SmallDenseSet<TaskId> seen;
  while (!open.empty()) {
    auto [distance, task] = open.extract(open.begin()).value();
    if (!seen.insert(task).second)
      continue;
    if (sides[task].output > 0)
      sources.push_back(addNode({task, distance}, {0, sides[task].output}));
    if (timings[task]->duration == 0)
      for (const DataEdge &behind : edgesInto(task))
        if (behind.source)
          open.emplace(distance + behind.distance, *behind.source);
  }
  return sources;
}

void PathGraph::addTask(TaskId task) {
  auto [input, output] = sides[task];
  bool isLogic = timings[task]->latency == 0;
  Logic own = {input, isLogic ? input : output, isLogic};
  for (const DataEdge &edge : edgesInto(task)) {
    SmallVector<TaskId, 2> sources;
    if (edge.source && edge.distance == 0)
      sources = {nodeOf[*edge.source]};
    else if (edge.source)
      sources = carriedSources(edge);
    if (int64_t logic = delays.before(graph.ops[task], input, edge.value))
      sources = {addNode({task, 0}, {logic, logic, true, sources})};
    append_range(own.sources, sources);
  }
  if (int64_t choice = delays.intoBranch(graph.ops[task]))
    addNode({task, 0}, {choice, 0, false, own.sources});
  if (int64_t path = isLogic ? delays.intoCarried(graph.ops[task], input) : 0)
    addNode({task, 0}, {path, 0, false, own.sources});
  nodeOf.push_back(addNode({task, 0}, std::move(own)));
}

void PathGraph::addLags(int64_t budget) {
  std::set<std::pair<Origin, TaskId>> added;
  for (auto [first, last] : findSlowPaths(nodes, budget)) {
    auto [from, distance] = origins[first];
    TaskId to = origins[last].first;
    if (added.emplace(origins[first], to).second)
      graph.addLag(from, to, timings[from]->latency + 1, {Cause::Clock},
                   distance);
  }
}

void PathGraph::orderSharedLogic() {
  // For each task, the nearest shared logic with no register in between.
  std::vector<std::set<TaskId>> feeders(timings.size());
  for (auto [task, op, own] : llvm::enumerate(graph.ops, feeders)) {
    if (timings[task]->latency > 0)
      continue;
    for (const DataEdge &edge : edgesInto(task))
      if (edge.source && edge.distance == 0)
        own.insert(feeders[*edge.source].begin(), feeders[*edge.source].end());
    // A predicate may steer the multiplexer of what runs speculatively.
    for (Operation *branch = op->getParentOp();
         branch != graph.block->getParentOp(); branch = branch->getParentOp())
      for (Value condition : branch->getOperands())
        if (auto source = graph.taskOf.find(
                handedOver(condition, *graph.block).getDefiningOp());
            source != graph.taskOf.end())
          own.insert(feeders[source->second].begin(),
                     feeders[source->second].end());
    unsigned rank = delays.rankOf(*timings[task]);
    if (rank == 0)
      continue;
    for (TaskId feeder : own)
      if (delays.rankOf(*timings[feeder]) >= rank)
        graph.addLag(feeder, task, 1, {Cause::SharedLogic});
    own = {TaskId(task)};
  }
}

void takt::addClockLimits(BlockGraph &graph, ArrayRef<const Timing *> timings,
                          ArrayRef<DataEdge> edges, const Target &target) {
  // Without more delays, only logic that has no register can be too slow.
  auto chains = [](const Timing *timing) {
    return timing->latency == 0 && timing->delay > 0;
  };
  if (!target.muxDelay && !(target.delayBudget() && (target.timesWholePaths ||
                                                     any_of(timings, chains))))
    return;
  PathGraph paths(graph, timings, edges, target);
  if (target.delayBudget())
    paths.addLags(*target.delayBudget());
  if (target.muxDelay)
    paths.orderSharedLogic();
}
