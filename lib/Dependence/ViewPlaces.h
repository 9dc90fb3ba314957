//===- ViewPlaces.h - Where a view lies in its source -----------*- C++ -*-===//

#ifndef TAKT_LIB_DEPENDENCE_VIEWPLACES_H
#define TAKT_LIB_DEPENDENCE_VIEWPLACES_H

#include "mlir/IR/AffineMap.h"
#include "mlir/IR/Operation.h"

namespace takt {

/// Subscripts of `memref`: the results of `map` at `operands`.
struct Place {
  mlir::Value memref;
  mlir::AffineMap map;
  llvm::SmallVector<mlir::Value> operands;
};

/// What a load or a store touches, as written or in the memref behind all views
/// that are affine.
Place placeOf(mlir::Operation *access, bool behindViews);

/// The memref behind those views.
mlir::Value sourceBehind(mlir::Value memref);
/// The memref behind casts, which keep subscripts as they are.
mlir::Value withoutCasts(mlir::Value memref);

/// Whether two views of fixed position would share no subscripts of their
/// sources, if these were one memref.
bool areDisjointViews(mlir::Value first, mlir::Value second);

/// Whether both are `memref.view`s of one buffer that share no byte.
bool areDisjointBytes(mlir::Value first, mlir::Value second);

} // namespace takt

#endif // TAKT_LIB_DEPENDENCE_VIEWPLACES_H
