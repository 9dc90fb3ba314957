//===- Rewrites.h - The rewrites that work on the IR itself -----*- C++ -*-===//
//
// Each keeps every result the same to the bit, and leaves alone what the user
// has constrained. None asks whether it pays: the search schedules the outcome.
// Those that derive new bounds take them for whole numbers, and so must run on
// a `Draft` that a `Guard` then keeps from wrapping.
//
//===----------------------------------------------------------------------===//

#ifndef TAKT_LIB_OPTIMIZE_REWRITES_REWRITES_H
#define TAKT_LIB_OPTIMIZE_REWRITES_REWRITES_H

#include "Dependence/AccessFacts.h"
#include "Optimize/Legality.h"
#include "Optimize/Notes.h"
#include "Target/Target.h"

namespace takt {

/// Folds `affine.apply` into the maps that use it.
void composeMaps(mlir::Operation *root);
/// Gives each operand of an affine access a name of its own. MLIR prints
/// `%a[%k#0, %k#1]`, but cannot read it.
void nameSubscripts(mlir::Operation *root);

/// Lets loads and stores index the source of a `memref.subview` or a
/// `memref.cast`, so that their subscripts can be compared.
void foldViews(mlir::Operation *root);

/// Makes `affine` loops and accesses of those in `scf` and `memref` whose
/// bounds and subscripts are linear.
void raiseToAffine(mlir::Operation *root);

/// Moves harmless operations out of the loops in `root` that they do not depend
/// on. With `onlyFree`, only free and integer ones, and only out of a whole
/// nest, so that perfect nests stay so. Returns whether one with a cost moved.
bool hoistInvariants(mlir::Operation *root, bool onlyFree);

/// Keeps the local memrefs of one element in registers. One that may be read
/// before it is written stays. `evenIfUnset` is for a part of a nest that is
/// priced by itself: it takes those that the part both reads and writes.
bool promoteCells(mlir::Operation *root, bool evenIfUnset = false);
/// Whether the loops and branches between the block `home` and `access` could
/// hand a value to and from it.
bool canCarryTo(mlir::Operation *access, mlir::Block *home,
                ConstrainedBlocks &constrained);

/// Within each block, computes and loads each value once, hands a stored value
/// to its loads, and drops what nothing needs.
void simplify(mlir::Operation *root, const Memories &memories,
              bool keepsLoops = false);
void eraseDeadCode(mlir::Operation *root, bool keepsLoops = false);

/// Keeps in registers what an iteration of the innermost `loop` would load from
/// the one before, and stores an accumulator only once, after the loop.
bool keepInRegisters(mlir::Operation *loop, const Memories &memories,
                     const Target &target);

/// Gives each operation of a reduction in the innermost `loop` enough
/// accumulators to hide its latency, where the order does not matter.
bool splitSums(mlir::Operation *loop, const Target &target);
/// The uses that lead from a carried value to the `next` one, if they are of
/// one kind whose order is free, and nothing else sees a value between them.
llvm::SmallVector<mlir::OpOperand *> findFreeSteps(mlir::Value carried,
                                                   mlir::Value next);
/// Whether `op` is a float sum or product that must keep its order.
bool lacksReassoc(mlir::Operation *op);

/// Turns products, quotients and remainders by powers of two into shifts and
/// masks.
bool replacePowersOfTwo(mlir::Operation *root, const Target &target);

/// Where both sides of a branch use a unit or a port, uses it once between two
/// halves of the branch, on the operands of the side that is taken.
bool shareBranches(mlir::Operation *root, const Target &target);

/// The memrefs in whose stores the loads of the innermost `loop` may or may not
/// hit.
llvm::SmallVector<mlir::Value> findBypasses(mlir::Operation *loop,
                                            const Memories &memories);
/// Compares the addresses of those, and forwards the values of the last
/// iterations, so that the memory sees no dependence shorter than `distance`.
/// Fails if the target lacks a unit, and so must run on a draft.
bool bypassStores(mlir::Operation *loop, llvm::ArrayRef<mlir::Value> memrefs,
                  int64_t distance, const Target &target);

/// Two accesses whose order a rewrite would change.
struct Obstacle {
  mlir::Operation *earlier;
  mlir::Operation *later;
};
/// What keeps iterations of `loop` that are less than `factor` apart from
/// running side by side in its inner loops.
std::optional<Obstacle> findJamObstacle(mlir::Operation *loop, int64_t factor,
                                        const Memories &memories);

/// Runs `factor` iterations of `loop` as one, with the copies of each inner
/// loop joined. Fails, and changes nothing, where that is not legal.
bool unrollAndJam(mlir::Operation *loop, int64_t factor,
                  const Memories &memories);

/// The same, but the iterations follow each other whole, which is always legal.
/// Fails for a loop that is not affine, or has several lower or upper bounds.
bool unroll(mlir::Operation *loop, int64_t factor);

/// An error at the loop whose `takt.unroll` makes `function` too large, if any.
std::optional<Note> checkUnrolledSize(mlir::func::FuncOp function);
/// Follows each `takt.unroll`. Returns whether there was one.
bool unrollAsAsked(mlir::func::FuncOp function, const Memories &memories,
                   Notes &notes);

/// Lets the scheduler run the perfect nests in `root` as single pipelines, and
/// overlap its loops.
void markLoops(mlir::Operation *root);
/// Takes the marks that the schedule of `root` made no use of off again.
void dropIdleMarks(mlir::Operation *root);

} // namespace takt

#endif // TAKT_LIB_OPTIMIZE_REWRITES_REWRITES_H
