//===- Flattening.h - Runs a perfect nest as one pipeline -------*- C++ -*-===//

#ifndef TAKT_LIB_SCHEDULING_NESTS_FLATTENING_H
#define TAKT_LIB_SCHEDULING_NESTS_FLATTENING_H

#include "Dependence/Memories.h"
#include "Scheduling/CycleCounter.h"

namespace takt {

/// Joins the planned `loop` to the pipeline within it, with the cheapest
/// `takt.pitch` and `takt.gap` that keep all dependences between its rows. It
/// `warns` if the loop's shape forbids that, and leaves the loop as it is if it
/// is counted to be faster so. `counter` must count `schedule`.
void flatten(mlir::Operation *loop, ProgramSchedule &schedule,
             const Target &target, const Memories &memories,
             CycleCounter &counter, bool warns);

/// Checks a loop with a `takt.gap`, whose body has been checked.
mlir::LogicalResult verifyFlattened(mlir::Operation *loop, const Target &target,
                                    const Memories &memories);

} // namespace takt

#endif // TAKT_LIB_SCHEDULING_NESTS_FLATTENING_H
