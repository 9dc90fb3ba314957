//===- Area.h - Estimates what a module takes of an FPGA --------*- C++ -*-===//
//
// The estimate follows what Yosys and nextpnr do for an ECP5. Sums and
// comparisons become carry chains, products DSP blocks, and all other logic
// gates on single bits, which are packed into LUTs.
//
//===----------------------------------------------------------------------===//

#ifndef TAKT_LIB_NETLIST_AREA_H
#define TAKT_LIB_NETLIST_AREA_H

#include "Netlist/RamArea.h"

namespace takt::netlist {

/// For each input, its bits from the lowest: '0', '1', or '?' if it varies.
using FixedInputs = std::map<std::string, std::string>;

struct ModuleArea {
  Resources total() const;

  /// Without the instances.
  ResourcesByLine own;
  /// What the module gives each of its instances.
  std::vector<FixedInputs> instanceInputs;
};

/// Synthesis flattens a design, so it drops the logic behind `fixed` bits.
ModuleArea estimateArea(Module &module, const FixedInputs &fixed = {},
                        int64_t blockRamBits = usualBlockRamBits);

/// Of the lowest `width` bits of the product of two numbers without a sign.
Resources areaOfProduct(unsigned aBits, unsigned bBits, unsigned width);

} // namespace takt::netlist

#endif // TAKT_LIB_NETLIST_AREA_H
