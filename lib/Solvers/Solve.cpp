//===- Solve.cpp - Solves a scheduling problem ----------------------------===//

#include "takt/Solvers/Solve.h"

#include "Analysis/Binding.h"
#include "Analysis/TimeScale.h"
#include "Model/Spelling.h"
#include "Solvers/ILP/ILP.h"
#include "Solvers/Minimize.h"

using namespace llvm;
using namespace takt;

static constexpr StringRef solverNames[] = {"auto", "learn", "ilp", "list"};

StringRef takt::toString(Solver solver) {
  return solverNames[static_cast<size_t>(solver)];
}

Expected<Solver> takt::parseSolver(StringRef name) {
  const StringRef *known = find(solverNames, name);
  if (known == std::end(solverNames))
    return createStringError(unknownName("solver", name, solverNames));
  return static_cast<Solver>(known - std::begin(solverNames));
}

Error SolveOptions::validate() const {
  constexpr unsigned mostThreads = 256;
  if (effort && *effort < 0)
    return createStringError("the effort must not be negative");
  if (timeLimit && !(*timeLimit > 0))
    return createStringError("the time limit must be above zero");
  if (threads < 1 || threads > mostThreads)
    return createStringError("the number of threads must be from 1 to " +
                             Twine(mostThreads));
  return Error::success();
}

static std::optional<std::string> whyRefused(const Problem &problem,
                                             Solver solver) {
  if (problem.objective != Objective::Makespan &&
      problem.objective != Objective::Interval)
    return "it does not minimise '" + toString(problem.objective).str() + "'";
  if (solver == Solver::ILP)
    return whyILPRefuses(Network(problem));
  return std::nullopt;
}

Budget takt::makeBudget(const SolveOptions &options,
                        Budget::Clock::time_point begin) {
  constexpr int64_t stepsPerEffort = 300'000;
  constexpr double longestSeconds = 1e9;
  int64_t most = Budget::unlimited / stepsPerEffort;
  int64_t effort = options.effort.value_or(
      options.timeLimit ? most : SolveOptions::defaultEffort);
  Budget::Clock::time_point deadline = Budget::Clock::time_point::max();
  if (options.timeLimit)
    deadline = begin + std::chrono::duration_cast<Budget::Clock::duration>(
                           std::chrono::duration<double>(
                               std::min(*options.timeLimit, longestSeconds)));
  return Budget(std::min(effort, most) * stepsPerEffort, deadline,
                options.cancelled);
}

Expected<Result> takt::solve(const Problem &problem,
                             const SolveOptions &options) {
  Budget::Clock::time_point begin = Budget::Clock::now();
  if (Error error = options.validate())
    return error;
  if (Error error = problem.validate())
    return error;
  if (std::optional<std::string> reason = whyRefused(problem, options.solver))
    return createStringError("solver '" + toString(options.solver) +
                             "' cannot take this problem: " + *reason);

  Budget budget = makeBudget(options, begin);
  TimeScale scale(problem);
  SolveOptions scaled = options;
  if (options.onProgress)
    scaled.onProgress = [&](Progress progress) {
      progress.bound = scale.restore(progress.bound);
      if (progress.best)
        progress.best = scale.restore(*progress.best);
      options.onProgress(progress);
    };
  Result result =
      search(scale.reduced(), scaled, Incumbent::Goal::Optimum, budget);
  scale.restore(result);
  if (result.schedule)
    bindInstances(problem, *result.schedule);
  // The last line of defence: no wrong schedule leaves the library.
  if (Error error = verify(problem, result))
    return createStringError("internal error in solver '" + result.solver +
                             "': " + toString(std::move(error)));
  if (result.status == Status::Infeasible) {
    // Explaining should not take far longer than proving did.
    Budget share = budget.slice(1, 30'000'000 + 10 * budget.used());
    result.conflict = findConflict(scale.reduced(), share);
  }
  result.seconds =
      std::chrono::duration<double>(Budget::Clock::now() - begin).count();
  return result;
}
