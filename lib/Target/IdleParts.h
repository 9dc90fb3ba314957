//===- IdleParts.h - Finds what a target says to no effect ------*- C++ -*-===//

#ifndef TAKT_LIB_TARGET_IDLEPARTS_H
#define TAKT_LIB_TARGET_IDLEPARTS_H

#include "takt/Dialect/Takt.h"

namespace takt {

/// Reports what the lowering of `module` would ignore in `target`: as an error
/// if calls would then run elsewhere than the user has asked, and else as a
/// warning. This is no part of the target's verifier, so that scheduled IR
/// stays readable.
mlir::LogicalResult reportIdleParts(TargetOp target, mlir::ModuleOp module);

} // namespace takt

#endif // TAKT_LIB_TARGET_IDLEPARTS_H
