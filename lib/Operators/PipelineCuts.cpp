//===- PipelineCuts.cpp - Ends each stage where the logic is narrow -------===//

#include "Operators/PipelineGraph.h"

#include "llvm/ADT/STLExtras.h"

#include <boost/graph/adjacency_list.hpp>
#include <boost/graph/boykov_kolmogorov_max_flow.hpp>

#include <algorithm>
#include <limits>
#include <numeric>
#include <utility>

using namespace takt;
using namespace takt::operators;
using Node = PipelineGraph::Node;

namespace {
/// Sorts vertices into those after a layer of registers and those before it.
class LayerCut {
public:
  static constexpr unsigned after = 0, before = 1;
  static constexpr int64_t forbidden = std::numeric_limits<int32_t>::max();

  unsigned addVertex() { return add_vertex(graph); }
  /// It costs so much if `late` lies after the layer and `early` before it.
  void charge(unsigned late, unsigned early, int64_t cost) {
    auto forth = add_edge(late, early, graph).first;
    auto back = add_edge(early, late, graph).first;
    graph[forth] = {cost, 0, back};
    graph[back] = {0, 0, forth};
  }
  /// Of the cheapest cuts, finds the one with the most before the layer.
  void solve() {
    colors.resize(num_vertices(graph));
    boost::boykov_kolmogorov_max_flow(
        graph, get(&Arc::capacity, graph), get(&Arc::residual, graph),
        get(&Arc::reverse, graph), colors.data(),
        get(boost::vertex_index, graph), after, before);
  }
  bool isBefore(unsigned vertex) const {
    return colors[vertex] != boost::black_color;
  }

private:
  struct Arc {
    int64_t capacity = 0, residual = 0;
    boost::adjacency_list_traits<boost::vecS, boost::vecS,
                                 boost::directedS>::edge_descriptor reverse;
  };
  boost::adjacency_list<boost::vecS, boost::vecS, boost::directedS,
                        boost::no_property, Arc>
      graph{2};
  std::vector<boost::default_color_type> colors;
};
} // namespace

/// The stage of a node that has none yet.
static constexpr unsigned unplaced = std::numeric_limits<unsigned>::max() / 2;

/// The last stage that each node can have, if the results keep theirs.
static std::vector<unsigned> latestStages(const PipelineGraph &graph,
                                          Picoseconds period) {
  // A stage, and the time in it by which the result is due.
  std::vector<std::pair<unsigned, Picoseconds>> due(
      graph.nodes.size(), {graph.nodes.back().stage - 1, period});
  std::vector<unsigned> stages(graph.nodes.size());
  for (size_t index = graph.nodes.size() - 1; index-- > 0;) {
    const Node &node = graph.nodes[index];
    auto [stage, time] = due[index];
    if (time < (node.cycles ? node.after
                            : graph.delays.model.clockToOutput + node.delay)) {
      --stage;
      time = period;
    }
    stages[index] = stage - node.cycles;
    for (unsigned source : node.sources)
      due[source] =
          std::min(due[source],
                   {stages[index], (node.cycles ? period : time) - node.delay});
  }
  return stages;
}

/// A vertex for each node that `stage` has time for.
static std::vector<unsigned> addChoices(const PipelineGraph &graph,
                                        unsigned stage, Picoseconds period,
                                        LayerCut &cut) {
  const netlist::DelayModel &model = graph.delays.model;
  std::vector<unsigned> vertices(graph.nodes.size(), LayerCut::after);
  std::vector<Picoseconds> arrivals(graph.nodes.size(), period + 1);
  for (auto [index, node] : llvm::enumerate(llvm::drop_end(graph.nodes))) {
    if (node.stage != unplaced) {
      vertices[index] = LayerCut::before;
      if (node.readyStage() < stage)
        arrivals[index] = model.clockToOutput;
      else if (node.readyStage() == stage)
        arrivals[index] = node.cycles ? node.after : model.input;
      continue;
    }
    Picoseconds start = model.clockToOutput;
    for (unsigned source : node.sources)
      start = std::max(start, arrivals[source]);
    if (start + node.delay > period)
      continue;
    vertices[index] = cut.addVertex();
    if (!node.cycles)
      arrivals[index] = start + node.delay;
  }
  return vertices;
}

