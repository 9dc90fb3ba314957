//===- Widening.h - Runs many iterations of a band at once ------*- C++ -*-===//

#ifndef TAKT_LIB_OPTIMIZE_WIDE_WIDENING_H
#define TAKT_LIB_OPTIMIZE_WIDE_WIDENING_H

#include "Model/Arithmetic.h"
#include "Optimize/Wide/Band.h"

namespace takt {

/// For each dimension of an array, how many slices it is cut into, cyclically.
using Slices = llvm::SmallVector<int64_t, 4>;

/// A form of a band as one pipeline. An iteration of it does a *tile* of the
/// band's iterations, each of which is a *lane*.
struct Widening {
  /// The iterations of the pipeline along an axis.
  int64_t tilesOf(const Band &band, unsigned axis) const {
    return ceilDiv(band.axes[axis].trips, factors[axis]);
  }
  /// The axes that are not unrolled whole.
  AxisSet loopsOf(const Band &band) const;
  /// Whether each sum gets its terms in an order that it allows.
  bool keepsSums(const Band &band) const;
  /// How many lanes differ on `axes`.
  int64_t lanesOn(AxisSet axes) const;

  /// For each axis, the size of a tile.
  llvm::SmallVector<int64_t, 8> factors;
  /// For each parallel axis, how many tiles take turns within one step of the
  /// reduction, so that none waits for its own sum. Empty if none do: the sums
  /// are then in registers, and else in a buffer.
  llvm::SmallVector<int64_t, 8> interleaved = {};
  /// The partitions that it counts on, by the memrefs of the accesses.
  llvm::SmallVector<std::pair<mlir::Value, Slices>, 4> partitions = {};
};

/// Writes `band` in that form at the builder's place, and returns what stands
/// for the results of its root. The band itself stays as it is.
llvm::SmallVector<mlir::Value>
writeWide(mlir::OpBuilder &builder, const Band &band, const Widening &widening);

} // namespace takt

#endif // TAKT_LIB_OPTIMIZE_WIDE_WIDENING_H
