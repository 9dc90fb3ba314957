//===- PipelineGraph.cpp - Finds the least period for a latency -----------===//

#include "Operators/PipelineGraph.h"

#include "Operators/Rewrite.h"

#include "llvm/ADT/STLExtras.h"

#include <algorithm>
#include <functional>
#include <utility>

using namespace takt;
using namespace takt::netlist;
using namespace takt::operators;
using llvm::APInt;
using Node = PipelineGraph::Node;

/// Visits the cells that these `bits` of `net` come from, through any wiring.
static void traceWiring(const Net &net, const APInt &bits,
                        llvm::function_ref<void(Cell &, const APInt &)> visit) {
  if (net.isConstant() || bits.isZero())
    return;
  Cell &cell = *net.cell();
  if (!isWiring(cell))
    return visit(cell, bits);
  unsigned low = cell.width;
  for (const Net &operand : cell.operands) {
    unsigned width = operand.width();
    APInt own = cell.op == Op::Concat ? bits.extractBits(width, low -= width)
                                      : bits.zextOrTrunc(width) << cell.low;
    if (cell.op == Op::SignExtend && bits.getActiveBits() > width)
      own.setSignBit();
    traceWiring(operand, own, visit);
  }
}

static void addReader(Node &source, APInt bits, unsigned reader) {
  for (size_t index = 0, end = source.bundles.size(); index < end; ++index) {
    PipelineGraph::Bundle &bundle = source.bundles[index];
    APInt common = bundle.bits & bits;
    bits ^= common;
    if (common.isZero() || bundle.readers.back() == reader)
      continue;
    PipelineGraph::Bundle rest = {bundle.bits ^ common, bundle.readers};
    bundle.bits = common;
    bundle.readers.push_back(reader);
    if (!rest.bits.isZero())
      source.bundles.push_back(std::move(rest));
  }
  if (!bits.isZero())
    source.bundles.push_back({bits, {reader}});
}

static Node nodeFor(Cell &cell, const Delays &delays) {
  const DelayModel &model = delays.model;
  Node node = {&cell, delays.of(cell)};
  if (cell.op == Op::Lookup && model.isBlockRam(*cell.memory)) {
    node.delay = model.blockRouting;
    node.cycles = 1;
    node.after = model.ramClockToOutput + model.blockRouting;
  } else if (const Recurrence *recurrence = recurrenceOf(cell)) {
    // A multiplexer chooses between the first state and the next.
    node.delay = model.lut;
    node.steps = recurrence->steps;
    node.stepDelay = std::max<Picoseconds>(
        Delays(*cell.module, recurrence->next, model).period() - model.setup -
            model.clockToOutput,
        1);
  }
  return node;
}

void PipelineGraph::addNodes(const Module &module) {
  auto forEachRead = [&](const Cell *cell, auto visit) {
    for (const Net &net :
         cell ? llvm::ArrayRef(cell->operands) : llvm::ArrayRef(results))
      traceWiring(net, APInt::getAllOnes(net.width()),
                  [&](Cell &source, APInt bits) {
                    bits &= APInt::getLowBitsSet(
                        source.width, delays.activeBitsOf(&source).end);
                    if (!bits.isZero())
                      visit(source.number, bits);
                  });
  };
  std::vector<bool> isRead(module.numCells());
  auto markRead = [&](unsigned number, const APInt &) {
    isRead[number] = true;
  };
  forEachRead(nullptr, markRead);
  for (const Cell *cell : llvm::reverse(delays.cells))
    if (isRead[cell->number])
      forEachRead(cell, markRead);
  std::vector<unsigned> indices(module.numCells());
  for (Cell *cell : delays.cells)
    if (isRead[cell->number]) {
      indices[cell->number] = nodes.size();
      nodes.push_back(nodeFor(*cell, delays));
    }
  nodes.push_back({nullptr});
  for (unsigned reader = 0; reader < nodes.size(); ++reader)
    forEachRead(nodes[reader].cell, [&](unsigned number, const APInt &bits) {
      addReader(nodes[indices[number]], bits, reader);
      if (!llvm::is_contained(nodes[reader].sources, indices[number]))
        nodes[reader].sources.push_back(indices[number]);
    });
}

