//===- Timelines.h - The values of a pipelined loop -------------*- C++ -*-===//
//
// A pipelined `while` loop has one timeline for both of its blocks: the *test*,
// and the *rest*, which runs under the test's condition. Below, `body` is the
// first block of a pipelined loop of either kind.
//
//===----------------------------------------------------------------------===//

#ifndef TAKT_LIB_DIALECT_TIMELINES_H
#define TAKT_LIB_DIALECT_TIMELINES_H

#include "takt/Dialect/Takt.h"

namespace takt {

/// The regions of a scheduled `holder` that begin a timeline.
llvm::MutableArrayRef<mlir::Region> timelinesOf(mlir::Operation *holder);

bool isPipelinedWhile(mlir::Operation *op);

/// The condition of a `while` loop. Null for a `for` loop.
mlir::Value conditionOf(mlir::Block &body);

/// Whether `op`, which lies in the loop, belongs to the rest of a `while` loop.
bool followsTest(mlir::Operation *op, mlir::Block &body);

/// For an argument of the rest, what the test hands over; else `value` itself.
mlir::Value handedOver(mlir::Value value, mlir::Block &body);

/// Which of the values that the loop carries `value` is, if any.
std::optional<unsigned> carriedIndexOf(mlir::Value value, mlir::Block &body);

/// The carried values of the first iteration, and those for the next.
mlir::ValueRange initialValuesOf(mlir::Block &body);
mlir::ValueRange yieldedValuesOf(mlir::Block &body);

/// Whether an operation of a `while` loop may start before it is known that the
/// loop gets that far. If it holds its unit for longer than a cycle, it could
/// still be holding it when the loop has ended.
bool mayRunAhead(mlir::Operation *op, int64_t heldCycles);

} // namespace takt

#endif // TAKT_LIB_DIALECT_TIMELINES_H
