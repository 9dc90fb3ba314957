//===- BodyParts.h - What of a loop's body can run ahead --------*- C++ -*-===//

#ifndef TAKT_LIB_OPTIMIZE_COALESCE_BODYPARTS_H
#define TAKT_LIB_OPTIMIZE_COALESCE_BODYPARTS_H

#include "Dependence/AccessFacts.h"
#include "Optimize/Coalesce/PlainCode.h"

#include "llvm/ADT/SetVector.h"

namespace takt {

/// The *head* of a body needs nothing of the rest, in its own iteration or an
/// earlier one, and so may run any number of iterations ahead of it. It may
/// have `iter_args` of its own.
class BodyParts {
public:
  /// The `pivots` stand directly in `loop`, and stay out of the head.
  BodyParts(mlir::scf::ForOp loop, llvm::ArrayRef<mlir::Operation *> pivots,
            const Memories &memories);

  /// Adds all that `value` needs to the head, or fails and adds nothing.
  bool runAhead(mlir::Value value);
  /// The same for each load in front of the first pivot.
  void runLoadsAhead();

  /// The operations of the head, and the others in front of the first pivot and
  /// from there on; all in the order of the program.
  llvm::SmallVector<mlir::Operation *> head() const;
  llvm::SmallVector<mlir::Operation *> front() const;
  llvm::SmallVector<mlir::Operation *> back() const;

  /// The `iter_args` of the head, or the others.
  llvm::SmallVector<mlir::Value> arguments(bool ofHead) const;
  llvm::SmallVector<mlir::Value> initsOf(mlir::ValueRange arguments) const;
  llvm::SmallVector<mlir::Value> yieldsOf(mlir::ValueRange arguments) const;

  /// The values that `users` take from the body, and the yields of the
  /// arguments outside the head; but for those that `users` make themselves.
  llvm::SetVector<mlir::Value>
  inputsOf(llvm::ArrayRef<mlir::Operation *> users) const;
  bool isFromHead(mlir::Value value) const;

private:
  bool isSteady(mlir::Operation *load);
  llvm::SmallVector<mlir::Operation *>
  operations(llvm::function_ref<bool(mlir::Operation *)> isWanted) const;

  mutable mlir::scf::ForOp loop;
  llvm::SmallVector<mlir::Operation *> pivots, stores;
  const Memories &memories;
  AccessFacts facts;
  llvm::DenseSet<mlir::Operation *> headOps;
  llvm::DenseSet<mlir::Value> headArguments;
};

} // namespace takt

#endif // TAKT_LIB_OPTIMIZE_COALESCE_BODYPARTS_H
