//===- Pixels.h - Which pixel an access of a filter touches -----*- C++ -*-===//
//
// The expressions here have these dimensions: the row, the column, the number
// of the iteration of each frame loop, and then values from outside the filter.
//
//===----------------------------------------------------------------------===//

#ifndef TAKT_LIB_OPTIMIZE_WINDOWS_PIXELS_H
#define TAKT_LIB_OPTIMIZE_WINDOWS_PIXELS_H

#include "Optimize/Windows/Filter.h"

namespace takt {

/// A rectangle of pixels, with both of its corners.
struct PixelBox {
  static PixelBox ofSize(PerAxis<int64_t> size) {
    return {{0, 0}, {size[0] - 1, size[1] - 1}};
  }
  bool isEmpty() const { return first[0] > last[0] || first[1] > last[1]; }
  bool contains(const PixelBox &other) const;
  /// Grows until it holds `other`.
  void include(const PixelBox &other);
  PixelBox clippedTo(const PixelBox &other) const;
  /// With each corner multiplied, and then moved.
  PixelBox mapped(PerAxis<int64_t> factor, PerAxis<int64_t> shift) const;

  PerAxis<int64_t> first = {0, 0}, last = {-1, -1};
};

/// An image within a memref, such as one channel of it.
struct Plane {
  bool operator==(const Plane &other) const {
    return memref == other.memref && subscripts == other.subscripts;
  }
  /// Whether it is one element for all pixels, such as a weight.
  bool isUniform() const;
  /// Whether the two planes of one memref surely share no element of a frame.
  bool isApartFrom(const Plane &other) const;

  mlir::Value memref;
  llvm::SmallVector<mlir::AffineExpr> subscripts;
  /// No pixel outside is in bounds.
  PixelBox extent;
  /// If rows and columns share a subscript, the length of a row; else 0.
  int64_t pitch = 0;
};

/// Iteration `i` of an axis touches pixel `stride * i + offset`. The offset
/// changes where a border is clamped or mirrored.
struct Track {
  struct Piece {
    bool operator==(const Piece &) const = default;
    int64_t lastIteration;
    int64_t offset;
  };
  bool operator==(const Track &) const = default;

  int64_t stride = 1;
  llvm::SmallVector<Piece, 1> pieces;
};

struct PixelAccess {
  /// Holds all that it touches, and may reach beyond the plane.
  PixelBox box() const;
  /// Whether it visits neighbouring pixels, each once.
  bool isShift() const;
  /// In the first iteration.
  PerAxis<int64_t> offset() const {
    return {tracks[0].pieces[0].offset, tracks[1].pieces[0].offset};
  }

  Plane plane;
  PerAxis<Track> tracks;
};

/// Nothing unless `access` follows all axes of `filter`, or none. It adds the
/// values that it needs to `outside`.
std::optional<PixelAccess>
findPixels(mlir::Operation *access, const Filter &filter,
           llvm::SmallVectorImpl<mlir::Value> &outside);

} // namespace takt

#endif // TAKT_LIB_OPTIMIZE_WINDOWS_PIXELS_H
