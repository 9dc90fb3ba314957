//===- FunctionWriter.h - Writes a plan into the IR -------------*- C++ -*-===//

#ifndef TAKT_LIB_SCHEDULING_FUNCTIONWRITER_H
#define TAKT_LIB_SCHEDULING_FUNCTIONWRITER_H

#include "Scheduling/Regions/FunctionPlanner.h"

namespace takt {

/// Annotates the root of `planner` and all that it nests as `variant` says, and
/// appends the blocks to `outcome`. Callees must have been written. If planning
/// failed, it gets as far as the block at fault. Unless the plan is a rival, it
/// reports that, and gives the warnings.
mlir::LogicalResult writePlan(const FunctionPlanner &planner, unsigned variant,
                              const ModuleContext &context,
                              FunctionOutcome &outcome);

} // namespace takt

#endif // TAKT_LIB_SCHEDULING_FUNCTIONWRITER_H
