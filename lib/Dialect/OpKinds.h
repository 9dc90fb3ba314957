//===- OpKinds.h - What operations mean for timing --------------*- C++ -*-===//

#ifndef TAKT_LIB_DIALECT_OPKINDS_H
#define TAKT_LIB_DIALECT_OPKINDS_H

#include "takt/Dialect/Takt.h"

namespace takt {

enum class OpKind : uint8_t {
  /// Constants, index casts, views and the like, which cost nothing.
  Free,
  Issue,
  Load,
  Store,
  Call,
  /// `affine.for` and `scf.for`.
  For,
  While,
  /// Runs at most one of its regions.
  Branch,
  /// Runs its one block once.
  Scope,
  Lag,
  Reconfigure,
  Terminator,
  /// Needs a unit, or cannot be scheduled at all.
  Other,
};

OpKind classify(mlir::Operation *op);
/// As far as the name of an operation tells.
OpKind classify(llvm::StringRef name);

/// A free operation that makes one value of one other.
inline bool isCast(mlir::Operation *op) {
  return classify(op) == OpKind::Free && op->getNumOperands() == 1 &&
         op->getNumResults() == 1;
}

/// A `cf.assert`. The simulator checks it, and hardware leaves it out.
inline bool isAssertion(mlir::Operation *op) {
  return op->getName().getStringRef() == "cf.assert";
}

inline bool isLoadOrStore(mlir::Operation *op) {
  OpKind kind = classify(op);
  return kind == OpKind::Load || kind == OpKind::Store;
}

inline bool isMemRefValue(mlir::Value value) {
  return llvm::isa<mlir::BaseMemRefType>(value.getType());
}

/// The operation whose result `value` is, or whose block has it as an argument.
inline mlir::Operation *makerOf(mlir::Value value) {
  mlir::Operation *op = value.getDefiningOp();
  return op ? op : value.getParentBlock()->getParentOp();
}

/// The memref of a load or a store.
mlir::Value accessedMemRef(mlir::Operation *op);
/// Its subscripts, or the operands of its map if it has one.
mlir::ValueRange accessIndices(mlir::Operation *op);
/// Null for `memref.load` and `memref.store`.
mlir::AffineMap accessMap(mlir::Operation *op);

/// Whether a pipelined loop can run all regions of `op` under predicates.
bool isPredicable(mlir::Operation *op);
/// Whether `op` is an `affine.if` or an `scf.if`.
bool isIfElse(mlir::Operation *op);

/// Whether `op` may run before it is known that its branch is taken.
bool canSpeculate(mlir::Operation *op);

/// Visits the operations that share the timeline of `block`, in program order.
/// If `predicated`, those of a branch come first, and then the branch itself;
/// and the second block of a `while` loop follows its first.
void forEachInTimeline(mlir::Block &block, bool predicated,
                       llvm::function_ref<void(mlir::Operation *)> visit);

/// Whether a `uses` list may name this part of a target.
bool canBeHeld(mlir::Operation *part);

/// The operation's `takt.id`, or else the name of what it means.
llvm::StringRef displayName(mlir::Operation *op);

/// The first place in a file that `location` names, or null.
mlir::FileLineColLoc placeOf(mlir::Location location);
/// That place as `file:line:column`, or nothing.
std::string describePlace(mlir::Location location);

} // namespace takt

#endif // TAKT_LIB_DIALECT_OPKINDS_H
