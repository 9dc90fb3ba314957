//===- Coalesce.h - Makes one loop of an irregular nest ---------*- C++ -*-===//
//
// These rewrites replace a `for` loop by `while` loops. They work on a loop in
// a `Draft`, which must be dropped if they fail.
//
//===----------------------------------------------------------------------===//

#ifndef TAKT_LIB_OPTIMIZE_COALESCE_COALESCE_H
#define TAKT_LIB_OPTIMIZE_COALESCE_COALESCE_H

#include "Optimize/RewriteJob.h"

#include "mlir/Dialect/SCF/IR/SCF.h"

namespace takt {

/// The one loop in `outer`, if `coalesceRows` takes the two. It stands directly
/// in `outer`, or in one branch on data.
mlir::Operation *findRowLoop(mlir::Operation *outer);

/// Replaces `outer` and its row loop by one `while` loop. What the next row
/// needs gets `delay` iterations to arrive, so a row takes `delay + 1` at
/// least, and so many pass before the first. Null if it fails.
mlir::Operation *coalesceRows(mlir::Operation *outer, unsigned delay,
                              const Memories &analyzed, const Target &target);

/// The stores of `inner` whose place no other iteration of it touches, during a
/// whole run of `outer`, for they go through groups that do not overlap. That
/// is proved for iterations less than `groupDistance` apart. Both loops and
/// their accesses must be plain, not affine.
llvm::SmallVector<mlir::Operation *>
findStoresInGroups(mlir::Operation *outer, mlir::Operation *inner,
                   const Memories &memories);
inline constexpr int64_t groupDistance = 128;

/// A branch on data, one side of which costs much more than the other.
struct CostlyBranch {
  mlir::scf::IfOp branch;
  bool isThenCostly;
};
/// Those directly in `loop`, if `splitRareBranches` takes it.
llvm::SmallVector<CostlyBranch> findCostlyBranches(mlir::Operation *loop,
                                                   const Target &target);

/// `rounds` runs the other two in turn.
struct SplitLoops {
  mlir::Operation *rounds, *common, *rare;
};
/// Replaces `loop` by one loop for the iterations that take no costly side, and
/// one for the others. Loads and conditions run `lead` iterations ahead, which
/// is 1 or more.
std::optional<SplitLoops> splitRareBranches(mlir::Operation *loop,
                                            unsigned lead,
                                            const Memories &analyzed,
                                            const Target &target);

/// For `--takt-rewrite`.
llvm::ArrayRef<NamedRewrite> coalesceRewrites();

} // namespace takt

#endif // TAKT_LIB_OPTIMIZE_COALESCE_COALESCE_H
