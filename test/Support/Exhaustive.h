//===- Exhaustive.h - The reference that solvers must match -----*- C++ -*-===//

#ifndef TAKT_TEST_UNIT_EXHAUSTIVE_H
#define TAKT_TEST_UNIT_EXHAUSTIVE_H

#include "takt/Model/Schedule.h"

namespace takt::test {

/// An optimal schedule, or nothing if none exists. It tries every choice of
/// instances and every way to part two tasks that collide, and shares no code
/// with the solvers. For `Interval` it tries each interval in turn. With
/// regions, it does all that for every order of the tasks and loads in them.
std::optional<Schedule> exhaustiveOptimum(const Problem &problem);

/// The same at one interval, which is 0 unless the problem is a loop, and among
/// the values below `limit`. Each pair in `inStep` must start a whole number of
/// intervals apart. The problem has no regions.
std::optional<Schedule>
exhaustiveOptimumAt(const Problem &problem, Time interval, int64_t limit,
                    llvm::ArrayRef<std::pair<TaskId, TaskId>> inStep);

/// Visits a schedule for every combination of those choices that has a makespan
/// of at most `length`. Every schedule starts no task earlier than one of them.
void forEachEarliestSchedule(const Problem &problem, Time length,
                             llvm::function_ref<void(const Schedule &)> visit);

} // namespace takt::test

#endif // TAKT_TEST_UNIT_EXHAUSTIVE_H
