//===- Guard.h - Keeps the written form for some sizes ----------*- C++ -*-===//

#ifndef TAKT_LIB_OPTIMIZE_GUARD_H
#define TAKT_LIB_OPTIMIZE_GUARD_H

#include "Optimize/Draft.h"
#include "Optimize/Wrapping.h"

namespace takt {

/// A test at run time that chooses between a draft and what it copies, which is
/// known as loop versioning.
class Guard {
public:
  /// The range to which a guard limits a size, at most. The scheduler does not
  /// learn from a condition with larger numbers.
  static constexpr int64_t largestSize = (int64_t(1) << 30) - 1;

  explicit Guard(Draft &draft) : draft(draft) {}

  /// The draft runs only where `expr`, with these symbols, is not negative.
  void require(mlir::AffineExpr expr, mlir::ValueRange symbols);

  /// Limits the sizes so that no bound wraps: in the draft, in the originals
  /// from which it was derived, or in this test. Fails if no limits do that, or
  /// if MLIR could not read the draft back.
  bool excludeWrapping();

  bool isEmpty() const { return constraints.empty(); }
  /// Puts the test into the draft, unless it is empty.
  void apply();

private:
  mlir::AffineMap condition() const;
  WrapAnalysis::Ranges limitsAround() const;

  Draft &draft;
  /// The operands are their dimensions.
  llvm::SmallVector<mlir::AffineExpr> constraints;
  llvm::SmallVector<mlir::Value> operands;
};

} // namespace takt

#endif // TAKT_LIB_OPTIMIZE_GUARD_H
