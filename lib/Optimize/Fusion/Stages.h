//===- Stages.h - What the operations of a block touch ----------*- C++ -*-===//
//
// Fusion sees a block as a sequence of stages, each one operation with all that
// is in it. It compares subscripts term by term, which settles rectangular
// nests in far less time than isl would take.
//
//===----------------------------------------------------------------------===//

#ifndef TAKT_LIB_OPTIMIZE_FUSION_STAGES_H
#define TAKT_LIB_OPTIMIZE_FUSION_STAGES_H

#include "Dependence/Memories.h"
#include "Optimize/Fusion/Sums.h"
#include "Optimize/Legality.h"
#include "Optimize/Notes.h"
#include "Target/Target.h"

#include "mlir/Dialect/Affine/IR/AffineOps.h"
#include "mlir/IR/IRMapping.h"

#include <map>
#include <vector>

namespace takt::fusion {

/// How far a stage looks for its partners. It keeps long blocks linear.
inline constexpr size_t mostNeighbors = 96;

using Box = llvm::SmallVector<Interval, 4>;
bool contains(const Box &outer, const Box &inner);
bool areDisjoint(const Box &one, const Box &other);

/// A load or a store.
struct Touch {
  /// Holds every element that it may touch.
  Box hull() const;

  mlir::Operation *op;
  mlir::Value array;
  bool writes;
  /// In counters of the stage, and in values from outside of it.
  std::optional<Sums> subscripts;
};

struct Stage {
  /// The body of the last of `loops`.
  mlir::Block &body() const { return loops.back()->getRegion(0).front(); }
  /// Whether it is a perfect nest, which may be rebuilt.
  bool isPerfect() const { return !loops.empty() && !hasInnerLoop; }
  /// Whether `value` is made in it.
  bool owns(mlir::Value value) const;
  /// The loops around `inner`, the innermost first.
  llvm::SmallVector<mlir::Operation *>
  loopsAround(mlir::Operation *inner) const;
  /// The counters whose values follow from the element that `touch` names.
  llvm::SmallVector<mlir::Value> countersFixedBy(const Touch &touch) const;
  /// Whether `touch` names no element twice.
  bool isOneToOne(const Touch &touch) const;
  /// Whether `touch` is sure to reach every element of its hull.
  bool fillsHull(const Touch &touch) const;

  mlir::Operation *op;
  std::vector<Touch> touches = {};
  /// The outer loops that are perfectly nested, rectangular, and carry nothing.
  llvm::SmallVector<mlir::affine::AffineForOp> loops = {};
  bool hasInnerLoop = false;
  /// It has effects other than `touches`.
  bool isOpaque = false;
  /// It must stay as it is.
  bool isFixed = false;
};

/// Whether `array` is allocated here, and has no directive.
bool isLocal(mlir::Value array);
/// Whether, too, nothing uses it but loads, stores and its deallocation.
bool isPrivate(mlir::Value array);
/// Erases an array that is neither loaded nor stored.
bool eraseIfUnused(mlir::Value array);

/// Makes a loop with the bounds of `loop`, maps the counter, and moves the
/// builder into it. With `inits`, its body still needs a terminator.
mlir::affine::AffineForOp openLoopLike(mlir::affine::AffineForOp loop,
                                       mlir::OpBuilder &builder,
                                       mlir::IRMapping &mapping,
                                       mlir::ValueRange inits = {});
/// A branch on all of `conditions` being at least zero.
mlir::affine::AffineIfOp branchOn(llvm::ArrayRef<Sum> conditions,
                                  mlir::TypeRange results,
                                  mlir::OpBuilder &builder,
                                  mlir::Location location);

/// The stages of a block that has no constraints.
class Stages {
public:
  Stages(mlir::Block &block, const Memories &analyzed, const Target &target,
         Notes &notes);

  const Stage &of(mlir::Operation *op);
  /// The operations that touch memory or have other effects, in order.
  llvm::SmallVector<mlir::Operation *> all();
  /// The nearest of those on one side of `op`, the nearest first.
  llvm::SmallVector<const Stage *> before(mlir::Operation *op);
  llvm::SmallVector<const Stage *> after(mlir::Operation *op);

  /// Must be called when `op` changes, and before it is erased.
  void forget(mlir::Operation *op) { known.erase(op); }
  void erase(mlir::Operation *op);
  void forgetAll() { known.clear(); }
  /// Must be called when a memref has been made.
  void learnArrays() { memories = memoriesAround(block, analyzed); }

  bool mayAlias(mlir::Value one, mlir::Value other) const;
  /// Whether one of the two may write an element that the other touches.
  bool conflict(const Touch &one, const Touch &other) const;
  /// Whether `later` must stay behind `earlier`.
  bool dependsOn(const Stage &later, const Stage &earlier) const;
  /// Whether `stage` may change what `load` reads.
  bool mayChange(const Stage &stage, const Touch &load) const;
  /// Whether `load` sees none of the stores of its own stage.
  bool readsOldValue(const Stage &stage, const Touch &load) const;
  /// Whether no dependence within `stage` joins two iterations of `loop`.
  bool isParallel(const Stage &stage, mlir::affine::AffineForOp loop) const;

  mlir::Block &block;
  const Target &target;
  Notes &notes;
  Memories memories;

private:
  Stage analyze(mlir::Operation *op) const;
  llvm::SmallVector<const Stage *> neighbors(mlir::Operation *op, bool forward);

  const Memories &analyzed;
  std::map<mlir::Operation *, Stage> known;
};

} // namespace takt::fusion

#endif // TAKT_LIB_OPTIMIZE_FUSION_STAGES_H
