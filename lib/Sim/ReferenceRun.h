//===- ReferenceRun.h - The golden model for hardware -----------*- C++ -*-===//

#ifndef TAKT_LIB_SIM_REFERENCERUN_H
#define TAKT_LIB_SIM_REFERENCERUN_H

#include "Sim/Inputs.h"
#include "Target/Target.h"

namespace takt::sim {

/// The function that `options` names, or all with a body that nothing calls.
/// `purpose` is a verb for the error if there is none.
mlir::FailureOr<llvm::SmallVector<mlir::FunctionOpInterface>>
chooseFunctions(mlir::ModuleOp module, const SimOptions &options,
                llvm::StringRef purpose);

struct RunTime {
  Time cycles = 0;
  /// From its end until the regions are ready for the next run.
  Time reload = 0;
};

struct ReferenceRun {
  /// Makes the inputs with which the function ran to its end.
  Profile profile;
  /// Of each run. Empty if a timed run had a fault.
  std::vector<RunTime> times;
  /// The timed run agrees with the run in program order.
  bool passed;
};

/// Runs a function that is no stream, and reports what `--check` would. Fails
/// only if it cannot run in program order.
mlir::FailureOr<ReferenceRun> runReference(mlir::FunctionOpInterface function,
                                           const Target &target,
                                           const SimOptions &options);

} // namespace takt::sim

#endif // TAKT_LIB_SIM_REFERENCERUN_H
