//===- StreamScheduler.h - Schedules the streams of a module ----*- C++ -*-===//

#ifndef TAKT_LIB_SCHEDULING_STREAMSCHEDULER_H
#define TAKT_LIB_SCHEDULING_STREAMSCHEDULER_H

#include "Scheduling/ModuleContext.h"

namespace takt {

/// Schedules and annotates all functions that have a period, together.
mlir::LogicalResult scheduleStreams(ModuleContext &context);

} // namespace takt

#endif // TAKT_LIB_SCHEDULING_STREAMSCHEDULER_H
