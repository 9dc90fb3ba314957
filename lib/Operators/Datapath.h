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

  /// The whole product of two unsigned numbers of any widths.
  Net multiply(const Net &a, const Net &b);

  /// Applies `step` to `state` so many times. It must keep the widths, and read
  /// nothing but its argument and constants.
  Nets iterate(Nets state, unsigned steps,
               llvm::function_ref<Nets(const Nets &)> step);

  /// A table with a word for each value of `address`.
  Net lookup(llvm::StringRef name, const Net &address, unsigned width,
             std::function<llvm::APInt(int64_t)> contents);

  netlist::Module &module;
};

} // namespace takt::operators

#endif // TAKT_LIB_OPERATORS_DATAPATH_H
