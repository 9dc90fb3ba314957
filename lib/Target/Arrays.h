//===- Arrays.h - The arrays behind a memref --------------------*- C++ -*-===//
//
// An *array* is a memref that is not made of others in its function: an
// argument, an allocation, a global, or what a load or a call gives. Its kind
// of memory and its partition hold for all views of it.
//
//===----------------------------------------------------------------------===//

#ifndef TAKT_LIB_TARGET_ARRAYS_H
#define TAKT_LIB_TARGET_ARRAYS_H

#include "Dialect/Partition.h"
#include "Target/Target.h"

namespace takt {

struct Arrays {
  /// Looks through views, choices and loops.
  explicit Arrays(mlir::Value memref);

  /// Those that the memref may be a view of. There is at least one.
  llvm::SmallVector<mlir::Value, 2> all;
  /// Its subscripts are those of the array.
  bool keepSubscripts = true;
};

/// Nothing for an array in one piece, as all in a `shared` memory are.
std::optional<Partition> partitionOf(mlir::Value array, const Target &target);

/// How many accesses the parts of `memref` can serve at once, at most. Nothing
/// if there is no limit.
std::optional<int64_t> portsInAll(mlir::Value memref, const Target &target);

/// The ports of one memory are numbered: first those that only read, and last
/// those that only write. These are the ones from `begin` up to `end`.
struct PortRange {
  /// Those that can write, or else those that can read.
  PortRange(MemoryOp kind, bool writes)
      : begin(writes ? kind.getReadOnly() : 0),
        end(kind.getPorts() - (writes ? 0 : kind.getWriteOnly())) {}
  bool contains(int64_t port) const { return begin <= port && port < end; }

  int64_t begin, end;
};

inline bool hasOneWayPorts(MemoryOp kind) {
  return kind.getReadOnly() + kind.getWriteOnly() > 0;
}

/// The port that a scheduled access takes if it touches `part`.
std::optional<int64_t> portIn(mlir::Operation *access, int64_t part);

/// Gives the arguments of each function the `takt.memory` and `takt.partition`
/// on which all its callers agree, unless they have their own.
void passMemoriesToCallees(mlir::ModuleOp module, const Target &target);

/// Reports an error for a kind of memory that the target lacks, and wherever a
/// memref would be of another kind or partition than the code takes it for.
mlir::LogicalResult checkArrays(mlir::ModuleOp module, const Target &target);

} // namespace takt

#endif // TAKT_LIB_TARGET_ARRAYS_H
