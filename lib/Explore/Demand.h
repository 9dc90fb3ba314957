//===- Demand.h - The work that a kernel asks of its units ------*- C++ -*-===//

#ifndef TAKT_LIB_EXPLORE_DEMAND_H
#define TAKT_LIB_EXPLORE_DEMAND_H

#include "Dependence/CallGraph.h"
#include "Target/Target.h"

namespace takt {

/// Of one run of a function that nothing calls.
struct Demand {
  /// By the name of the unit.
  llvm::StringMap<double> operations;
  /// The cycles of the longest chain of results.
  double chain = 0;
  /// False if the trace has left out work that it could not judge.
  bool isWhole = true;
};

/// The functions that `takt-sim` runs: the `chosen` one, or else the
/// definitions that nothing calls.
llvm::SmallVector<mlir::func::FuncOp> entriesOf(mlir::ModuleOp module,
                                                const CallGraph &calls,
                                                llvm::StringRef chosen = "");

/// What no rearrangement of the lowered `function` can avoid. It follows the
/// run, merges equal computations, and drops those that nothing needs. Nothing
/// if data decides a bound, a branch or a subscript, or if the run is too long.
/// Any operation may also run on the processor, and take `inSoftware` cycles.
std::optional<Demand> leastDemand(mlir::func::FuncOp function,
                                  const Target &target, const CallGraph &calls,
                                  Time inSoftware);

/// About what `function` does as it is written. It bounds nothing.
Demand roughDemand(mlir::func::FuncOp function, const CallGraph &calls);

} // namespace takt

#endif // TAKT_LIB_EXPLORE_DEMAND_H
