//===- Fit.h - Whether a design fits its device and its clock ---*- C++ -*-===//

#ifndef TAKT_LIB_RTL_FIT_H
#define TAKT_LIB_RTL_FIT_H

#include "RTL/Plan.h"

namespace takt::rtl {

/// The target of the module that holds `function`.
TargetOp targetAround(mlir::Operation *function);

/// Fills `Design::excesses` and `lateness`, for a design that is built.
void checkEstimate(const Plan &plan);

/// Fills `Design::excesses` from the sizes of memories and the number of
/// multipliers. It needs only `planStorage` and `planUnits`, and finds no
/// excess that `checkEstimate` would not, unless folding removes what it
/// counts.
void checkPlan(const Plan &plan);

} // namespace takt::rtl

#endif // TAKT_LIB_RTL_FIT_H
