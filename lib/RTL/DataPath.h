//===- DataPath.h - Operations at fixed cycles ------------------*- C++ -*-===//

#ifndef TAKT_LIB_RTL_DATAPATH_H
#define TAKT_LIB_RTL_DATAPATH_H

#include "RTL/Circuit.h"

namespace takt::rtl {

/// A signal that has its value for one cycle only.
struct Source {
  std::string hint;
  Expr value;
  unsigned width;
  /// That cycle.
  Time time;
  /// It is computed in that cycle, and the controller must not see it there.
  bool isCombinational;
  /// The output that it comes from. Values of one output may share registers,
  /// which then need no multiplexer.
  Net origin = {};
};

/// Gives a source's value at any later site.
using Tap = std::function<Expr(Site &)>;

/// A stretch of a sequential block between two pauses, or a pipeline.
class Timeline {
public:
  virtual ~Timeline() = default;
  /// The cycle in which the controller starts it, or starts an iteration.
  virtual Time firstCycle() const = 0;
  /// The condition under which `op` does what is due at the time of `site`.
  virtual Net enables(mlir::Operation *op, Site &site) = 0;
  /// The registers in which the value waits are made as sites read it.
  virtual Tap keep(Source source) = 0;
};

/// Wires an operation on a unit or on the processor into the data path.
void buildIssue(mlir::Operation *op, Timeline &timeline, Circuit &circuit);
/// The same for a load or a store.
void buildAccess(mlir::Operation *op, Timeline &timeline, Circuit &circuit);

/// What an operation hands to its unit: its kind and its operands.
Circuit::Fields fieldsOf(mlir::Operation *op, Site &site);

} // namespace takt::rtl

#endif // TAKT_LIB_RTL_DATAPATH_H
