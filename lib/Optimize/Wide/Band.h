//===- Band.h - A rectangular nest of independent sums ----------*- C++ -*-===//
//
// A *band* is a nest of this shape, in which no two iterations of the parallel
// loops depend on each other:
//
//   for parallel axes { prologue; for reduction axes { body }; epilogue }
//
// So those can run in any order, and any number of them at once.
//
//===----------------------------------------------------------------------===//

#ifndef TAKT_LIB_OPTIMIZE_WIDE_BAND_H
#define TAKT_LIB_OPTIMIZE_WIDE_BAND_H

#include "Dependence/Memories.h"

#include "mlir/Dialect/Affine/IR/AffineOps.h"

namespace takt {

/// A loop of a band. It counts from 0 in steps of 1.
struct Axis {
  /// Mutable, since the accessors of MLIR's operations are not const.
  mutable mlir::affine::AffineForOp loop;
  /// Exact if it is static, and else a guess.
  int64_t trips;
  bool isStatic;
};

/// A bit for each axis.
using AxisSet = unsigned;

/// A value that the reduction axes hand from one iteration to the next.
struct Accumulator {
  /// Before the first iteration; at the start and the end of each; and after
  /// the last.
  mlir::Value init, carried, next, result;
  /// The uses that lead from `carried` to `next`, if their order is free.
  llvm::SmallVector<mlir::OpOperand *> steps = {};
};

struct Band {
  /// The band whose outermost loop is `root`, if there is one. It may renumber
  /// the iterations of loops.
  static std::optional<Band> at(mlir::Operation *root,
                                const Memories &memories);

  AxisSet all() const { return (1U << axes.size()) - 1; }
  AxisSet parallel() const { return (1U << numParallel) - 1; }
  AxisSet reductions() const { return all() & ~parallel(); }
  /// The axis that `value` counts.
  std::optional<unsigned> axisOf(mlir::Value value) const;
  bool isStatic() const;
  bool mayReorderSums() const;

  /// In `needs`: the operation cannot run ahead of its loops, even if it is the
  /// same in all their iterations.
  static constexpr AxisSet pinned = 1U << 31;

  mlir::Operation *root = nullptr;
  /// The parallel ones, and then the reductions in their order.
  llvm::SmallVector<Axis> axes;
  unsigned numParallel = 0;
  /// What runs before, in and after the reduction. Only the last may store.
  llvm::SmallVector<mlir::Operation *> prologue, body, epilogue;
  llvm::SmallVector<Accumulator, 1> accumulators;
  /// The accumulators are elements that each iteration loads and stores.
  bool sumsInMemory = false;
  /// The axes on which each of those operations depends.
  llvm::DenseMap<mlir::Operation *, AxisSet> needs;
};

} // namespace takt

#endif // TAKT_LIB_OPTIMIZE_WIDE_BAND_H
