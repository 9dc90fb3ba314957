//===- Solve.cpp - Solves a scheduling problem ----------------------------===//

#include "takt/Solvers/Solve.h"

#include "Analysis/Binding.h"
#include "Analysis/TimeScale.h"
#include "Solvers/Minimize.h"
#include "Solvers/Registry.h"

using namespace llvm;
using namespace takt;

Error SolveOptions::validate() const {
  // More is surely a slip, and each thread copies the model.
  constexpr unsigned mostThreads = 256;
  if (effort && *effort < 0)
    return createStringError("the effort must not be negative");
  if (timeLimit && !(*timeLimit > 0))
    return createStringError("the time limit must be above zero");
  if (threads < 1 || threads > mostThreads)
    return createStringError("the number of threads must be from 1 to " +
                             Twine(mostThreads));
  return methodsOf(*this).takeError();
}

Budget takt::makeBudget(const SolveOptions &options,
                        Budget::Clock::time_point begin) {
  // Thirty years; much more would overflow the clock.
  constexpr double longestSeconds = 1e9;

  int64_t effort = options.effort.value_or(
      options.timeLimit ? Budget::unlimited : SolveOptions::defaultEffort);
  Budget::Clock::time_point deadline = Budget::Clock::time_point::max();
  if (options.timeLimit)
    deadline = begin + std::chrono::duration_cast<Budget::Clock::duration>(
                           std::chrono::duration<double>(
                               std::min(*options.timeLimit, longestSeconds)));
  return Budget(Budget::stepsFor(effort), deadline, options.cancelled);
}

/// With `thenMakespan`, late work gets this share, since it comes first.
static constexpr double lateWorkShare = 0.7;
/// Explaining a conflict takes many proofs, but should not take far longer than
/// the first did. Where that was instant, it may still take a moment.
static constexpr int64_t conflictWorkPerProof = 10, leastConflictEffort = 150;

Expected<Result> takt::solve(const Problem &problem,
                             const SolveOptions &options) {
  Budget::Clock::time_point begin = Budget::Clock::now();
  if (Error error = checkAccepted(problem, options))
    return error;

  // Verifying the answer will take about as long as checking the problem did,
  // so the deadline comes that much sooner.
  Budget budget = makeBudget(options, begin - (Budget::Clock::now() - begin));
  TimeScale scale(problem);
  SolveOptions scaled = options;
  if (options.onProgress)
    scaled.onProgress = [&](Progress progress) {
      progress.bound = scale.restore(progress.bound);
      if (progress.best)
        progress.best = scale.restore(*progress.best);
      options.onProgress(progress);
    };
  Result result;
  bool twoStages =
      options.thenMakespan && problem.objective == Objective::LateWork;
  {
    Budget share = budget.slice(twoStages ? lateWorkShare : 1);
    result = search(scale.reduced(), scaled, Incumbent::Goal::Optimum, share);
  }
  if (twoStages && result.schedule)
    shorten(scale.reduced(), options, result, budget);
  scale.restore(result);
  if (result.schedule)
    bindInstances(problem, *result.schedule);
  // The last line of defence: no wrong schedule leaves the library.
  if (Error error = verify(problem, result))
    return createStringError("internal error in solver '" + result.solver +
                             "': " + toString(std::move(error)));
  if (result.status == Status::Infeasible && !problem.hasChains()) {
    Budget share = budget.slice(1, Budget::stepsFor(leastConflictEffort) +
                                       conflictWorkPerProof * budget.used());
    result.conflict = findConflict(scale.reduced(), share);
  }
  result.seconds =
      std::chrono::duration<double>(Budget::Clock::now() - begin).count();
  return result;
}
