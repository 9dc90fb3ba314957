//===- NestDistances.h - How far apart a pipeline's accesses are *- C++ -*-===//
//
// A flattened nest issues the iterations of its innermost loop one to a *slot*.
// A *row* is one iteration of an outer loop. These functions bound the slots
// between two accesses to one place from below. Their work is limited, and in
// doubt the two are neighbours.
//
//===----------------------------------------------------------------------===//

#ifndef TAKT_LIB_DEPENDENCE_NESTDISTANCES_H
#define TAKT_LIB_DEPENDENCE_NESTDISTANCES_H

#include "Dependence/Memories.h"
#include "Dialect/ProgramSchedule.h"

namespace takt {

/// Wherever `sink` touches what `source` did, it must be `least` later. Both
/// are loads or stores of one memory, or else touch all of it.
struct Separation {
  mlir::Operation *source;
  mlir::Operation *sink;
  int64_t least;
};

/// A gap of this size meets a separation, and so does a pitch.
struct RowWait {
  int64_t gap;
  std::optional<int64_t> pitch = {};
};

/// What the rows of `loop` must wait, for `separations` in slots between
/// different rows. The loops within it must be flattened already.
llvm::SmallVector<RowWait>
waitsBetweenRows(mlir::Operation *loop, llvm::ArrayRef<Separation> separations,
                 const Memories &memories, const ProgramSchedule &schedule);

/// The least cycles from the last slot of the pipeline `first` to the start of
/// `second`, for `separations` in cycles between their iterations. At least 1.
int64_t waitBetweenPipelines(mlir::Operation *first, mlir::Operation *second,
                             llvm::ArrayRef<Separation> separations,
                             const Memories &memories,
                             const ProgramSchedule &schedule);

} // namespace takt

#endif // TAKT_LIB_DEPENDENCE_NESTDISTANCES_H
