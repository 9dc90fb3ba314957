//===- PartitionArrays.h - Splits arrays that lack ports --------*- C++ -*-===//
//
// Both searches need `function` scheduled, in `cycles`. `price` schedules it
// again and gives its cycles. They return whether they have called it, and so
// left a schedule that may be out of date.
//
//===----------------------------------------------------------------------===//

#ifndef TAKT_LIB_OPTIMIZE_SEARCH_PARTITIONARRAYS_H
#define TAKT_LIB_OPTIMIZE_SEARCH_PARTITIONARRAYS_H

#include "Optimize/Notes.h"
#include "Target/Target.h"

#include "mlir/Dialect/Func/IR/FuncOps.h"

namespace takt {

/// Gives allocations a `takt.partition` where that saves cycles.
bool partitionAllocations(mlir::func::FuncOp function, const Target &target,
                          double cycles, llvm::function_ref<double()> price,
                          Notes &notes);

/// Only says what partitions of the arguments would save.
bool advisePartitions(mlir::func::FuncOp function, const Target &target,
                      double cycles, llvm::function_ref<double()> price,
                      Notes &notes);

} // namespace takt

#endif // TAKT_LIB_OPTIMIZE_SEARCH_PARTITIONARRAYS_H
