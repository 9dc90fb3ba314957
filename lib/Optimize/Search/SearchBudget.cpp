//===- SearchBudget.cpp - How much a search may try -----------------------===//

#include "Optimize/Search/SearchBudget.h"

using namespace takt;

SearchBudget::SearchBudget(const SolveOptions &limits)
    : secondsPerNest(limits.timeLimit), cancelled(limits.cancelled) {
  // A trial takes about 10 ms, so this many take the effort.
  constexpr int64_t effortPerTrial = 10, trialsIfTimed = 1000;
  trialsPerSearch =
      limits.effort ? *limits.effort / effortPerTrial : trialsIfTimed;
}

void SearchBudget::beginNest() {
  // Any longer would overflow the clock.
  constexpr double mostSeconds = 1e9;
  if (secondsPerNest)
    deadline = Budget::Clock::now() +
               std::chrono::duration_cast<Budget::Clock::duration>(
                   std::chrono::duration<double>(
                       std::min(*secondsPerNest, mostSeconds)));
  beginSearch();
}

bool SearchBudget::exhausted() const {
  return trialsLeft <= 0 || isCancelled() ||
         (secondsPerNest && Budget::Clock::now() > deadline);
}
