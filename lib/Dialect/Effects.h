//===- Effects.h - What a side effect acts on -------------------*- C++ -*-===//
//
// An *object* is a memref, or a *handle*: a value such as a FIFO, whose type is
// no number, aggregate or pointer. A *core* is a unit that runs calls.
//
//===----------------------------------------------------------------------===//

#ifndef TAKT_LIB_DIALECT_EFFECTS_H
#define TAKT_LIB_DIALECT_EFFECTS_H

#include "takt/Dialect/Takt.h"

namespace takt {

enum class Reach : uint8_t {
  /// The objects among its operands.
  Operands,
  /// The state within its core.
  Core,
  /// Anything.
  World,
};

/// For an operation with side effects.
Reach reachOf(mlir::Operation *op);

bool isHandle(mlir::Type type);

/// The callee of a call, lowered or not. Empty for any other operation.
llvm::StringRef calleeNameOf(mlir::Operation *op);

/// Whether `op` is a call that has been bound to a unit.
bool runsOnCore(mlir::Operation *op);

/// Whether a core is taken to compute the results of this call from its
/// operands alone: it has both, and all are plain values.
bool isPureOnCore(mlir::Operation *call);

} // namespace takt

#endif // TAKT_LIB_DIALECT_EFFECTS_H
