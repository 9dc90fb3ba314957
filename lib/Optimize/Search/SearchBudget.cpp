//===- SearchBudget.cpp - How much a search may try -----------------------===//

#include "Optimize/Search/SearchBudget.h"

using namespace takt;

SearchBudget::SearchBudget(const SolveOptions &limits, int64_t operations)
    : secondsPerNest(limits.timeLimit), cancelled(limits.cancelled) {
  // Each trial analyses the memory of the whole function, which would make one
  // with thousands of nests, such as an unrolled one, take quadratic time.
  constexpr int64_t nestsTimesOperations = 20'000'000;
  nestsLeft = nestsTimesOperations / operations;
  // A trial takes about 10 ms, so this many take the effort.
  constexpr int64_t effortPerTrial = 10, trialsIfTimed = 1000;
  trialsPerSearch =
      limits.effort ? *limits.effort / effortPerTrial : trialsIfTimed;
}

bool SearchBudget::beginNest() {
  // Any longer would overflow the clock.
  constexpr double mostSeconds = 1e9;
  if (secondsPerNest)
    deadline = Budget::Clock::now() +
               std::chrono::duration_cast<Budget::Clock::duration>(
                   std::chrono::duration<double>(
                       std::min(*secondsPerNest, mostSeconds)));
  beginSearch();
  return --nestsLeft >= 0;
}

bool SearchBudget::exhausted() const {
  return trialsLeft <= 0 || isCancelled() ||
         (secondsPerNest && Budget::Clock::now() > deadline);
}
