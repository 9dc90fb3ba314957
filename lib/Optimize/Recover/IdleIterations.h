//===- IdleIterations.h - When a loop has nothing left to do ----*- C++ -*-===//

#ifndef TAKT_LIB_OPTIMIZE_RECOVER_IDLEITERATIONS_H
#define TAKT_LIB_OPTIMIZE_RECOVER_IDLEITERATIONS_H

#include "mlir/IR/Operation.h"

namespace takt {

/// An iteration that begins with `test` equal to `whenIdle` has no effect. The
/// next one begins so too, and hands on the same results.
struct IdleTest {
  mlir::Value test;
  bool whenIdle;
  /// What computes the test, in order.
  llvm::SmallVector<mlir::Operation *> added;
};

/// If the `for` loop has such a test, writes it at the start of its body.
std::optional<IdleTest> writeIdleTest(mlir::Operation *loop);

} // namespace takt

#endif // TAKT_LIB_OPTIMIZE_RECOVER_IDLEITERATIONS_H
