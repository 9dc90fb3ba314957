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

static Error checkOptions(const SolveOptions &options) {
  constexpr unsigned mostThreads = 256;
  if (options.effort && *options.effort < 0)
    return createStringError("the effort must not be negative");
  if (options.timeLimit && !(*options.timeLimit > 0))
    return createStringError("the time limit must be above zero");
  if (options.threads < 1 || options.threads > mostThreads)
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

static Budget makeBudget(const SolveOptions &options,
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

/// The last line of defence: no wrong schedule or bound leaves the library.
static Error checkResult(const Problem &problem, const Result &result) {
  Error error = verify(problem, *result.schedule);
  if (!error && result.objective == evaluate(problem, *result.schedule) &&
      result.bound <= result.objective &&
      result.intervalBound <= result.schedule->interval)
    return Error::success();
  return createStringError("internal error in solver '" + result.solver +
                           "': " +
                           (error ? toString(std::move(error))
                                  : "its bound contradicts its schedule"));
}

Expected<Result> takt::solve(const Problem &problem,
                             const SolveOptions &options) {
  Budget::Clock::time_point begin = Budget::Clock::now();
  if (Error error = checkOptions(options))
    return error;
  if (Error error = problem.validate())
    return error;
  if (std::optional<std::string> reason = whyRefused(problem, options.solver))
    return createStringError("solver '" + toString(options.solver) +
                             "' cannot take this problem: " + *reason);

  Budget budget = makeBudget(options, begin);
  TimeScale scale(problem);
  Result result =
      search(scale.reduced(), options, Incumbent::Goal::Optimum, budget);
  scale.restore(result);
  if (result.schedule) {
    bindInstances(problem, *result.schedule);
    if (Error error = checkResult(problem, result))
      return error;
  }
  if (result.status == Status::Infeasible) {
    // Explaining should not take far longer than proving did.
    Budget share = budget.slice(1, 30'000'000 + 10 * budget.used());
    result.conflict = findConflict(scale.reduced(), share);
  }
  result.seconds =
      std::chrono::duration<double>(Budget::Clock::now() - begin).count();
  return result;
}
