//===- Partition.h - How an array is split into parts -----------*- C++ -*-===//

#ifndef TAKT_LIB_DIALECT_PARTITION_H
#define TAKT_LIB_DIALECT_PARTITION_H

#include "mlir/IR/BuiltinTypes.h"
#include "llvm/Support/Error.h"

namespace takt {

/// Splits one dimension: subscript `i` lies in slice `i / run % slices`.
struct Cut {
  int64_t run = 1;
  int64_t slices = 1;

  int64_t sliceOf(int64_t subscript) const { return subscript / run % slices; }
  bool operator==(const Cut &) const = default;
};

/// A *part* is one slice of each dimension, and has ports of its own. Parts are
/// numbered in row-major order. A part of one element is a *register*, which
/// needs no port.
struct Partition {
  /// Each part with ports may become a resource of every block's problem.
  static constexpr int64_t mostPartsWithPorts = 1024;

  /// What a `takt.partition` makes of a memref of `type`.
  static llvm::Expected<Partition> parse(mlir::Attribute words,
                                         mlir::Type type);
  /// What `words` says, which must be valid, or else the layout of `type`.
  /// Nothing for an array in one piece.
  static std::optional<Partition> of(mlir::Attribute words, mlir::Type type);

  int64_t numParts() const;
  int64_t partOf(llvm::ArrayRef<int64_t> subscripts) const;
  /// A dynamic size counts as one element in each slice.
  int64_t elementsIn(int64_t part) const;
  bool isRegister(int64_t part) const;
  bool isAllRegisters() const { return isRegister(0); }

  bool operator==(const Partition &) const = default;

  llvm::SmallVector<int64_t, 4> shape;
  llvm::SmallVector<Cut, 4> cuts;
};

} // namespace takt

#endif // TAKT_LIB_DIALECT_PARTITION_H
