//===- Footprints.h - Which elements the lanes of a band touch --*- C++ -*-===//

#ifndef TAKT_LIB_OPTIMIZE_WIDE_FOOTPRINTS_H
#define TAKT_LIB_OPTIMIZE_WIDE_FOOTPRINTS_H

#include "Optimize/Wide/Widening.h"

namespace takt {

/// A subscript, less its constant.
struct Slope {
  /// For each axis of the band.
  llvm::SmallVector<int64_t, 8> factors;
  /// Multiples of values from outside of the band.
  llvm::SmallVector<std::pair<mlir::Value, int64_t>, 1> terms;

  bool operator==(const Slope &) const = default;
};

/// The loads, or the stores, of one memref whose subscripts differ only by
/// constants. An access whose subscripts are not linear is alone in its group.
struct AccessGroup {
  mlir::Value memref;
  bool isStore;
  /// For each dimension. Nothing if one is not linear.
  std::optional<llvm::SmallVector<Slope, 2>> slopes;
  /// As in `Band::needs`, for all of them.
  AxisSet needs = 0;
  llvm::SmallVector<mlir::Operation *, 1> accesses = {};
  /// For each access, the constants of its subscripts.
  llvm::SmallVector<Slices, 1> constants = {};
};

std::vector<AccessGroup> groupAccesses(const Band &band);

/// The subscripts of a linear group, less their terms, lie within these.
struct Box {
  double volume() const;

  Slices lows, extents;
};
/// While each axis runs for so many `trips` from 0.
Box boxOf(const AccessGroup &group, llvm::ArrayRef<int64_t> trips);

} // namespace takt

#endif // TAKT_LIB_OPTIMIZE_WIDE_FOOTPRINTS_H
