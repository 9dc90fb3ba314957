//===- Incumbent.cpp - The best schedule and bound so far -----------------===//

#include "Solvers/Incumbent.h"

using namespace takt;

bool Incumbent::offer(Schedule schedule) {
  int64_t offered = evaluate(problem, schedule);
  std::scoped_lock lock(mutex);
  if (offered > value())
    return false;
  // A tie replaces the schedule, which lets local search cross plateaus.
  best = std::move(schedule);
  if (upper.exchange(offered) == offered)
    return false;
  if (onProgress)
    onProgress();
  return true;
}

void Incumbent::raiseBound(int64_t newBound) {
  if (newBound <= bound())
    return;
  std::scoped_lock lock(mutex);
  lower = std::max(bound(), newBound);
  if (onProgress)
    onProgress();
}

std::optional<Schedule> Incumbent::schedule() const {
  std::scoped_lock lock(mutex);
  return best;
}
