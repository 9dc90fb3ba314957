//===- Capacity.h - What a target says that its device holds ----*- C++ -*-===//

#ifndef TAKT_LIB_DIALECT_CAPACITY_H
#define TAKT_LIB_DIALECT_CAPACITY_H

#include "takt/Dialect/Takt.h"

namespace takt {

/// A resource without a number is not limited.
struct Capacity {
  /// For a target that has passed `checkCapacity`.
  static Capacity of(TargetOp target);
  bool limitsAnything() const { return luts || flipFlops || dsps || blockRams; }

  std::optional<int64_t> luts, flipFlops, dsps, blockRams;
  /// Of one block RAM, with its parity bits.
  std::optional<int64_t> blockRamBits;
};

llvm::LogicalResult checkCapacity(TargetOp target);

} // namespace takt

#endif // TAKT_LIB_DIALECT_CAPACITY_H
