//===- IndexBases.h - Indices that are split or joined ----------*- C++ -*-===//

#ifndef TAKT_LIB_EVALUATE_INDEXBASES_H
#define TAKT_LIB_EVALUATE_INDEXBASES_H

#include "mlir/IR/AffineExpr.h"
#include "mlir/IR/Operation.h"

namespace takt {

/// Whether it is an `affine.delinearize_index` or an `affine.linearize_index`.
bool hasBasis(mlir::Operation *op);

/// The results of such an operation, whose operands are the dimensions.
llvm::SmallVector<mlir::AffineExpr> basisExprsOf(mlir::Operation *op);

} // namespace takt

#endif // TAKT_LIB_EVALUATE_INDEXBASES_H
