//===- Sizes.h - Assumed values for unknown sizes ---------------*- C++ -*-===//

#ifndef TAKT_LIB_OPTIMIZE_SEARCH_SIZES_H
#define TAKT_LIB_OPTIMIZE_SEARCH_SIZES_H

#include "Scheduling/AssumedSizes.h"

#include "llvm/ADT/MapVector.h"

namespace takt {

/// The values for which forms of the loops in one operation are compared.
class Sizes {
public:
  explicit Sizes(mlir::Operation *root);

  /// For an integer that cannot be worked out. The counter of a loop around the
  /// root is `progress` of the way through its range.
  int64_t assume(mlir::Value value) const;

  /// About how often `op` runs in one run of the root.
  double runsOf(mlir::Operation *op) const;

  /// The integers that bounds need, and what they are taken to be.
  llvm::MapVector<mlir::Value, int64_t> unknowns;
  double progress = 0.5;
  /// Whether a bound needs the counter of a loop around the root.
  bool needsCounter = false;

private:
  mlir::Operation *root;
  llvm::DenseSet<mlir::Value> countersInBounds;
};

/// Writes the `AssumedSizes` of `function` into the IR, where they hold for
/// every copy and every form, until they are forgotten. Those that follow from
/// a `takt.trip_count` stay, since a rewrite may change the loop that has it.
void markAssumedSizes(mlir::Operation *function, const Target &target);
void forgetAssumedSizes(mlir::Operation *function);

} // namespace takt

#endif // TAKT_LIB_OPTIMIZE_SEARCH_SIZES_H
