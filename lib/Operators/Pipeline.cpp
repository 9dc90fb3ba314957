//===- Pipeline.cpp - Cuts the logic of a unit into stages ----------------===//

#include "Operators/Pipeline.h"

#include "Netlist/Optimize.h"
#include "Operators/PipelineGraph.h"
#include "Operators/Rewrite.h"

#include "llvm/ADT/DenseMap.h"
#include "llvm/ADT/SmallVectorExtras.h"

#include <algorithm>
#include <memory>

using namespace takt;
using namespace takt::netlist;
using namespace takt::operators;
using llvm::APInt;
using llvm::ArrayRef;
using llvm::Twine;
using Node = PipelineGraph::Node;

namespace {
/// Builds the logic of each stage, and the registers between.
class StageBuilder {
public:
  StageBuilder(Module &module, const PipelineGraph &graph, const Net &valid);
  Nets run();

private:
  /// A result in the stage that makes it, and then in each register in turn.
  struct Copies {
    const Node *node = nullptr;
    std::vector<Net> nets = {};
  };

  Net validIn(unsigned stage);
  Net valueIn(const Net &net, unsigned stage);
  Nets valuesIn(ArrayRef<Net> nets, unsigned stage);
  Net addRegister(const Cell &cell, unsigned stage, const Net &value,
                  const Net &condition);
  Net keep(const Node &node, const Net &value, unsigned stage);
  Net buildRecurrence(const Node &node, Net state);

  Module &module;
  const PipelineGraph &graph;
  /// By stage.
  std::vector<Net> valids;
  /// Both by the number of a cell.
  std::vector<Copies> copies;
  std::vector<llvm::StringRef> names;
  llvm::DenseMap<std::pair<const Cell *, unsigned>, Net> wiring;
};
} // namespace

StageBuilder::StageBuilder(Module &module, const PipelineGraph &graph,
                           const Net &valid)
    : module(module), graph(graph), valids({valid}), copies(module.numCells()),
      names(module.numCells(), "result") {
  // A cell without a name is called after one that uses it.
  for (const Cell *cell : llvm::reverse(graph.delays.cells)) {
    if (!cell->name.empty())
      names[cell->number] = cell->name;
    for (const Net &operand : cell->operands)
      if (!operand.isConstant())
        names[operand.cell()->number] = names[cell->number];
  }
}

Net StageBuilder::validIn(unsigned stage) {
  while (valids.size() <= stage) {
    Net next = module.reg("valid_stage" + Twine(valids.size()), 1,
                          Purpose::Units, APInt(1, 0));
    module.update(next, yes, valids.back());
    valids.push_back(next);
  }
  return valids[stage];
}

/// `value` is that of `stage`.
Net StageBuilder::addRegister(const Cell &cell, unsigned stage,
                              const Net &value, const Net &condition) {
  if (value.isConstant())
    return value;
  Net reg = module.reg(names[cell.number] + "_stage" + Twine(stage + 1),
                       value.width(), Purpose::Units);
  module.update(reg, condition, value);
  return reg;
}

/// Registers for those bits of `value` that are read after `stage`.
Net StageBuilder::keep(const Node &node, const Net &value, unsigned stage) {
  APInt live = APInt::getZero(value.width());
  bool waits = false;
  for (const PipelineGraph::Bundle &bundle : node.bundles)
    for (unsigned reader : bundle.readers) {
      if (graph.nodes[reader].stage > stage)
        live |= bundle.bits;
      waits |= graph.nodes[reader].stage > stage + 1;
    }
  Net condition = waits && module.feed > 1 ? validIn(stage) : yes;
  Nets runs;
  for (unsigned end = value.width(); end > 0;) {
    APInt rest = live.trunc(end);
    unsigned count = rest.getNumSignBits();
    end -= count;
    runs.push_back(
        rest.isNegative()
            ? addRegister(*node.cell, stage, value.slice(end, count), condition)
            : zeros(count));
  }
  return concat(runs);
}

