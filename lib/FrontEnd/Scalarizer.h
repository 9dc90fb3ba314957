//===- Scalarizer.h - Splits vectors and complex numbers --------*- C++ -*-===//
//
// An aggregate is a vector or a complex number. Its lanes are its scalars: the
// elements in row-major order, or the real and the imaginary part. A memref of
// aggregates gets one more dimension, for the lanes.
//
//===----------------------------------------------------------------------===//

#ifndef TAKT_LIB_FRONTEND_SCALARIZER_H
#define TAKT_LIB_FRONTEND_SCALARIZER_H

#include "FrontEnd/Lowerings.h"

#include "mlir/IR/Builders.h"

namespace takt::frontend {

using Lanes = llvm::SmallVector<mlir::Value>;
/// The lanes of an aggregate; any other value is its own single lane.
using LanesOf = llvm::function_ref<Lanes(mlir::Value)>;

/// Leaves only the vector operations that `splitVectorOp` takes, where it can.
mlir::LogicalResult simplifyVectorOps(Ops ops);

/// Builds `op` from scalars, and returns the lanes of its results in a row.
mlir::FailureOr<Lanes> splitVectorOp(mlir::ImplicitLocOpBuilder &builder,
                                     mlir::Operation *op, LanesOf lanesOf);

} // namespace takt::frontend

#endif // TAKT_LIB_FRONTEND_SCALARIZER_H
