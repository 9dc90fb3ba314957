//===- PartitionArrays.h - Splits arrays that lack ports --------*- C++ -*-===//

#ifndef TAKT_LIB_OPTIMIZE_SEARCH_PARTITIONARRAYS_H
#define TAKT_LIB_OPTIMIZE_SEARCH_PARTITIONARRAYS_H

#include "Optimize/Notes.h"
#include "Target/Target.h"

#include "mlir/Dialect/Func/IR/FuncOps.h"

namespace takt {

/// Gives arrays a `takt.partition` where that saves cycles in the loops as they
/// are. `function` must be scheduled, in `cycles`. `price` schedules it again
/// and gives its cycles. Returns whether it has called that, and so left a
/// schedule that may be out of date.
bool partitionArrays(mlir::func::FuncOp function, const Target &target,
                     bool evenArguments, double cycles,
                     llvm::function_ref<double()> price, Notes &notes);

/// Those of the arguments, between two forms of a function. Empty if none
/// differs.
std::string describeNewPartitions(mlir::func::FuncOp before,
                                  mlir::func::FuncOp after);

} // namespace takt

#endif // TAKT_LIB_OPTIMIZE_SEARCH_PARTITIONARRAYS_H
