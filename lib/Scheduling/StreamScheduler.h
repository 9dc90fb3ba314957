//===- Streams.h - Schedules the streams of a module ------------*- C++ -*-===//

#ifndef TAKT_LIB_TRANSFORMS_STREAMS_H
#define TAKT_LIB_TRANSFORMS_STREAMS_H

#include "Transforms/FunctionScheduler.h"

namespace takt {

/// Schedules and annotates all functions that have a period, together.
mlir::LogicalResult scheduleStreams(ModuleContext &context);

} // namespace takt

#endif // TAKT_LIB_TRANSFORMS_STREAMS_H
