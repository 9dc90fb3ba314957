//===- Bounds.h - Lower bounds from resources -------------------*- C++ -*-===//

#ifndef TAKT_LIB_ANALYSIS_BOUNDS_H
#define TAKT_LIB_ANALYSIS_BOUNDS_H

#include "Analysis/Network.h"

namespace takt {

/// Work that becomes available at `release`, and is followed by `delivery`
/// cycles that need no resource.
struct Job {
  Time release;
  int64_t energy;
  Time delivery;
};

/// The least makespan if jobs may be interrupted and spread over all instances
/// (Jackson's preemptive schedule), or `-never` without jobs. Reorders `jobs`.
Time preemptiveBound(llvm::MutableArrayRef<Job> jobs, int64_t capacity);

/// A lower bound on the makespan from the critical path and from each pool.
/// Takes near-linear time.
Time makespanBound(const Network &network);

/// That, or for late work what the heads alone make late.
int64_t objectiveBound(const Network &network);

/// A lower bound on the interval from the resources alone.
Time resourceIntervalBound(const Network &network);

/// Raises each head by the work that must precede the task, and each tail by
/// the work that must follow it, after Langevin and Cerny. Returns false if a
/// window closes.
bool tightenWindows(Network &network, const Distances &distances,
                    Budget &budget);

} // namespace takt

#endif // TAKT_LIB_ANALYSIS_BOUNDS_H
