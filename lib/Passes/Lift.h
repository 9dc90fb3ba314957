//===- Lift.h - Undoes the lowering to units --------------------*- C++ -*-===//

#ifndef TAKT_LIB_PASSES_LIFT_H
#define TAKT_LIB_PASSES_LIFT_H

#include "takt/Dialect/Takt.h"

namespace takt {

/// Replaces each `takt.issue` by what it means, with all its attributes.
mlir::LogicalResult liftIssues(mlir::ModuleOp module);

/// Turns the lags that lifting left as attributes back into operations.
void restoreLags(mlir::ModuleOp module);

} // namespace takt

#endif // TAKT_LIB_PASSES_LIFT_H
