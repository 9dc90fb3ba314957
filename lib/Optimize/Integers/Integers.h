//===- Integers.h - Makes integer arithmetic cheaper ------------*- C++ -*-===//
//
// What Rewrites.h says of all rewrites holds for these too. Each returns
// whether it changed anything, and may leave dead operations.
//
//===----------------------------------------------------------------------===//

#ifndef TAKT_LIB_OPTIMIZE_INTEGERS_INTEGERS_H
#define TAKT_LIB_OPTIMIZE_INTEGERS_INTEGERS_H

#include "Optimize/RewriteJob.h"

namespace takt {

/// Which operations a rewrite may replace.
using OpFilter = llvm::function_ref<bool(mlir::Operation *)>;
inline constexpr auto everyOp = [](mlir::Operation *) { return true; };

/// The most shifts that a product by a simple constant has, and by any.
inline constexpr unsigned fewShifts = 3, manyShifts = 8;

/// Turns quotients and remainders by constants into products and shifts.
bool replaceQuotients(mlir::Operation *root, const Target &target,
                      OpFilter filter = everyOp);
/// Turns products by constants into sums of at most `mostShifts` shifts.
bool replaceProducts(mlir::Operation *root, const Target &target,
                     unsigned mostShifts, OpFilter filter = everyOp);
/// Moves products and quotients of small values to the units of narrower types.
bool narrowIntegers(mlir::Operation *root, const Target &target,
                    OpFilter filter = everyOp);

/// Writes deep logic that is affine over GF(2) as one tree of exclusive ors.
bool flattenXors(mlir::Operation *root, const Target &target);
/// Regroups chains of one associative operation, so that the operands that come
/// last, such as carried values, pass the fewest operations.
bool balanceChains(mlir::Operation *root, const Target &target);

/// For `--takt-rewrite`.
llvm::ArrayRef<NamedRewrite> integerRewrites();

} // namespace takt

#endif // TAKT_LIB_OPTIMIZE_INTEGERS_INTEGERS_H
