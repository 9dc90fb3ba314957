//===- Optimizer.h - Makes whole kernels take fewer cycles ------*- C++ -*-===//

#ifndef TAKT_LIB_OPTIMIZE_OPTIMIZER_H
#define TAKT_LIB_OPTIMIZE_OPTIMIZER_H

#include "takt/Solvers/Solve.h"

#include "mlir/IR/BuiltinOps.h"

namespace takt {

struct OptimizeOptions {
  /// As the result will be scheduled.
  SolveOptions solving;
  bool pipelineByDefault;
  bool explain;
  bool partitionsArguments = false;
};

/// Rewrites the functions of a lowered module, and leaves them unscheduled.
/// Each stays as it is unless the scheduler runs the new form in fewer cycles.
mlir::LogicalResult optimize(mlir::ModuleOp module,
                             const OptimizeOptions &options);

} // namespace takt

#endif // TAKT_LIB_OPTIMIZE_OPTIMIZER_H
