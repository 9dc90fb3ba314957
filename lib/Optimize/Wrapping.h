//===- Wrapping.h - Where affine maps leave 64 bits -------------*- C++ -*-===//
//
// Rewrites reason about bounds as whole numbers, but the program computes them
// in 64 bits. A sum that wraps on its way to a subscript does no harm, since
// the result is right modulo 2^64. One that is compared or divided does.
//
//===----------------------------------------------------------------------===//

#ifndef TAKT_LIB_OPTIMIZE_WRAPPING_H
#define TAKT_LIB_OPTIMIZE_WRAPPING_H

#include "Dependence/IndexExprs.h"

#include "llvm/ADT/MapVector.h"

namespace takt {

/// MLIR prints the least 64-bit integer in a map or a set, but cannot parse it.
bool isReadable(llvm::ArrayRef<mlir::AffineExpr> exprs);
/// For all maps and sets in `root`.
bool isReadable(mlir::Operation *root);

/// As MLIR's `canonicalizeMapAndOperands`, which folds constant operands into
/// the map, but changes nothing if the result would not be readable.
void canonicalizeIfReadable(mlir::AffineMap &map,
                            llvm::SmallVectorImpl<mlir::Value> &operands);

/// Interval analysis of the affine maps and sets in some operations.
class WrapAnalysis {
public:
  using Ranges = llvm::MapVector<mlir::Value, ValueBounds>;

  /// `limits` narrows what is known of values from outside of `roots`.
  explicit WrapAnalysis(llvm::ArrayRef<mlir::Operation *> roots = {},
                        Ranges limits = {})
      : roots(roots), limits(std::move(limits)) {}

  /// Whether a bound, a condition or a dividend in the roots may wrap.
  bool mayWrap();
  bool resultMayWrap(mlir::AffineMap map, mlir::ValueRange operands);
  bool dividendMayWrap(mlir::AffineMap map, mlir::ValueRange operands);

  /// The values from outside of the roots that the answers so far rest on, with
  /// their ranges.
  Ranges inputs;

private:
  bool isInside(mlir::Value value) const;
  /// These give nothing for what may wrap.
  std::optional<ValueBounds> rangeOf(mlir::Value value);
  std::optional<ValueBounds> workOut(mlir::Value value);
  std::optional<ValueBounds> rangeOf(mlir::AffineExpr expr, unsigned numDims,
                                     mlir::ValueRange operands);
  std::optional<ValueBounds>
  extremeOf(mlir::AffineMap map, mlir::ValueRange operands, bool greatest);
  ValueBounds rangeOfInput(mlir::Value value);

  llvm::SmallVector<mlir::Operation *> roots;
  Ranges limits;
  IndexExprs indices;
  llvm::DenseMap<mlir::Value, std::optional<ValueBounds>> known;
  unsigned depth = 0;
};

} // namespace takt

#endif // TAKT_LIB_OPTIMIZE_WRAPPING_H
