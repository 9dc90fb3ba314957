//===- Incumbent.cpp - The best schedule and bound so far -----------------===//

#include "Solvers/Incumbent.h"

using namespace takt;

Incumbent::Incumbent(const Reduction &reduction, Incumbent &whole)
    : problem(reduction.problem), goal(whole.goal), reduction(&reduction),
      whole(&whole), lower(whole.bound() + reduction.offset) {
  capAt(std::min(never, whole.value() + reduction.offset));
}

bool Incumbent::offer(Schedule schedule) {
  int64_t offered = evaluate(problem, schedule);
  std::scoped_lock lock(mutex);
  // A tie replaces the finder's own schedule, which lets local search cross
  // plateaus, but it takes no credit from another solver.
  if (offered > value() ||
      (offered == value() && (!best || earned.finder != atWork.finder)))
    return false;
  if (whole)
    whole->offer(reduction->restore(schedule));
  best = std::move(schedule);
  earned.finder = atWork.finder;
  found = true;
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
  earned.prover = atWork.prover;
  if (whole)
    whole->raiseBound(newBound >= never ? never : newBound - reduction->offset);
  if (onProgress)
    onProgress();
}

std::optional<Schedule> Incumbent::schedule() const {
  std::scoped_lock lock(mutex);
  return best;
}

Credits Incumbent::credits() const {
  std::scoped_lock lock(mutex);
  return earned;
}
