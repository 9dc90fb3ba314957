//===- LongestPaths.cpp - Longest paths and positive cycles ---------------===//

#include "Analysis/LagGraph.h"

using namespace llvm;
using namespace takt;

namespace takt {
/// Bellman and Ford's method inside one strongly connected component at a time.
class ComponentPaths {
public:
  ComponentPaths(const LagGraph &graph, MutableArrayRef<Time> labels,
                 Direction direction)
      : graph(graph), labels(labels), direction(direction) {}

  /// Returns false at a positive cycle.
  bool settle(unsigned component);

  std::vector<Arc> cycle;

private:
  static constexpr unsigned none = ~0U;
  struct Parent {
    unsigned place = none;
    const Arc *arc = nullptr;
  };

  bool settleAlone(TaskId task);
  bool parentsFormCycle();

  const LagGraph &graph;
  MutableArrayRef<Time> labels;
  Direction direction;
  std::vector<Parent> parents;
  std::vector<unsigned> visitor;
  std::vector<char> queued;
  std::vector<TaskId> round, nextRound;
};
} // namespace takt

bool ComponentPaths::settleAlone(TaskId task) {
  if (labels[task] == -never)
    return true;
  for (const Arc &arc : graph.arcs(task, direction))
    if (arc.other == task && arc.weight > 0) {
      cycle = {arc};
      return false;
    }
  return true;
}

/// A cycle among the arcs that set the labels is a positive one.
bool ComponentPaths::parentsFormCycle() {
  visitor.assign(parents.size(), none);
  for (unsigned first = 0; first < parents.size(); ++first) {
    unsigned place = first;
    for (; place != none && visitor[place] == none;
         place = parents[place].place)
      visitor[place] = first;
    if (place == none || visitor[place] != first)
      continue;
    unsigned step = place;
    do {
      cycle.push_back(*parents[step].arc);
      step = parents[step].place;
    } while (step != place);
    return true;
  }
  return false;
}

bool ComponentPaths::settle(unsigned component) {
  ArrayRef<TaskId> members = graph.component(component);
  if (members.size() == 1)
    return settleAlone(members.front());

  parents.assign(members.size(), {});
  queued.assign(members.size(), false);
  round.clear();
  for (TaskId task : members)
    if (labels[task] != -never) {
      round.push_back(task);
      queued[graph.place[task]] = true;
    }
  // Most arcs follow the order of the tasks, so sweep along it.
  if (direction == Direction::Backward)
    std::reverse(round.begin(), round.end());

  size_t sinceLook = 0;
  for (; !round.empty(); std::swap(round, nextRound)) {
    nextRound.clear();
    for (TaskId task : round) {
      queued[graph.place[task]] = false;
      for (const Arc &arc : graph.arcs(task, direction)) {
        if (graph.componentOf(arc.other) != component ||
            !raiseTo(labels[arc.other], labels[task] + arc.weight))
          continue;
        unsigned place = graph.place[arc.other];
        parents[place] = {graph.place[task], &arc};
        if (!std::exchange(queued[place], true))
          nextRound.push_back(arc.other);
        // Looking for a cycle takes linear time, so do it once in that many
        // updates, and at once if a label is longer than any path without a
        // cycle.
        bool look =
            ++sinceLook > 2 * members.size() || labels[arc.other] > never / 2;
        if (look && parentsFormCycle())
          return false;
        sinceLook = look ? 0 : sinceLook;
      }
    }
  }
  return true;
}

bool LagGraph::longestPaths(MutableArrayRef<Time> labels, Direction direction,
                            std::vector<Arc> *cycle) const {
  ComponentPaths paths(*this, labels, direction);
  for (unsigned step = 0; step < numComponents(); ++step) {
    unsigned index =
        direction == Direction::Forward ? step : numComponents() - 1 - step;
    if (!paths.settle(index)) {
      if (cycle)
        *cycle = std::move(paths.cycle);
      return false;
    }
    for (TaskId task : component(index))
      if (labels[task] != -never)
        for (const Arc &arc : arcs(task, direction))
          raiseTo(labels[arc.other], labels[task] + arc.weight);
  }
  return true;
}

void LagGraph::longestPathsWithin(unsigned index, MutableArrayRef<Time> labels,
                                  Direction direction) const {
  ComponentPaths(*this, labels, direction).settle(index);
}

std::optional<Distances> Distances::compute(const LagGraph &graph,
                                            Budget &budget) {
  // The table then takes 18 MB, and a longest-path search for each row.
  constexpr size_t mostTasks = 1500;
  if (graph.size() > mostTasks)
    return std::nullopt;
  Distances distances(graph.size());
  for (TaskId from = 0; from < graph.size(); ++from) {
    MutableArrayRef<Time> row(&distances.table[from * graph.size()],
                              graph.size());
    row[from] = 0;
    graph.longestPaths(row, Direction::Forward);
    budget.spend(int64_t(graph.size() + graph.numArcs()));
    if (budget.exhausted())
      return std::nullopt;
  }
  return distances;
}
