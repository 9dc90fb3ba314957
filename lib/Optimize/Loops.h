//===- Loops.h - The shape and size of loop nests ---------------*- C++ -*-===//

#ifndef TAKT_LIB_OPTIMIZE_LOOPS_H
#define TAKT_LIB_OPTIMIZE_LOOPS_H

#include "Dialect/OpKinds.h"

#include "mlir/IR/AffineMap.h"
#include "mlir/IR/BuiltinTypes.h"
#include "mlir/IR/Operation.h"
#include "llvm/ADT/DenseSet.h"

#include <limits>

namespace takt {

/// The cycles of what has no schedule, and the size of what has no bound.
inline constexpr double endless = std::numeric_limits<double>::infinity();

inline bool isFor(mlir::Operation *op) { return classify(op) == OpKind::For; }
inline bool isStore(mlir::Operation *op) {
  return classify(op) == OpKind::Store;
}
inline bool isLoad(mlir::Operation *op) { return classify(op) == OpKind::Load; }
inline mlir::Block &bodyOf(mlir::Operation *loop) {
  return loop->getRegion(0).front();
}
inline mlir::Value counterOf(mlir::Operation *loop) {
  return bodyOf(loop).getArgument(0);
}

bool holdsLoop(mlir::Operation *op);
/// Whether `op` is a store or has one in it.
bool holdsStore(mlir::Operation *op);
/// The `for` loops in `root`, or `root` itself, that hold no other.
llvm::SmallVector<mlir::Operation *> innermostLoops(mlir::Operation *root);
/// The `for` loops directly in `block`.
llvm::SmallVector<mlir::Operation *> loopsIn(mlir::Block &block);
/// `loop` and the loops in it, if each holds at most one, and that directly.
llvm::SmallVector<mlir::Operation *> chainOf(mlir::Operation *loop);
/// The branches between `op` and the innermost loop around it, if there is one.
llvm::SmallVector<mlir::Operation *> branchesInLoopAround(mlir::Operation *op);
/// The affine maps that `op` evaluates, each with its operands. The condition
/// of an `affine.if` is a map to its constraints.
llvm::SmallVector<std::pair<mlir::AffineMap, mlir::ValueRange>, 2>
mapsOf(mlir::Operation *op);
/// For a memref of a static shape.
int64_t bytesOf(mlir::MemRefType type);
int64_t countOperations(mlir::Operation *root);
llvm::DenseSet<mlir::Value> allocationsIn(mlir::Operation *root);

} // namespace takt

#endif // TAKT_LIB_OPTIMIZE_LOOPS_H
