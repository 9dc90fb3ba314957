//===- FrontEnd.h - Takes what front ends write -----------------*- C++ -*-===//
//
// Front ends write TOSA, quantized types, tensors, linalg, branches, parallel
// loops, vectors and complex numbers. The other layers know only structured
// loops over scalars in memrefs. This layer turns the first into the second.
//
//===----------------------------------------------------------------------===//

#ifndef TAKT_LIB_FRONTEND_FRONTEND_H
#define TAKT_LIB_FRONTEND_FRONTEND_H

#include "mlir/IR/BuiltinOps.h"

namespace takt {

class Target;

/// The dialects that `lowerFrontEnd` creates, and the interfaces that it needs.
/// They must be loaded before it runs.
void registerFrontEnd(mlir::DialectRegistry &registry);

/// Whether `op` is of a kind that `lowerFrontEnd` replaces.
bool isFrontEndOp(mlir::Operation *op);

/// Replaces all such operations, but for those that `target`, if there is one,
/// has a unit for. A module without any is not changed. Locations and `takt.`
/// attributes pass to the new operations; an attribute that cannot is an error.
mlir::LogicalResult lowerFrontEnd(mlir::ModuleOp module, const Target *target);

/// Makes `scf.for` loops of the `scf.while` loops in `root` that count, but for
/// those that a constraint speaks of, and tells `counted` of each.
void countWhileLoops(mlir::Operation *root,
                     llvm::function_ref<void(mlir::Location)> counted);

} // namespace takt

#endif // TAKT_LIB_FRONTEND_FRONTEND_H
