//===- Edits.h - Steps that several rewrites take ---------------*- C++ -*-===//

#ifndef TAKT_LIB_OPTIMIZE_REWRITES_EDITS_H
#define TAKT_LIB_OPTIMIZE_REWRITES_EDITS_H

#include "Target/Target.h"

#include "mlir/IR/Builders.h"
#include "mlir/IR/IRMapping.h"
#include "mlir/IR/IntegerSet.h"

namespace takt {

/// Keys that are equal if their operations do the same to the same operands.
struct SameComputation : llvm::DenseMapInfo<mlir::Operation *> {
  static unsigned getHashValue(const mlir::Operation *op) {
    return mlir::OperationEquivalence::computeHash(
        const_cast<mlir::Operation *>(op),
        mlir::OperationEquivalence::directHashValue,
        mlir::OperationEquivalence::ignoreHashValue,
        mlir::OperationEquivalence::IgnoreLocations);
  }
  static bool isEqual(const mlir::Operation *first,
                      const mlir::Operation *second) {
    auto *a = const_cast<mlir::Operation *>(first),
         *b = const_cast<mlir::Operation *>(second);
    auto isReal = [](mlir::Operation *op) {
      return op != getEmptyKey() && op != getTombstoneKey();
    };
    return a == b || (isReal(a) && isReal(b) &&
                      mlir::OperationEquivalence::isEquivalentTo(
                          a, b, mlir::OperationEquivalence::IgnoreLocations));
  }
};

/// Replaces `loop` by one that also carries `inits`, and returns that. It hands
/// the new arguments on unchanged, until the caller sets what it yields.
mlir::Operation *carryAlso(mlir::Operation *loop, mlir::ValueRange inits);

/// Whether the upper bound of `loop` exceeds the lower by `distance` or more,
/// wherever it is reached.
bool spansAtLeast(mlir::Operation *loop, int64_t distance);

/// Copies what `value` needs of the body of `loop` to the builder's place, with
/// the values in `mapping` replaced.
mlir::Value copySlice(mlir::OpBuilder &builder, mlir::Value value,
                      mlir::Operation *loop, mlir::IRMapping &mapping);

/// Writes an `affine.if` with what `write` adds at the builder's place on its
/// `then` side, or on the other if `isNegated`. The remaining side yields
/// `otherwise`. Returns its results.
llvm::SmallVector<mlir::Value>
writeIf(mlir::OpBuilder &builder, mlir::Location location,
        mlir::IntegerSet condition, mlir::ValueRange operands,
        mlir::ValueRange otherwise,
        llvm::function_ref<llvm::SmallVector<mlir::Value>()> write,
        bool isNegated = false);

/// Puts the `arith` operations in `root` on their units. Fails if one has none
/// that is quick, and so must run on a draft.
bool issueNewOps(mlir::Operation *root, const Target &target);

/// The subscripts of a load or a store, if all are constant.
std::optional<llvm::SmallVector<int64_t>>
constantSubscriptsOf(mlir::Operation *access);
/// The subscripts of a load or a store as values.
llvm::SmallVector<mlir::Value> subscriptsOf(mlir::OpBuilder &builder,
                                            mlir::Operation *access);
/// Replaces `access` by a `memref.load` or a `memref.store`, and returns that.
mlir::Operation *replaceAccess(mlir::OpBuilder &builder,
                               mlir::Operation *access, mlir::Value memref,
                               mlir::ValueRange subscripts);

} // namespace takt

#endif // TAKT_LIB_OPTIMIZE_REWRITES_EDITS_H
