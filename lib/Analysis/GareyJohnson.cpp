//===- GareyJohnson.cpp - Deadlines from the work in intervals ------------===//
//
// If a task ends within an interval, all that follows it must start there too.
// Where that is more work than the interval has room for, the task must end
// before. The strong form also counts the task itself, shifted to its deadline.
//
//===----------------------------------------------------------------------===//

#include "Analysis/DeadlineReduction.h"

using namespace llvm;
using namespace takt;

namespace {
/// A holder of the pool, by its earliest start and its latest end.
struct Work {
  Time release;
  Time deadline;
  Time duration;
  int64_t demand;
  /// It starts only when the task in question has ended.
  bool follows;

  /// What it must do from `begin` to `end`, if that task ends no sooner.
  int64_t within(Time begin, Time end) const {
    Time cycles = std::min(duration, end - deadline + duration);
    if (!follows)
      cycles = std::min({cycles, end - begin, release + duration - begin});
    return demand * std::max<Time>(cycles, 0);
  }
};
} // namespace

/// The intervals of the paper's dominant triples, for a task with that window.
static std::vector<std::pair<Time, Time>>
chooseIntervals(ArrayRef<Work> works, Time release, Time deadline) {
  std::vector<Time> begins = {release, deadline}, ends = {deadline}, sums;
  for (const Work &work : works) {
    begins.push_back(std::clamp(work.release, release, deadline));
    ends.push_back(std::max(work.deadline, deadline));
    sums.push_back(work.release + work.deadline);
  }
  auto distinct = [](auto &values) {
    sort(values);
    values.erase(unique(values), values.end());
  };
  for (std::vector<Time> *values : {&begins, &ends, &sums})
    distinct(*values);

  std::vector<std::pair<Time, Time>> intervals;
  auto add = [&](Time begin, Time end) {
    if (release <= begin && begin <= deadline && deadline <= end &&
        end <= ends.back())
      intervals.emplace_back(begin, end);
  };
  for (Time begin : begins) {
    for (Time end : ends)
      add(begin, end);
    for (Time sum : sums)
      add(begin, sum - begin);
  }
  for (Time end : ends)
    for (Time sum : sums)
      add(sum - end, end);
  distinct(intervals);
  return intervals;
}

/// The task is taken to end `length` after its start, which is at least its
/// duration. If it is more, the task's own work does not count.
Time DeadlineReducer::latestByEnergy(TaskId task, const Pool &pool, bool strong,
                                     Time length) {
  SmallVector<Work, 64> works;
  int64_t demand = 0;
  for (Holder holder : pool.holders) {
    TaskId other = holder.task;
    if (other == task)
      demand = length == duration(task) ? holder.demand : 0;
    else if (!precedes(other, task))
      works.push_back({earliest[other], latest[other] + duration(other),
                       duration(other), holder.demand,
                       distance(task, other) >= length});
  }
  Time deadline = latest[task] + length, best = deadline;
  budget.spend(30 * std::ssize(works) * std::ssize(works));
  if (budget.exhausted())
    return latest[task];

  for (auto [begin, end] : chooseIntervals(works, earliest[task], deadline)) {
    budget.spend(2 * std::ssize(works));
    if (begin > best || budget.exhausted())
      break;
    int64_t others = 0;
    for (const Work &work : works)
      others += work.within(begin, end);
    int64_t own = demand * std::max<Time>(earliest[task] + length - begin, 0);
    int64_t room = pool.capacity * (end - begin) - others;
    if (own > room)
      lowerTo(best, end - ceilDiv(others + own, pool.capacity));
    else if (strong && demand * std::min(length, deadline - begin) > room)
      lowerTo(best, begin + room / demand);
  }
  return best - length;
}

Time DeadlineReducer::latestByEnergy(TaskId task, const Pool &pool,
                                     bool strong) {
  // If every successor waits longer than the task runs, a second test may treat
  // the task as lasting until then.
  Time delay = never;
  for (Holder holder : pool.holders)
    if (holder.task != task && precedes(task, holder.task))
      lowerTo(delay, distance(task, holder.task));
  Time start = latestByEnergy(task, pool, strong, duration(task));
  if (delay > duration(task) && delay < never)
    lowerTo(start, latestByEnergy(task, pool, strong, delay));
  return start;
}
