//===- ConstantValues.h - Loop bounds known at compile time -----*- C++ -*-===//

#ifndef TAKT_LIB_DEPENDENCE_CONSTANTVALUES_H
#define TAKT_LIB_DEPENDENCE_CONSTANTVALUES_H

#include "mlir/IR/AffineMap.h"
#include "mlir/IR/Operation.h"

namespace takt {

/// The iterations of an `affine.for` or an `scf.for`.
struct LoopRange {
  int64_t first;
  int64_t step;
  int64_t count;
};

/// The `for` loop whose counter `value` is, or null.
mlir::Operation *loopCountedBy(mlir::Value value);

/// The `memref.get_global` behind a memref and its casts, or null.
mlir::Value globalBehind(mlir::Value memref);

/// Works out integers from constants and from values that it is told.
class ConstantValues {
public:
  std::optional<int64_t> valueOf(mlir::Value value, unsigned depth = 0) const;
  /// Nothing if the count is above `never`, or if an unsigned counter passes
  /// the sign bit.
  std::optional<LoopRange> rangeOf(mlir::Operation *loop) const;
  /// For counting alone: the counter may wrap, and the count stops at `never`.
  std::optional<LoopRange> saturatedRangeOf(mlir::Operation *loop) const;
  /// The number of the region that a branch runs.
  std::optional<unsigned> takenRegion(mlir::Operation *branch) const;

  llvm::DenseMap<mlir::Value, int64_t> known;
  /// If set, it gives the integers that cannot be worked out.
  llvm::function_ref<int64_t(mlir::Value)> assume = nullptr;
  /// If set, it gives the elements of memrefs that never change.
  llvm::function_ref<std::optional<int64_t>(mlir::Value memref,
                                            llvm::ArrayRef<int64_t> subscripts)>
      read = nullptr;

private:
  /// Empty if an operand is not known.
  llvm::SmallVector<int64_t> apply(llvm::ArrayRef<mlir::AffineExpr> results,
                                   unsigned numDims, mlir::ValueRange operands,
                                   unsigned depth) const;
  std::optional<int64_t> workOut(mlir::Value value, unsigned depth) const;
  std::optional<int64_t> load(mlir::Operation *op, unsigned depth) const;
  std::optional<int64_t> compute(mlir::Operation *op, unsigned depth) const;
};

} // namespace takt

#endif // TAKT_LIB_DEPENDENCE_CONSTANTVALUES_H
