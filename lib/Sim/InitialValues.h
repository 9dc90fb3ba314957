//===- InitialValues.h - Reads constants into bits --------------*- C++ -*-===//

#ifndef TAKT_LIB_SIM_INITIALVALUES_H
#define TAKT_LIB_SIM_INITIALVALUES_H

#include "Sim/Data.h"

#include "llvm/Support/Error.h"

namespace takt::sim {

/// Whether `op` is an `undef` or a `poison`.
bool isUndefined(mlir::Operation *op);

/// The value of an operation without operands whose result is a scalar. Nothing
/// if it is of a kind that we do not know.
std::optional<llvm::APInt> constantOf(mlir::Operation *op);

/// Writes `elements` into a new memref of the same shape.
llvm::Error initialize(const View &view, mlir::ElementsAttr elements);

} // namespace takt::sim

#endif // TAKT_LIB_SIM_INITIALVALUES_H
