//===- Nests.h - Flattened nests and overlapping loops ----------*- C++ -*-===//
//
// The shapes that `takt.gap`, `takt.pitch`, `takt.beside` and `takt.early`
// apply to. docs/ir.md gives their timing. These functions speak of the stored
// schedule; `ProgramSchedule` also knows one that is only planned.
//
//===----------------------------------------------------------------------===//

#ifndef TAKT_LIB_DIALECT_NESTS_H
#define TAKT_LIB_DIALECT_NESTS_H

#include "takt/Dialect/Takt.h"

namespace takt {

/// Whether a flag such as `takt.flatten` is there and true.
bool isMarked(mlir::Operation *op, llvm::StringRef flag);
/// Whether it is there and false.
bool isRefused(mlir::Operation *op, llvm::StringRef flag);

/// A `for` or a `while` loop.
bool isLoop(mlir::Operation *op);

/// Whether `op` is an outer loop of a nest that runs as one pipeline.
bool isFlattened(mlir::Operation *op);

/// Whether `op` starts before the loop in front of it need have ended.
bool joinsGroup(mlir::Operation *op);

/// The first `for` loop in the body of `loop`, or null.
mlir::Operation *innerLoopOf(mlir::Operation *loop);

/// The loop with the `takt.ii` of a pipeline, which is `op` itself unless that
/// is flattened. Null if `op` is no pipeline.
mlir::Operation *pipelinedLoopOf(mlir::Operation *op);

/// Whether `op` costs nothing, and neither allocates nor frees.
bool isPlainFree(mlir::Operation *op);

/// Whether a constraint of the user binds the start of `op`.
bool hasTimingLimit(mlir::Operation *op);

/// Nothing if `loop` is a `for` loop around one other and plain free
/// operations, and hands its `iter_args` straight to that and back.
std::optional<llvm::StringRef> whyNotPerfect(mlir::Operation *loop);

} // namespace takt

#endif // TAKT_LIB_DIALECT_NESTS_H
