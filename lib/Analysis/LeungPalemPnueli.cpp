//===- LeungPalemPnueli.cpp - Deadlines from preemptive schedules ---------===//

#include "Analysis/DeadlineReduction.h"
#include "Analysis/Preemption.h"

using namespace llvm;
using namespace takt;

/// Whether all but the task's predecessors fit if it starts at `from` or later.
/// With `until`, the task takes part itself, and starts by then.
bool DeadlineReducer::fitsAround(TaskId task, Time from,
                                 std::optional<Time> until) {
  SmallVector<WindowedJob, 64> jobs;
  return budget.exhausted() || all_of(network.pools, [&](const Pool &pool) {
           jobs.clear();
           for (auto [other, demand] : pool.holders) {
             if (other == task ? !until : precedes(other, task))
               continue;
             jobs.push_back(
                 {std::max(earliest[other], from + distance(task, other)),
                  (other == task ? *until : latest[other]) + duration(other),
                  duration(other), demand});
           }
           return fitsPreemptively(jobs, pool.capacity, budget);
         });
}

/// The last start up to `high` that fits, or one below the earliest. Most are
/// near `high`, so steps begin small.
Time DeadlineReducer::lastFit(TaskId task, Time high,
                              std::optional<Time> until) {
  for (Time low = earliest[task], stride = 0; low <= high;
       stride = std::min(2 * stride + 1, never)) {
    Time start = high - std::min(stride / 2, (high - low) / 2);
    if (fitsAround(task, start, until))
      low = start + 1;
    else
      high = start - 1;
  }
  return high;
}

Time DeadlineReducer::latestByPreemption(TaskId task, bool strong) {
  if (!strong)
    return lastFit(task, latest[task], std::nullopt);
  // The strong form schedules the task too. Then a start may fit while an
  // earlier one does not, so one bisection is not enough: lower the end of the
  // window to the last beginning that fits, and repeat until the two meet.
  for (Time until = latest[task];;) {
    Time from = lastFit(task, until, until);
    if (from == until || from < earliest[task])
      return from;
    until = from;
  }
}
