//===- LagGraph.h - Lags as a graph, and its longest paths ------*- C++ -*-===//

#ifndef TAKT_LIB_ANALYSIS_LAGGRAPH_H
#define TAKT_LIB_ANALYSIS_LAGGRAPH_H

#include "Model/Arithmetic.h"
#include "Model/Budget.h"

#include <array>

namespace takt {

/// The intervals at which a schedule may repeat; zero if it does not. A range
/// stands for a relaxation: each constraint takes the interval that suits it.
struct Period {
  Time low = 0;
  Time high = 0;

  static Period exactly(Time interval) { return {interval, interval}; }
  bool repeats() const { return low > 0; }
  bool isRange() const { return low != high; }
  /// The least and the greatest value of `count * interval`.
  Time least(int64_t count) const { return count * (count < 0 ? high : low); }
  Time most(int64_t count) const { return -least(-count); }
};

/// Requires `start(head) - start(tail) >= weight`.
struct Arc {
  Time weight;
  /// The end that is not the task asked about.
  TaskId other;
  LagId lag : 31;
  /// It stands for the lag's maximum, and so runs against the lag.
  LagId reversed : 1;
};

enum class Direction : uint8_t { Forward, Backward };

class LagGraph {
public:
  /// Where a lag orders two tasks that exclude each other, its arc is
  /// lengthened to the gap that their resources need.
  explicit LagGraph(const Problem &problem, Period period = {});

  /// Reweighs the arcs of lags that have a distance.
  void setPeriod(Period period);

  size_t size() const { return componentIndex.size(); }
  size_t numArcs() const { return sides[0].arcs.size(); }

  llvm::ArrayRef<Arc> arcs(TaskId task, Direction direction) const {
    const Side &side = sides[static_cast<size_t>(direction)];
    return {side.arcs.data() + side.begin[task],
            side.arcs.data() + side.begin[task + 1]};
  }
  llvm::ArrayRef<Arc> successors(TaskId task) const {
    return arcs(task, Direction::Forward);
  }
  llvm::ArrayRef<Arc> predecessors(TaskId task) const {
    return arcs(task, Direction::Backward);
  }

  /// Strongly connected components, numbered so that arcs never lead back.
  unsigned numComponents() const { return componentBegin.size() - 1; }
  unsigned componentOf(TaskId task) const { return componentIndex[task]; }
  llvm::ArrayRef<TaskId> component(unsigned index) const {
    return {order.data() + componentBegin[index],
            order.data() + componentBegin[index + 1]};
  }
  /// All tasks, component by component.
  llvm::ArrayRef<TaskId> topologicalOrder() const { return order; }

  /// Raises `labels` along the arcs until all of them hold; `-never` marks a
  /// task that no path has reached. Returns false at a cycle of positive
  /// length, in time that does not depend on the weights, and lists its arcs.
  bool longestPaths(llvm::MutableArrayRef<Time> labels, Direction direction,
                    std::vector<Arc> *cycle = nullptr) const;

  /// The same within one component, whose arcs must form no positive cycle.
  void longestPathsWithin(unsigned index, llvm::MutableArrayRef<Time> labels,
                          Direction direction) const;

private:
  /// An arc whose weight depends on the interval.
  struct Carried {
    unsigned arc;
    Time weight;
    int64_t repetitions;
  };
  struct Side {
    std::vector<unsigned> begin;
    std::vector<Arc> arcs;
    std::vector<Carried> carried;
  };

  void findComponents();

  std::array<Side, 2> sides;
  std::vector<TaskId> order;
  std::vector<unsigned> componentBegin;
  std::vector<unsigned> componentIndex;
  /// Each task's place within its component.
  std::vector<unsigned> place;

  friend class ComponentPaths;
};

/// The longest path between every two tasks, or `-never`.
class Distances {
public:
  /// Returns nothing for a graph too large for a square table, or when the
  /// budget ends. The graph must have no positive cycle.
  static std::optional<Distances> compute(const LagGraph &graph,
                                          Budget &budget);

  Time operator()(TaskId from, TaskId to) const {
    return table[from * size + to];
  }

private:
  explicit Distances(size_t size) : size(size), table(size * size, -never) {}

  size_t size;
  std::vector<Time> table;
};

} // namespace takt

#endif // TAKT_LIB_ANALYSIS_LAGGRAPH_H
