//===- IdleUnits.h - Says what keeps the units from more work ---*- C++ -*-===//

#ifndef TAKT_LIB_OPTIMIZE_SEARCH_IDLEUNITS_H
#define TAKT_LIB_OPTIMIZE_SEARCH_IDLEUNITS_H

#include "Optimize/Notes.h"
#include "Target/Target.h"

#include "mlir/Dialect/Func/IR/FuncOps.h"

namespace takt {

/// If the busiest unit of the scheduled `function` is under half used, says
/// what stops more in the nests that take most of its time. `nameRecurrence`
/// gives what the iterations of an innermost loop wait for, or nothing.
void explainIdleUnits(
    mlir::func::FuncOp function, const Target &target,
    llvm::function_ref<std::string(mlir::Operation *)> nameRecurrence,
    Notes &notes);

} // namespace takt

#endif // TAKT_LIB_OPTIMIZE_SEARCH_IDLEUNITS_H
