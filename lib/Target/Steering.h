//===- Steering.h - The results that the controller reads -------*- C++ -*-===//
//
// A value *steers* if it is a bound, the condition of a branch or of a `while`
// loop, or an operand of a call that pauses.
//
//===----------------------------------------------------------------------===//

#ifndef TAKT_LIB_TARGET_STEERING_H
#define TAKT_LIB_TARGET_STEERING_H

#include "Target/Target.h"

namespace takt {

/// Where the results of an operation steer, by themselves or through free
/// operations.
struct Steering {
  Steering(mlir::Operation *op, const Target &target);

  /// The loops, branches and calls of its block that they steer, or steer in.
  llvm::SmallVector<mlir::Operation *, 2> pauses;
  /// They steer at the end of its block, or after that has handed them on.
  bool atEnd = false;
};

} // namespace takt

#endif // TAKT_LIB_TARGET_STEERING_H
