//===- Draft.h - A copy of some loops to try a rewrite on -------*- C++ -*-===//

#ifndef TAKT_LIB_OPTIMIZE_DRAFT_H
#define TAKT_LIB_OPTIMIZE_DRAFT_H

#include "Optimize/Notes.h"

#include "mlir/IR/Builders.h"
#include "mlir/IR/Operation.h"

namespace takt {

/// Lives in the function, just before what it copies, so that it sees the same
/// values. It vanishes unless it is committed.
class Draft {
public:
  /// `originals` follow each other in one block.
  explicit Draft(llvm::ArrayRef<mlir::Operation *> originals);
  static Draft emptyBefore(mlir::Operation *op) { return Draft(op, {}); }
  Draft(Draft &&other) noexcept { *this = std::move(other); }
  Draft &operator=(Draft &&other) noexcept;
  ~Draft();

  static bool isHolder(mlir::Operation *op);
  /// An operation that runs `body` once, and returns the originals' results.
  mlir::Operation *holder() const { return scope; }
  mlir::Block &body() const { return scope->getRegion(0).front(); }

  llvm::ArrayRef<mlir::Operation *> originals() const { return copied; }
  /// Writes them once more, and returns their results.
  llvm::SmallVector<mlir::Value> copyOriginals(mlir::OpBuilder &builder) const;

  /// Puts the body in the place of the originals, and the notes after `kept`.
  /// Returns its operations.
  llvm::SmallVector<mlir::Operation *> commit(Notes &kept);

  Notes notes;

private:
  Draft(mlir::Operation *before, llvm::ArrayRef<mlir::Operation *> originals);

  mlir::Operation *scope = nullptr;
  llvm::SmallVector<mlir::Operation *> copied;
};

} // namespace takt

#endif // TAKT_LIB_OPTIMIZE_DRAFT_H
