//===- Cores.h - Binds calls to units ---------------------------*- C++ -*-===//

#ifndef TAKT_LIB_TARGET_CORES_H
#define TAKT_LIB_TARGET_CORES_H

#include "Target/Target.h"

namespace takt {

/// Replaces each call of a declaration that a unit lists by a `takt.issue`.
void bindCalls(mlir::ModuleOp module, const Target &target);

/// Reports an error if `op` is a call that should be on a unit, or one on a
/// unit that does not fit its declaration.
mlir::LogicalResult checkCall(mlir::Operation *op, const Target &target);

} // namespace takt

#endif // TAKT_LIB_TARGET_CORES_H
