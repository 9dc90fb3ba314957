//===- Loops.h - Small tools that the rewrites share ------------*- C++ -*-===//

#ifndef TAKT_LIB_OPTIMIZE_LOOPS_H
#define TAKT_LIB_OPTIMIZE_LOOPS_H

#include "Dialect/OpKinds.h"

#include "mlir/IR/Builders.h"
#include "mlir/IR/IRMapping.h"

namespace takt {

inline bool isFor(mlir::Operation *op) { return classify(op) == OpKind::For; }
inline bool isStore(mlir::Operation *op) {
  return classify(op) == OpKind::Store;
}
inline bool isLoad(mlir::Operation *op) { return classify(op) == OpKind::Load; }
inline mlir::Block &bodyOf(mlir::Operation *loop) {
  return loop->getRegion(0).front();
}
inline mlir::Value counterOf(mlir::Operation *loop) {
  return bodyOf(loop).getArgument(0);
}

bool holdsLoop(mlir::Operation *op);
/// The `for` loops in `root`, or `root` itself, that hold no other.
llvm::SmallVector<mlir::Operation *> innermostLoops(mlir::Operation *root);
/// The `for` loops directly in `block`.
llvm::SmallVector<mlir::Operation *> loopsIn(mlir::Block &block);
/// `loop` and the loops in it, if each holds at most one, and that directly.
llvm::SmallVector<mlir::Operation *> chainOf(mlir::Operation *loop);
/// For a memref of a static shape.
int64_t bytesOf(mlir::MemRefType type);
int64_t countOperations(mlir::Operation *root);

/// Whether `op` is a lag, or has a constraint or a promise of the user's.
bool isConstraint(mlir::Operation *op);
/// Whether the user's constraints speak of `block` or of an operation in it, so
/// that no rewrite may touch it.
bool isConstrained(mlir::Block &block);
/// The first operation that keeps `loop` from being replaced, if there is one:
/// a constraint, a side effect, or what no rewrite knows.
mlir::Operation *findPin(mlir::Operation *loop);

/// Whether `op` computes a value with no effect, and cannot trap.
bool isHarmless(mlir::Operation *op);

/// Replaces `loop` by one that also carries `inits`, and returns that. It hands
/// the new arguments on unchanged, until the caller sets what it yields.
mlir::Operation *carryAlso(mlir::Operation *loop, mlir::ValueRange inits);

/// Copies what `value` needs of the body of `loop` to the builder's place, with
/// the values in `mapping` replaced.
mlir::Value copySlice(mlir::OpBuilder &builder, mlir::Value value,
                      mlir::Operation *loop, mlir::IRMapping &mapping);

/// The subscripts of a load or a store as values.
llvm::SmallVector<mlir::Value> subscriptsOf(mlir::OpBuilder &builder,
                                            mlir::Operation *access);
/// Replaces `access` by a `memref.load` or a `memref.store`, and returns that.
mlir::Operation *replaceAccess(mlir::OpBuilder &builder,
                               mlir::Operation *access, mlir::Value memref,
                               mlir::ValueRange subscripts);

/// Such as "the loop at line 7".
std::string nameLoop(mlir::Location location);
std::string nameLine(mlir::Location location);

} // namespace takt

#endif // TAKT_LIB_OPTIMIZE_LOOPS_H
