//===- Approximations.h - Sums and products for exp, log and kin *- C++ -*-===//

#ifndef TAKT_LIB_FRONTEND_APPROXIMATIONS_H
#define TAKT_LIB_FRONTEND_APPROXIMATIONS_H

#include "mlir/IR/BuiltinOps.h"

namespace takt {

class Target;

/// Replaces each transcendental function with `fastmath<afn>`, or with `all`
/// every one, by MLIR's polynomial approximation. One stays if the target lacks
/// a unit for a step of that, or has the user's own module for the function.
void approximateMath(mlir::ModuleOp module, const Target &target, bool all);

} // namespace takt

#endif // TAKT_LIB_FRONTEND_APPROXIMATIONS_H
