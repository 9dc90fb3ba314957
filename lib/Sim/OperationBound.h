//===- OperationBound.h - How long a run is at least ------------*- C++ -*-===//

#ifndef TAKT_LIB_SIM_OPERATIONBOUND_H
#define TAKT_LIB_SIM_OPERATIONBOUND_H

#include "Sim/Data.h"
#include "Sim/Inputs.h"
#include "Sim/Simulator.h"

#include "mlir/Interfaces/FunctionInterfaces.h"

#include <optional>

namespace takt::sim {

/// A lower bound on the operations that a call of `function` counts towards
/// `mostOperations`, whatever the arguments that are not known. It follows the
/// bounds of loops and skips their work, so it takes far less time than the
/// run. It may stop counting once the limit is passed.
int64_t leastOperations(mlir::FunctionOpInterface function,
                        llvm::ArrayRef<std::optional<Datum>> arguments,
                        const Profile &profile, const SimOptions &options);

} // namespace takt::sim

#endif // TAKT_LIB_SIM_OPERATIONBOUND_H