/// Bits that nothing reads in this stage may be zeros instead.
Net StageBuilder::valueIn(const Net &net, unsigned stage) {
  if (net.isConstant())
    return net;
  const Cell &cell = *net.cell();
  if (isWiring(cell)) {
    if (auto known = wiring.find({&cell, stage}); known != wiring.end())
      return known->second;
    Net copy = copyOf(cell, valuesIn(cell.operands, stage));
    return wiring[{&cell, stage}] = copy;
  }
  auto &[node, nets] = copies[cell.number];
  if (!node || stage < node->readyStage())
    return zeros(cell.width);
  size_t wanted = llvm::divideCeil(stage - node->readyStage(), module.feed);
  while (nets.size() <= wanted)
    nets.push_back(keep(*node, nets.back(),
                        node->readyStage() + (nets.size() - 1) * module.feed));
  return nets[wanted];
}

Nets StageBuilder::valuesIn(ArrayRef<Net> nets, unsigned stage) {
  return llvm::map_to_vector<4>(
      nets, [&](const Net &net) { return valueIn(net, stage); });
}

/// A row of loops. Each works on a state for as many cycles as the feed, and
/// hands it on in the cycle in which it may get the next.
Net StageBuilder::buildRecurrence(const Node &node, Net state) {
  const Recurrence &recurrence = *recurrenceOf(*node.cell);
  unsigned left = node.steps;
  for (unsigned stage = node.stage; left > 0; stage += module.feed) {
    unsigned steps =
        std::min<uint64_t>(left, uint64_t(node.pace) * module.feed);
    left -= steps;
    Nets firsts = splitLike(state, recurrence.next), regs;
    for (const Net &first : firsts)
      regs.push_back(first.isEmpty()
                         ? first
                         : module.reg(names[node.cell->number] + "_loop" +
                                          Twine(stage + 1),
                                      first.width(), Purpose::Units));
    unsigned lastSteps = (steps - 1) % node.pace + 1;
    state = applySteps(recurrence, concat(regs), lastSteps);
    Nets nexts = splitLike(applySteps(recurrence, state, node.pace - lastSteps),
                           recurrence.next);
    for (auto [reg, first, next] : llvm::zip_equal(regs, firsts, nexts)) {
      if (reg.isEmpty())
        continue;
      if (steps > lastSteps && next != reg)
        module.update(reg, yes, mux(validIn(stage), first, next));
      else
        module.update(reg, steps > lastSteps ? validIn(stage) : yes, first);
    }
  }
  return state;
}

Nets StageBuilder::run() {
  for (const Node &node : llvm::drop_end(graph.nodes)) {
    Cell &cell = *node.cell;
    Nets operands = valuesIn(cell.operands, node.stage);
    Net value = node.isInput() ? Net(&cell)
                : node.steps   ? buildRecurrence(node, operands.front())
                               : copyOf(cell, operands);
    if (node.cycles && !node.steps)
      value = addRegister(cell, node.stage, value, yes);
    copies[cell.number] = {&node, {value}};
  }
  return valuesIn(graph.results, graph.latency);
}

/// A recurrence that gets a single cycle reuses nothing.
static bool foldsRecurrences(const PipelineGraph &graph) {
  return graph.period && llvm::none_of(graph.nodes, [](const Node &node) {
           return node.steps && node.cycles == 1;
         });
}

Nets operators::pipeline(Module &module, ArrayRef<Net> results,
                         unsigned latency, const Net &valid,
                         const DelayModel &model) {
  if (latency == 0)
    return unrollRecurrences(module, results);
  auto graphOf = [&](Nets nets) {
    narrow(module, nets);
    return std::make_unique<PipelineGraph>(module, std::move(nets), latency,
                                           model);
  };
  std::unique_ptr<PipelineGraph> graph = graphOf(Nets(results));
  if (!foldsRecurrences(*graph))
    graph = graphOf(unrollRecurrences(module, graph->results));
  // Halves are slower than the whole, so they must gain a twentieth.
  auto worthwhile = [&] { return graph->period.value_or(0) * 19 / 20; };
  while (worthwhile() >= model.input) {
    Nets halved =
        halveSlowCells(graph->delays, graph->results, worthwhile() / 2);
    if (halved == graph->results)
      break;
    std::unique_ptr<PipelineGraph> finer = graphOf(halved);
    if (!foldsRecurrences(*finer) || finer->period > worthwhile())
      break;
    graph = std::move(finer);
  }
  graph->placeNarrowly();
  return StageBuilder(module, *graph, valid).run();
}
