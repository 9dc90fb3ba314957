//===- Reservations.h - What a schedule holds, and when ---------*- C++ -*-===//

#ifndef TAKT_LIB_TARGET_RESERVATIONS_H
#define TAKT_LIB_TARGET_RESERVATIONS_H

#include "Dialect/ProgramSchedule.h"
#include "Target/Target.h"

namespace takt {

/// An operation holds a unit, a port or a resource from `start` until before
/// `end`, in the cycles of its block.
struct Reservation {
  /// A part of the target. Empty for a port of the memref that it accesses.
  llvm::StringRef part;
  /// Whether that is the operation's unit or port, and not held along with it.
  bool isOwn;
  Time start, end;
  /// An access may take another port in each part of its array, and takes none
  /// of a register.
  llvm::SmallVector<int64_t, 1> instances = {};
};

/// All that `op` itself holds.
llvm::SmallVector<Reservation, 2>
reservationsOf(mlir::Operation *op, const ProgramSchedule &schedule,
               const Target &target);

/// The most operations in the timeline of `block` that run on `unit` in one
/// cycle. In a pipeline, those of all iterations count.
int64_t mostInUse(llvm::StringRef unit, mlir::Block &block,
                  const ProgramSchedule &schedule, const Target &target);

} // namespace takt

#endif // TAKT_LIB_TARGET_RESERVATIONS_H
