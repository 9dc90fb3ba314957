//===- PlainCode.h - Writes the body of a while loop ------------*- C++ -*-===//

#ifndef TAKT_LIB_OPTIMIZE_COALESCE_PLAINCODE_H
#define TAKT_LIB_OPTIMIZE_COALESCE_PLAINCODE_H

#include "Target/Target.h"

#include "mlir/Dialect/SCF/IR/SCF.h"
#include "mlir/IR/IRMapping.h"

namespace takt {

/// Whether a `while` loop may take the place of the `for` loop `loop`: it has
/// no directive, no barrier but `while` loops, and makes only numbers.
bool mayBecomeWhile(mlir::Operation *loop);

/// Replaces the affine loops, branches and accesses of `loop`, which could not
/// take a carried value for their counter. Returns what `loop` has become.
mlir::scf::ForOp makePlain(mlir::Operation *loop);

/// The iterations of a `for` loop, in a form in which no test can wrap.
struct CounterRange {
  mlir::Value first, step, isEmpty;
  /// An iteration is the last if its counter is not below this.
  mlir::Value limit;
  bool isUnsigned;
};

class PlainBuilder : public mlir::ImplicitLocOpBuilder {
public:
  explicit PlainBuilder(mlir::Operation *before)
      : ImplicitLocOpBuilder(before->getLoc(), before) {}

  mlir::Value number(mlir::Type type, int64_t value);
  mlir::Value zero(mlir::Type type);
  mlir::Value flag(bool value) { return number(getI1Type(), value); }
  mlir::Value negate(mlir::Value condition);
  mlir::Value both(mlir::Value first, mlir::Value second);
  mlir::Value add(mlir::Value first, mlir::Value second);
  mlir::Value select(mlir::Value condition, mlir::Value yes, mlir::Value no);
  /// The same by a branch, whose choice takes no unit. Each value has its own,
  /// so that it does not wait for the others.
  mlir::Value choose(mlir::Value condition, mlir::Value yes, mlir::Value no);

  CounterRange rangeOf(mlir::scf::ForOp loop);
  mlir::Value isAtLimit(mlir::Value counter, mlir::Value limit,
                        bool isUnsigned);

  /// Copies `ops`, which have an effect or trap only if `condition` holds.
  /// Where it does not, their results mean nothing.
  void copyIf(mlir::Value condition, llvm::ArrayRef<mlir::Operation *> ops,
              mlir::IRMapping &mapping);

  /// A `while` loop whose blocks take the types of `inits`, and are empty.
  mlir::scf::WhileOp emptyWhile(mlir::ValueRange inits);
};

llvm::SmallVector<mlir::Operation *> operationsOf(mlir::Block &block);
llvm::SmallVector<mlir::Value> lookUp(const mlir::IRMapping &mapping,
                                      mlir::ValueRange values);

} // namespace takt

#endif // TAKT_LIB_OPTIMIZE_COALESCE_PLAINCODE_H