/// Bits cost registers if they are made before the layer and read after it.
static void chargeBundle(const PipelineGraph::Bundle &bundle, unsigned maker,
                         llvm::ArrayRef<unsigned> vertices, LayerCut &cut) {
  llvm::SmallVector<unsigned> open;
  for (unsigned reader : bundle.readers) {
    if (vertices[reader] == LayerCut::after) {
      open = {LayerCut::after};
      break;
    }
    if (vertices[reader] != LayerCut::before)
      open.push_back(vertices[reader]);
  }
  if (open.empty() || (open[0] == LayerCut::after && maker == LayerCut::before))
    return;
  if (open.size() == 1)
    return cut.charge(open[0], maker, bundle.bits.popcount());
  unsigned anyReader = cut.addVertex();
  cut.charge(anyReader, maker, bundle.bits.popcount());
  for (unsigned reader : open)
    cut.charge(reader, anyReader, LayerCut::forbidden);
}

/// Fills `stage` so that the fewest bits leave it, as a minimum cut.
static void fillStage(PipelineGraph &graph, unsigned stage, Picoseconds period,
                      llvm::ArrayRef<unsigned> latest) {
  LayerCut cut;
  std::vector<unsigned> vertices = addChoices(graph, stage, period, cut);
  for (auto [node, vertex, last] : llvm::zip(graph.nodes, vertices, latest)) {
    if (vertex == LayerCut::after)
      continue;
    if (vertex != LayerCut::before) {
      if (last == stage)
        cut.charge(vertex, LayerCut::before, LayerCut::forbidden);
      for (unsigned source : node.sources)
        if (vertices[source] != LayerCut::before)
          cut.charge(vertices[source], vertex, LayerCut::forbidden);
    }
    // Its own registers are there in any stage.
    if (node.cycles && node.readyStage() > stage)
      continue;
    for (const PipelineGraph::Bundle &bundle : node.bundles)
      chargeBundle(bundle, vertex, vertices, cut);
  }
  cut.solve();
  for (auto [node, vertex] : llvm::zip(graph.nodes, vertices))
    if (node.stage == unplaced && cut.isBefore(vertex))
      node.stage = stage;
}

/// The stage that the fewest bits leave.
static unsigned narrowestStage(const std::vector<Node> &nodes) {
  std::vector<int64_t> bits(nodes.back().stage + 1);
  for (const Node &node : nodes)
    for (const PipelineGraph::Bundle &bundle : node.bundles) {
      unsigned last = 0;
      for (unsigned reader : bundle.readers)
        last = std::max(last, nodes[reader].stage);
      bits[node.stage] += bundle.bits.popcount();
      bits[last] -= bundle.bits.popcount();
    }
  std::partial_sum(bits.begin(), bits.end(), bits.begin());
  return bits.rend() - std::min_element(bits.rbegin() + 1, bits.rend()) - 1;
}

void PipelineGraph::placeNarrowly() {
  Picoseconds limit = period.value_or(0);
  placeEarly(limit);
  std::vector<unsigned> latest = latestStages(*this, limit);
  for (Node &node : llvm::drop_end(nodes))
    node.stage = node.isInput() ? 0 : unplaced;
  unsigned needed = nodes.back().stage;
  for (unsigned stage = 0; stage < needed; ++stage)
    fillStage(*this, stage, limit, latest);
  // The other layers only pass values on.
  unsigned narrowest = narrowestStage(nodes);
  for (Node &node : nodes)
    if (node.stage > narrowest)
      node.stage += latency - needed;
}
