//===- Partitions.h - Partitions that accesses ask for ----------*- C++ -*-===//
//
// An array's partition lies outside of the draft that needs it, and several
// nests may need one. So each access holds a request, which vanishes with it,
// and the partitions are derived from those before anything is priced.
//
//===----------------------------------------------------------------------===//

#ifndef TAKT_LIB_OPTIMIZE_WIDE_PARTITIONS_H
#define TAKT_LIB_OPTIMIZE_WIDE_PARTITIONS_H

#include "Optimize/Wide/Widening.h"
#include "Target/Target.h"

namespace takt {

/// Whether the optimiser may choose the partition of `array`, or refine the one
/// that it has chosen. The partition of an *interface* shows in the design's
/// ports.
bool mayPartition(mlir::Value array, const Target &target, bool evenInterface);

/// How many parts the optimiser may cut one array into.
int64_t mostParts(const Target &target);

/// The counterpart of `Target::markOf`. A null `value` takes the mark off.
void setMark(mlir::Value array, const Target &target, llvm::StringRef name,
             mlir::Attribute value);

/// Marks `access` as part of a wide pipeline, which counts on its arrays being
/// cut into a multiple of `slices`. If that is empty, it asks for nothing.
void askForSlices(mlir::Operation *access, llvm::ArrayRef<int64_t> slices);
/// Whether `root` holds such an access.
bool isWidened(mlir::Operation *root);

/// The coarsest cut that serves both, for a dimension of a `size` that may be
/// dynamic.
int64_t commonSlices(int64_t first, int64_t second, int64_t size);

/// Gives the arrays of the function around `scope` the partitions that its
/// accesses ask for. Of its drafts, only those around `scope` count.
void settlePartitions(mlir::Operation *scope, const Target &target);
/// Makes them final, as if the user had written them.
void forgetRequests(mlir::func::FuncOp function);

} // namespace takt

#endif // TAKT_LIB_OPTIMIZE_WIDE_PARTITIONS_H
