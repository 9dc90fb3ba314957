//===- SmallLoops.h - Rewrites that make a nest one pipeline ----*- C++ -*-===//
//
// What Rewrites.h says of all rewrites holds for these too. The loops that they
// are given must have no barrier.
//
//===----------------------------------------------------------------------===//

#ifndef TAKT_LIB_OPTIMIZE_REWRITES_SMALLLOOPS_H
#define TAKT_LIB_OPTIMIZE_REWRITES_SMALLLOOPS_H

#include "Dependence/Memories.h"
#include "Optimize/Draft.h"
#include "Target/Target.h"

#include "llvm/ADT/DenseSet.h"

namespace takt {

/// The most operations that a loop may be unrolled into.
inline constexpr int64_t largestUnrolled = 4096;
/// The most elements of an array in registers.
inline constexpr int64_t mostRegisters = 256;

/// How many operations `loop` is once it and its inner loops are unrolled
/// whole. Nothing if it is not small: a bound is not constant, there are too
/// many iterations, or the user has given a directive.
std::optional<int64_t> unrolledSizeOf(mlir::Operation *loop);
/// The outermost small loops in `root` that have at least `depth` loops of
/// `root` around them. Those of one block have a limit together, too.
llvm::SmallVector<mlir::Operation *> findSmallLoops(mlir::Operation *root,
                                                    unsigned depth);
/// Replaces a small loop by its iterations. Integers, branches and elements of
/// constant tables that follow from the counters are worked out.
void unrollWhole(mlir::Operation *loop, const Target &target);

/// Moves the small allocations in loop nests in front of the nest, where they
/// are no barrier.
void hoistSmallArrays(mlir::Operation *root);
/// The allocations of their block that only the neighbours `ops` access.
llvm::DenseSet<mlir::Value>
arraysPrivateTo(llvm::ArrayRef<mlir::Operation *> ops);
/// Keeps in registers the elements that the loops of `draft` name by fixed
/// subscripts. They are loaded before and stored after, unless their array is
/// one of `privateArrays`.
bool keepArraysInRegisters(Draft &draft, const Memories &analyzed,
                           const llvm::DenseSet<mlir::Value> &privateArrays);
/// Replaces the small local arrays whose subscripts are all constant by values.
/// Small loops that only fill or copy one are unrolled for that.
bool promoteArrays(mlir::Operation *root, const Target &target);
/// In the innermost loops, gives a load under a branch the value that an access
/// in front of the branch has loaded or stored.
void forwardIntoBranches(mlir::Operation *root, const Memories &memories);

/// `draft` holds a chain of loops. Moves what stands before and after each
/// inner loop into the innermost, where it runs in the first or the last
/// iteration. That makes the nest perfect.
bool sinkIntoInnerLoop(Draft &draft);
/// `draft` holds a chain of loops. Makes what stands before the innermost one
/// more iteration of it, if the two can then share a load or a store.
bool joinPivot(Draft &draft, const Memories &memories);

/// Runs `factor` iterations of the innermost `loop` as one. Those that may lie
/// beyond its end get a condition, so that no second loop is needed for them.
bool unrollMasked(mlir::Operation *loop, int64_t factor);

} // namespace takt

#endif // TAKT_LIB_OPTIMIZE_REWRITES_SMALLLOOPS_H