bool PipelineGraph::placeEarly(Picoseconds limit) {
  const DelayModel &model = delays.model;
  // A stage, and a time within it.
  std::vector<std::pair<unsigned, Picoseconds>> ready;
  ready.reserve(nodes.size());
  for (Node &node : nodes) {
    std::pair<unsigned, Picoseconds> start = {
        0, node.isInput() ? model.input : model.clockToOutput};
    for (unsigned source : node.sources)
      start = std::max(start, ready[source]);
    if (start.second + node.delay > limit && !node.isInput())
      start = {start.first + 1, model.clockToOutput};
    Picoseconds end = start.second + node.delay;
    if (std::max(end, node.after) > limit)
      return false;
    node.stage = start.first;
    ready.emplace_back(node.readyStage(), node.cycles ? node.after : end);
  }
  // The results come straight from registers.
  return ++nodes.back().stage <= latency;
}

/// The last cycle takes the steps that are left.
static void setPace(Node &node, unsigned pace, const DelayModel &model) {
  node.pace = pace;
  node.cycles = llvm::divideCeil(node.steps, pace);
  node.after = model.clockToOutput +
               (node.steps - (node.cycles - 1) * pace) * node.stepDelay;
}

bool PipelineGraph::fits(Picoseconds limit) {
  for (Node &node : nodes) {
    if (!node.steps)
      continue;
    int64_t pace =
        (limit - delays.model.clockToOutput - node.delay) / node.stepDelay;
    if (pace < 1)
      return false;
    setPace(node, std::min<int64_t>(pace, node.steps), delays.model);
  }
  return placeEarly(limit);
}

void PipelineGraph::findPeriod() {
  Picoseconds tooShort = 0;
  Picoseconds enough = delays.model.input + delays.model.clockToOutput;
  for (const Node &node : nodes)
    enough += node.delay + node.after + node.steps * node.stepDelay;
  if (!fits(enough))
    return;
  while (tooShort + 1 < enough) {
    Picoseconds middle = (tooShort + enough) / 2;
    (fits(middle) ? enough : tooShort) = middle;
  }
  fits(enough);
  period = enough;
}

/// Spends spare cycles on a pace that needs the hardware of fewer steps.
void PipelineGraph::slowDown(Node &recurrence, unsigned feed) {
  auto builtSteps = [&] {
    unsigned loops = llvm::divideCeil(recurrence.cycles, feed);
    return (loops - 1) * recurrence.pace +
           std::min(recurrence.pace,
                    recurrence.steps - (loops - 1) * feed * recurrence.pace);
  };
  unsigned best = recurrence.pace, least = builtSteps();
  for (unsigned pace = best - 1; pace > 0; --pace) {
    setPace(recurrence, pace, delays.model);
    if (builtSteps() < least && period && placeEarly(*period)) {
      best = pace;
      least = builtSteps();
    }
  }
  setPace(recurrence, best, delays.model);
}

PipelineGraph::PipelineGraph(Module &module, Nets nets, unsigned latency,
                             const DelayModel &model)
    : results(std::move(nets)), latency(latency),
      delays(module, results, model) {
  addNodes(module);
  std::vector<Node *> tables;
  for (Node &node : nodes)
    if (node.cycles)
      tables.push_back(&node);
  std::ranges::stable_sort(tables, {}, [](const Node *table) {
    return table->cell->memory->words * table->cell->width;
  });
  findPeriod();
  // The smallest tables are the first to become logic.
  for (Node *table : tables) {
    if (period || llvm::any_of(nodes, std::mem_fn(&Node::steps)))
      break;
    table->delay = delays.of(*table->cell);
    table->cycles = table->after = 0;
    findPeriod();
  }
  for (Node &node : nodes)
    if (node.steps && period)
      slowDown(node, module.feed);
}
