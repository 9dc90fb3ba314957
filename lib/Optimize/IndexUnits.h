//===- IndexUnits.h - Puts costly index arithmetic on units -----*- C++ -*-===//
//
// Affine maps are free, but hardware needs a multiplier or a divider for those
// products and quotients in them that do not step with a loop. On a target with
// a `mux_delay`, these become operations of their own.
//
//===----------------------------------------------------------------------===//

#ifndef TAKT_LIB_OPTIMIZE_INDEXUNITS_H
#define TAKT_LIB_OPTIMIZE_INDEXUNITS_H

#include "Target/Target.h"

namespace takt {

bool needsIndexUnits(mlir::Operation *root, const Target &target);

/// Each goes as far out in `root` as its operands allow. An affine operation
/// that may not take the result becomes one of `memref` or `scf`. Fails if the
/// target has no unit for one, which then stays in `arith`.
mlir::LogicalResult issueIndexArithmetic(mlir::Operation *root,
                                         const Target &target);

} // namespace takt

#endif // TAKT_LIB_OPTIMIZE_INDEXUNITS_H
