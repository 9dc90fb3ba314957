//===- LoadCosts.h - The loads that a sequence of units needs ---*- C++ -*-===//

#ifndef TAKT_LIB_OPTIMIZE_REWRITES_LOADCOSTS_H
#define TAKT_LIB_OPTIMIZE_REWRITES_LOADCOSTS_H

#include "Dependence/Memories.h"
#include "Target/Target.h"

namespace takt {

/// The units in regions that `op` and what it nests use, in the order of the
/// program and without direct repeats.
llvm::SmallVector<llvm::StringRef, 2> unitsOf(mlir::Operation *op,
                                              const Target &target);

/// The cycles of the loads that `units` need in turn, if each load replaces the
/// unit that is needed last. The first come for free, unless the sequence
/// `repeats`.
double loadCycles(llvm::ArrayRef<llvm::StringRef> units, bool repeats,
                  const Target &target);

/// Reorders `block` so that the operations and loops that use one unit come
/// together. Allocations move with them and share the spare memory, except for
/// the `usersArrays`. Returns whether that saved a load.
bool groupByUnit(mlir::Block &block, const Target &target,
                 const Memories &memories,
                 const llvm::DenseSet<mlir::Value> &usersArrays);

/// About how often `op` runs in one run of `root`.
using RunEstimate =
    llvm::function_ref<double(mlir::Operation *op, mlir::Operation *root)>;

/// Moves operations of `block` to the processor, where they take less time than
/// the loads that they need. Returns the first of each group that moved.
llvm::SmallVector<mlir::Operation *>
moveToProcessor(mlir::Block &block, const Target &target, RunEstimate runsOf);

} // namespace takt

#endif // TAKT_LIB_OPTIMIZE_REWRITES_LOADCOSTS_H
