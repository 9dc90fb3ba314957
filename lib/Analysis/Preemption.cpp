//===- Preemption.cpp - Preemptive schedules within windows ---------------===//

#include "Analysis/Preemption.h"
#include <boost/graph/compressed_sparse_row_graph.hpp>
#include <boost/graph/edmonds_karp_max_flow.hpp>
#include <numeric>

using namespace llvm;
using namespace takt;

namespace {
/// What is left of a network once the priority rule has sent its flow.
class Residual {
public:
  static constexpr unsigned source = 0, sink = 1;

  void add(unsigned from, unsigned to, int64_t capacity, int64_t flow) {
    arcs.push_back({from, to, capacity - flow});
    arcs.push_back({to, from, flow});
  }
  size_t size() const { return arcs.size(); }
  int64_t maximumFlow(unsigned numNodes) const;

private:
  struct Arc {
    unsigned from;
    unsigned to;
    int64_t capacity;
  };
  /// Each is followed by its reverse.
  std::vector<Arc> arcs;
};
} // namespace

int64_t Residual::maximumFlow(unsigned numNodes) const {
  using Graph = boost::compressed_sparse_row_graph<>;
  using Edge = Graph::edge_descriptor;
  std::vector<size_t> next(numNodes + 1), slots;
  for (const Arc &arc : arcs)
    ++next[arc.from + 1];
  std::partial_sum(next.begin(), next.end(), next.begin());
  for (const Arc &arc : arcs)
    slots.push_back(next[arc.from]++);

  std::vector<std::pair<unsigned, unsigned>> ends(size());
  std::vector<int64_t> capacities(size()), residuals(size());
  std::vector<Edge> reverses(size());
  for (auto [index, arc, slot] : enumerate(arcs, slots)) {
    ends[slot] = {arc.from, arc.to};
    capacities[slot] = arc.capacity;
    reverses[slot] = Edge(arc.to, slots[index ^ 1]);
  }
  Graph graph(boost::edges_are_sorted, ends.begin(), ends.end(), numNodes);
  auto byEdge = [&](auto &values) {
    return boost::make_iterator_property_map(values.begin(),
                                             get(boost::edge_index, graph));
  };
  auto byNode = [&](auto &values) {
    return boost::make_iterator_property_map(values.begin(),
                                             get(boost::vertex_index, graph));
  };
  std::vector<boost::default_color_type> colors(numNodes);
  std::vector<Edge> predecessors(numNodes);
  return boost::edmonds_karp_max_flow(graph, source, sink, byEdge(capacities),
                                      byEdge(residuals), byEdge(reverses),
                                      byNode(colors), byNode(predecessors));
}

bool takt::fitsPreemptively(MutableArrayRef<WindowedJob> jobs, int64_t capacity,
                            Budget &budget) {
  SmallVector<Time, 128> times;
  for (const WindowedJob &job : jobs) {
    if (job.release + job.duration > job.deadline)
      return false;
    times.append({job.release, job.deadline});
  }
  sort(times);
  times.erase(unique(times), times.end());
  std::ranges::sort(jobs, {}, [](const WindowedJob &job) {
    return std::pair(job.deadline, -job.duration);
  });
  budget.spend(40 * std::ssize(jobs));

  // By deadline, each job takes the earliest room that it can.
  SmallVector<int64_t, 128> room, missing;
  for (auto [begin, end] : zip(times, drop_begin(times)))
    room.push_back(capacity * (end - begin));
  SmallVector<int64_t, 1024> shares;
  auto forEachStretch = [&](const WindowedJob &job, auto visit) {
    for (size_t at = lower_bound(times, job.release) - times.begin();
         times[at] < job.deadline; ++at)
      visit(at, job.demand * (times[at + 1] - times[at]));
  };
  for (const WindowedJob &job : jobs) {
    missing.push_back(job.duration * job.demand);
    forEachStretch(job, [&](size_t at, int64_t most) {
      shares.push_back(std::min({most, room[at], missing.back()}));
      room[at] -= shares.back();
      missing.back() -= shares.back();
    });
  }
  budget.spend(2 * std::ssize(shares));
  int64_t shortfall = std::reduce(missing.begin(), missing.end());
  if (shortfall == 0 || capacity == 1)
    return shortfall == 0;

  Residual residual;
  unsigned firstStretch = 2 + jobs.size();
  const int64_t *share = shares.begin();
  for (auto [index, job] : enumerate(jobs)) {
    residual.add(Residual::source, 2 + index, missing[index], 0);
    forEachStretch(job, [&](size_t at, int64_t most) {
      residual.add(2 + index, firstStretch + at, most, *share++);
    });
  }
  for (auto [at, left] : enumerate(room))
    residual.add(firstStretch + at, Residual::sink, left, 0);
  budget.spend(int64_t(residual.size()) *
               (10 + std::min(shortfall, std::ssize(jobs))));
  return residual.maximumFlow(firstStretch + room.size()) == shortfall;
}
