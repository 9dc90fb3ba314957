//===- PipelineGraph.h - The cells that stages are made of ------*- C++ -*-===//

#ifndef TAKT_LIB_OPERATORS_PIPELINEGRAPH_H
#define TAKT_LIB_OPERATORS_PIPELINEGRAPH_H

#include "Netlist/Delay.h"
#include "Operators/Datapath.h"

#include <optional>
#include <vector>

namespace takt::operators {

using netlist::Picoseconds;

/// The logic of a unit without its wiring, which each stage makes for itself.
/// Stage 0 begins at the operands, and a layer of registers ends each stage.
struct PipelineGraph {
  /// Bits of a result that have the same readers.
  struct Bundle {
    llvm::APInt bits;
    llvm::SmallVector<unsigned, 2> readers;
  };

  struct Node {
    bool isInput() const { return cell && cell->operands.empty(); }
    /// In which its result is there.
    unsigned readyStage() const { return stage + cycles; }

    /// Null for the last node, which reads the results of the unit.
    netlist::Cell *cell;
    Picoseconds delay = 0;
    /// A block RAM or a recurrence has registers of its own. `delay` leads to
    /// them, and the result comes so many cycles later, `after` the clock.
    unsigned cycles = 0;
    Picoseconds after = 0;
    /// Of a recurrence: the steps in all and in a cycle, and the delay of one.
    unsigned steps = 0, pace = 0;
    Picoseconds stepDelay = 0;
    llvm::SmallVector<unsigned, 3> sources = {};
    llvm::SmallVector<Bundle, 1> bundles = {};
    unsigned stage = 0;
  };

  /// Finds the least period for a `latency` above 0. A large table is in block
  /// RAM unless that leaves too few stages.
  PipelineGraph(netlist::Module &module, Nets results, unsigned latency,
                const netlist::DelayModel &model);

  /// Whether the logic fits the latency, if a stage may take `limit`. If so,
  /// each node is left in its earliest stage.
  bool placeEarly(Picoseconds limit);
  /// Gives each node its stage, with few flip-flops between them.
  void placeNarrowly();

  Nets results;
  unsigned latency;
  netlist::Delays delays;
  /// Each after its sources.
  std::vector<Node> nodes;
  /// Of the slowest stage, without the setup time. Nothing if the latency is
  /// too short for the recurrences.
  std::optional<Picoseconds> period;

private:
  void addNodes(const netlist::Module &module);
  bool fits(Picoseconds limit);
  void findPeriod();
  void slowDown(Node &recurrence, unsigned feed);
};

} // namespace takt::operators

#endif // TAKT_LIB_OPERATORS_PIPELINEGRAPH_H
