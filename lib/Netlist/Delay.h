//===- Delay.h - Estimates how long logic takes -----------------*- C++ -*-===//

#ifndef TAKT_LIB_NETLIST_DELAY_H
#define TAKT_LIB_NETLIST_DELAY_H

#include "Netlist/Module.h"

namespace takt::netlist {

using Picoseconds = int64_t;

/// An FPGA of 4-input LUTs, carry chains, DSP blocks and block RAM. A delay
/// includes the routing to the inputs. The defaults are those of an ECP5 of
/// speed grade 8.
struct DelayModel {
  /// Whether synthesis puts a table into block RAM, if a register follows it.
  bool isBlockRam(const Memory &table) const {
    return table.words > mostLutWords &&
           table.words * table.width >= leastBlockBits;
  }

  Picoseconds clockToOutput = 400, setup = 200;
  Picoseconds lut = 850;
  /// For each doubling of the bits that one signal selects.
  Picoseconds fanout = 60;
  /// Into and out of a carry chain, and along it.
  Picoseconds carryEnds = 1300, carryPerBit = 30;
  Picoseconds dsp = 3100, ramClockToOutput = 4300;
  /// To or from a DSP block or a block RAM, which lie far from most logic.
  Picoseconds blockRouting = 1000;
  /// After the clock, for the inputs of a module: a block RAM and a
  /// multiplexer.
  Picoseconds input = 5000;
  unsigned dspBits = 18;
  int64_t mostLutWords = 64, leastBlockBits = 2048;
};

/// It takes no time. An inverter is part of the LUT that reads it.
bool isWiring(const Cell &cell);

/// The bits of a net outside of which it is always zero: from `begin` up to,
/// but without, `end`.
struct ActiveBits {
  unsigned size() const { return end - begin; }
  unsigned begin = 0, end = 0;
};
/// As far as the constants in its own concatenation tell.
ActiveBits plainlyActiveBits(const Net &net);

/// The delay of a path is the sum of those of its cells. A small gate counts as
/// the part of a LUT that it fills.
class Delays {
public:
  /// For all cells behind `nets`.
  Delays(const Module &module, llvm::ArrayRef<Net> nets,
         const DelayModel &model = {});

  /// From its operands to its result.
  Picoseconds of(const Cell &cell) const { return facts[cell.number].delay; }
  /// From one of them, once synthesis has merged choices. No more than `of`.
  Picoseconds from(const Cell &cell, unsigned operand) const;
  /// After the clock.
  Picoseconds arrivalOf(const Net &net) const {
    return net.isConstant() ? 0 : facts[net.cell()->number].arrival;
  }
  /// The least period for all paths that end in a register or in `nets`.
  Picoseconds period() const { return latest + model.setup; }
  ActiveBits activeBitsOf(const Net &net) const;

  const DelayModel model;
  /// Each after its operands, as `Module::cellsBehind` gives them.
  const std::vector<Cell *> cells;

private:
  struct Facts {
    Picoseconds delay = 0, arrival = 0;
    /// Above these it is zero.
    unsigned bits = 0;
    /// A lookup that a block RAM makes, or the output of one.
    bool isInBlockRam = false;
  };

  unsigned countBits(const Cell &cell) const;
  Picoseconds carryChain(unsigned bits) const;
  Picoseconds product(const Cell &cell) const;
  Picoseconds estimate(const Cell &cell) const;

  /// By the number of a cell.
  std::vector<Facts> facts;
  Picoseconds latest = 0;
};

} // namespace takt::netlist

#endif // TAKT_LIB_NETLIST_DELAY_H
