//===- FunctionScheduler.h - Schedules loops and functions ------*- C++ -*-===//

#ifndef TAKT_LIB_SCHEDULING_FUNCTIONSCHEDULER_H
#define TAKT_LIB_SCHEDULING_FUNCTIONSCHEDULER_H

#include "Scheduling/SchedulePlan.h"

namespace takt {

/// Plans all functions but the streams, and stores each plan in the IR. Callers
/// and callees agree on the units in the regions.
mlir::LogicalResult scheduleFunctions(ModuleContext &context);

/// Plans a function that has no schedule, and leaves the IR as it is. The
/// schedules of its callees must be stored.
mlir::FailureOr<SchedulePlan> planFunction(mlir::func::FuncOp function,
                                           ModuleContext &context);

/// The same for a `holder` that lies in a function. It is meant for trials, and
/// so states cycles only where they are quick to count.
mlir::FailureOr<SchedulePlan> planOperation(mlir::Operation *holder,
                                            const Memories &memories,
                                            ModuleContext &context);

} // namespace takt

#endif // TAKT_LIB_SCHEDULING_FUNCTIONSCHEDULER_H
