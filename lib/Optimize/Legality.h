//===- Legality.h - What rewrites must leave where it is --------*- C++ -*-===//

#ifndef TAKT_LIB_OPTIMIZE_LEGALITY_H
#define TAKT_LIB_OPTIMIZE_LEGALITY_H

#include "Dependence/Memories.h"

#include "mlir/IR/AffineExpr.h"
#include "mlir/IR/Operation.h"

namespace takt {

/// Whether `op` is a lag, or has a constraint or a promise of the user's.
bool isConstraint(mlir::Operation *op);
/// Whether the user's constraints speak of `block` or of an operation in it, so
/// that no rewrite may touch it.
bool isConstrained(mlir::Block &block);
/// The same, for a caller that asks once for each operation: it looks at each
/// block only once. No block may be erased meanwhile.
class ConstrainedBlocks {
public:
  bool contains(mlir::Block *block);

private:
  llvm::SmallDenseMap<mlir::Block *, bool> known;
};
/// The first operation that keeps `loop` from being replaced, if there is one:
/// a constraint, a side effect, or what no rewrite knows.
mlir::Operation *findBarrier(mlir::Operation *loop);

/// `memories`, brought up to date with the function that holds `block`.
Memories memoriesAround(mlir::Block &block, const Memories &memories);

/// Whether `expr` has a divisor that is not a constant, and so may be zero.
bool dividesByUnknown(mlir::AffineExpr expr);
/// Whether `op` computes a value with no effect, and cannot trap.
bool isHarmless(mlir::Operation *op);

} // namespace takt

#endif // TAKT_LIB_OPTIMIZE_LEGALITY_H
