//===- Recover.h - Finds the plain loops in those of C ----------*- C++ -*-===//

#ifndef TAKT_LIB_OPTIMIZE_RECOVER_RECOVER_H
#define TAKT_LIB_OPTIMIZE_RECOVER_RECOVER_H

#include "Optimize/RewriteJob.h"

namespace takt {

/// For `--takt-rewrite`.
llvm::ArrayRef<NamedRewrite> recoverRewrites();

/// Where a nest loads and stores one fixed element, and reaches it in no other
/// way, keeps it in a register, and stores its last value after the nest.
void localizeCells(mlir::func::FuncOp function, const Memories &memories,
                   const Target &target, Notes &notes);

/// Gives subscripts such as `i * n + j` a view with rows and columns, and turns
/// narrow arithmetic in bounds and subscripts into that of indices. What cannot
/// be proved is tested before the nest.
void delinearizeNests(mlir::func::FuncOp function, const Target &target,
                      Notes &notes);

/// Whether the `for` loop carries a flag, or other values, that can leave all
/// its later iterations with nothing to do.
bool fallsIdle(mlir::Operation *loop);
/// Replaces such a loop by an `scf.while` that ends after `delay` idle
/// iterations, at least one. They give the flag time to reach the test. Null if
/// that fails; `loop` must then be dropped with its draft.
mlir::Operation *exitWhenIdle(mlir::Operation *loop, unsigned delay,
                              const Target &target);
/// Offers each loop that falls idle to `replace`, the outer ones first.
void forEachIdlingLoop(mlir::func::FuncOp function,
                       llvm::function_ref<void(mlir::Operation *)> replace);

/// The outermost `for` loops that have no barrier, and lie in no block that the
/// user has constrained.
llvm::SmallVector<mlir::Operation *> freeNestsIn(mlir::Operation *root);
/// The first value of a loop's counter, and the one that it stays below.
std::pair<mlir::Value, mlir::Value> writeBoundsOf(mlir::OpBuilder &builder,
                                                  mlir::Operation *loop);
/// Binds the new operation behind `value` to a unit. Null if there is none.
mlir::Value bindToUnit(mlir::Value value, const Target &target);

} // namespace takt

#endif // TAKT_LIB_OPTIMIZE_RECOVER_RECOVER_H
