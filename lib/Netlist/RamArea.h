//===- RamArea.h - Chooses what a memory is built from ----------*- C++ -*-===//

#ifndef TAKT_LIB_NETLIST_RAMAREA_H
#define TAKT_LIB_NETLIST_RAMAREA_H

#include "Netlist/Module.h"
#include "Netlist/Resources.h"

namespace takt::netlist {

/// With the parity bits.
inline constexpr int64_t usualBlockRamBits = 18432;

struct RamShape {
  /// A table for `lookup` has one port, which reads.
  static RamShape of(const Memory &memory);

  int64_t words, width;
  /// Its ports, by what they do.
  int64_t reading = 0, writing = 0, both = 0;
};

/// The cheapest of block RAM, distributed RAM and flip-flops, by the weights of
/// Yosys. Each read is followed by a register. Nothing if no port reads.
Resources areaOfRam(const RamShape &shape,
                    int64_t blockBits = usualBlockRamBits);

} // namespace takt::netlist

#endif // TAKT_LIB_NETLIST_RAMAREA_H
