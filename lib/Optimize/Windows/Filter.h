//===- Filter.h - Nests that visit the pixels of an image -------*- C++ -*-===//

#ifndef TAKT_LIB_OPTIMIZE_WINDOWS_FILTER_H
#define TAKT_LIB_OPTIMIZE_WINDOWS_FILTER_H

#include "Dependence/ConstantValues.h"

#include <array>

namespace takt {

/// Something for the rows of an image, and something for its columns.
template <typename T>
using PerAxis = std::array<T, 2>;
inline constexpr PerAxis<unsigned> imageAxes = {0, 1};

/// Sizes and offsets are below this, so that sums of their products fit.
inline constexpr int64_t largestImage = int64_t(1) << 28;

/// A nest with constant bounds, whose work for one pixel can be unrolled.
struct Filter {
  static std::optional<Filter> match(mlir::Operation *nest);

  /// Unrolls the loops that run for one pixel.
  bool unrollWindow() const;
  /// False only if no two pixels can share a load.
  bool mayHaveWindow() const;
  llvm::SmallVector<int64_t> frameCounts() const;
  PerAxis<int64_t> size() const;

  /// The perfect nest around the work for one pixel. Those of its loops that
  /// are neither axes nor frames have one iteration.
  llvm::SmallVector<mlir::Operation *> loops;
  /// The first is null for a signal of one dimension.
  PerAxis<mlir::Operation *> axes = {};
  /// The loops over channels, images or time steps.
  llvm::SmallVector<mlir::Operation *> frames;
  /// Whether one of those is written inside of the axes.
  bool hasInnerFrames = false;
};

/// For a loop in a filter.
inline LoopRange rangeInFilter(mlir::Operation *loop) {
  return *ConstantValues().rangeOf(loop);
}

} // namespace takt

#endif // TAKT_LIB_OPTIMIZE_WINDOWS_FILTER_H
