//===- Exhaustive.h - The reference that solvers must match -----*- C++ -*-===//

#ifndef TAKT_TEST_UNIT_EXHAUSTIVE_H
#define TAKT_TEST_UNIT_EXHAUSTIVE_H

#include "takt/Model/Schedule.h"

namespace takt::test {

/// An optimal schedule, or nothing if none exists. It tries every choice of
/// instances and every way to part two tasks that collide, and shares no code
/// with the solvers. For `Interval` it tries each interval in turn.
std::optional<Schedule> exhaustiveOptimum(const Problem &problem);

/// Visits a schedule for every combination of those choices that has a makespan
/// of at most `length`. Every schedule starts no task earlier than one of them.
void forEachEarliestSchedule(const Problem &problem, Time length,
                             llvm::function_ref<void(const Schedule &)> visit);

} // namespace takt::test

#endif // TAKT_TEST_UNIT_EXHAUSTIVE_H
