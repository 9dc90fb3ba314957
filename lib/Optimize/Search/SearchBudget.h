//===- SearchBudget.h - How much a search may try ---------------*- C++ -*-===//

#ifndef TAKT_LIB_OPTIMIZE_SEARCH_SEARCHBUDGET_H
#define TAKT_LIB_OPTIMIZE_SEARCH_SEARCHBUDGET_H

#include "Model/Budget.h"
#include "takt/Solvers/Solve.h"

namespace takt {

/// Each nest has the time limit for itself, and each search in it the effort.
class SearchBudget {
public:
  /// For a function of that many `operations`.
  SearchBudget(const SolveOptions &limits, int64_t operations);

  /// Fails once the function has had all its nests.
  bool beginNest();
  void beginSearch() { trialsLeft = trialsPerSearch; }
  void spendTrial() { --trialsLeft; }
  bool exhausted() const;
  /// Whether the host has asked to stop, so that no result is needed any more.
  bool isCancelled() const { return cancelled && *cancelled; }

private:
  std::optional<double> secondsPerNest;
  const std::atomic<bool> *cancelled;
  Budget::Clock::time_point deadline = Budget::Clock::time_point::max();
  int64_t nestsLeft;
  int64_t trialsPerSearch;
  int64_t trialsLeft = 0;
};

} // namespace takt

#endif // TAKT_LIB_OPTIMIZE_SEARCH_SEARCHBUDGET_H
