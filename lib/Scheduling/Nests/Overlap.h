//===- Overlap.h - Lets successive loops run at once ------------*- C++ -*-===//
//
// A *group* is a run of loops for which a block pauses once. It has *lanes*,
// which start together and share nothing. A lane is a sequence of loops, each
// of which may start in the drain of the one before.
//
//===----------------------------------------------------------------------===//

#ifndef TAKT_LIB_SCHEDULING_NESTS_OVERLAP_H
#define TAKT_LIB_SCHEDULING_NESTS_OVERLAP_H

#include "Dependence/Memories.h"
#include "Dialect/ProgramSchedule.h"
#include "Target/Target.h"

namespace takt {

/// Gives the loops with `takt.overlap` in a planned, sequential block a
/// `takt.beside` or a `takt.early` where they can have one, and renumbers their
/// instances to suit. It forms lanes greedily, in the order of the program, and
/// then starts each loop of a lane as early as can be proved safe.
void overlapLoops(mlir::Block &block, ProgramSchedule &schedule,
                  const Target &target, const Memories &memories);

/// Checks those attributes in a block whose loops have been checked.
mlir::LogicalResult verifyOverlaps(mlir::Block &block, const Target &target,
                                   const Memories &memories);

} // namespace takt

#endif // TAKT_LIB_SCHEDULING_NESTS_OVERLAP_H
