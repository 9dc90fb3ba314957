//===- Preemption.h - Preemptive schedules within windows -------*- C++ -*-===//

#ifndef TAKT_LIB_ANALYSIS_PREEMPTION_H
#define TAKT_LIB_ANALYSIS_PREEMPTION_H

#include "Analysis/Network.h"

namespace takt {

/// Work on `demand` instances at most, for `duration` cycles within a window.
struct WindowedJob {
  Time release;
  Time deadline;
  Time duration;
  int64_t demand;
};

/// Whether the jobs fit if they may be interrupted. It tries a priority rule
/// after Jackson first, and completes that by a maximum flow (Horn; Martel).
/// Reorders `jobs`.
bool fitsPreemptively(llvm::MutableArrayRef<WindowedJob> jobs, int64_t capacity,
                      Budget &budget);

} // namespace takt

#endif // TAKT_LIB_ANALYSIS_PREEMPTION_H
