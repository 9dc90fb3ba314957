//===- BlockPlacement.h - From a solver's answer to the IR's ----*- C++ -*-===//

#ifndef TAKT_LIB_SCHEDULING_BLOCKPLACEMENT_H
#define TAKT_LIB_SCHEDULING_BLOCKPLACEMENT_H

#include "Dialect/ProgramSchedule.h"
#include "Scheduling/BlockSolver.h"

namespace takt {

/// Plans the starts, instances and loads that the schedule of `block` gives.
void placeBlock(const SolvedBlock &block, const Target &target,
                ProgramSchedule &planned);

/// `load` as the IR will state it, without the instances that it holds.
LoadSchedule placeLoad(const RegionLoad &load, mlir::Location location,
                       const Target &target);

} // namespace takt

#endif // TAKT_LIB_SCHEDULING_BLOCKPLACEMENT_H
