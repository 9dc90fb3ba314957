//===- Datapath.h - The logic of one unit, before its stages ----*- C++ -*-===//

#ifndef TAKT_LIB_OPERATORS_DATAPATH_H
#define TAKT_LIB_OPERATORS_DATAPATH_H

#include "Netlist/Module.h"

namespace takt::operators {

using netlist::Net;
using Nets = llvm::SmallVector<Net, 4>;

/// An operator is written as logic without registers. What a device builds in
/// a special way, it asks of this class.
class Datapath {
public:
  explicit Datapath(netlist::Module &module) : module(module) {}

  /// The whole product of two unsigned numbers of any widths, as a sum of tiles
  /// that each fit a DSP block. Tiles that no used bit needs cost nothing.
  Net multiply(const Net &a, const Net &b);

  /// Applies `step` to `state` so many times. It must keep the widths, and read
  /// nothing but its argument and constants. With a feed above 1, the results
  /// must go through `pipeline`, which reuses the hardware of a step.
  Nets iterate(Nets state, unsigned steps,
               llvm::function_ref<Nets(const Nets &)> step);

  /// A table with a word for each value of `address`.
  Net lookup(llvm::StringRef name, const Net &address, unsigned width,
             std::function<llvm::APInt(int64_t)> contents);

  /// `build(operands)`, with one piece of hardware for all kinds of the unit
  /// that ask for this `name`. On operands with more leading zeros, `build`
  /// must give the same numbers.
  Nets share(llvm::StringRef name, Nets operands,
             llvm::function_ref<Nets(const Nets &)> build);

  netlist::Module &module;
  /// Holds when the unit computes the kind that is being built. Without it,
  /// kinds share only cells that are alike.
  Net selected = {};
  /// The logic lies within the design, where constants fold, and not in a unit.
  bool isInlined = false;

private:
  struct Shared {
    Nets operands;
    /// The wires that each kind was given.
    std::vector<Nets> results;
  };
  llvm::StringMap<Shared> shared;
};

} // namespace takt::operators

#endif // TAKT_LIB_OPERATORS_DATAPATH_H
