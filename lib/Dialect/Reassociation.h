//===- Reassociation.h - Lets all float sums be reordered -------*- C++ -*-===//

#ifndef TAKT_LIB_DIALECT_REASSOCIATION_H
#define TAKT_LIB_DIALECT_REASSOCIATION_H

#include "mlir/IR/BuiltinOps.h"

namespace takt {

namespace attr {
inline constexpr llvm::StringLiteral reassociated = "takt.reassociated";
} // namespace attr

/// Gives `fastmath<reassoc>` to every float sum and difference, and marks the
/// module `takt.reassociated`, so that its original can be given the same. Call
/// it before math functions are approximated: their sums must keep their order.
void markSumsReassociable(mlir::ModuleOp module);

} // namespace takt

#endif // TAKT_LIB_DIALECT_REASSOCIATION_H
