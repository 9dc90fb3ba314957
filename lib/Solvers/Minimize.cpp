//===- Minimize.cpp - Runs the solvers on a problem -----------------------===//

#include "Solvers/Minimize.h"

#include "Analysis/Bounds.h"
#include "Solvers/ILP/ILP.h"
#include "Solvers/Learn/Learn.h"
#include "Solvers/List/List.h"

#include <thread>

using namespace llvm;
using namespace takt;

static constexpr unsigned quickPasses = 4, listPasses = 64;

static void runPortfolio(const Network &network, const Distances *distances,
                         Incumbent &incumbent, unsigned threads,
                         Budget &budget) {
  std::vector<std::jthread> helpers;
  for (unsigned worker = 1; worker < threads; ++worker)
    helpers.emplace_back(
        [&, worker, own = std::unique_ptr<Budget>(new Budget(budget.fork()))] {
          runLearn(network, distances, incumbent, *own, worker);
        });
  runLearn(network, distances, incumbent, budget);
}

void takt::minimize(Network &network, Incumbent &incumbent, Session &session,
                    Budget &budget) {
  const SolveOptions &options = session.options;
  bool listOnly = options.solver == Solver::List;
  bool warmStart = options.warmStart || listOnly;
  bool relaxed = network.period.isRange();
  if (warmStart) {
    incumbent.raiseBound(makespanBound(network));
    if (!relaxed)
      runList(network, incumbent, budget, 0, quickPasses);
  }
  if (incumbent.isClosed() || budget.exhausted())
    return;

  std::optional<Distances> distances;
  {
    Budget share = budget.slice(0.25);
    distances = Distances::compute(network.graph, share);
    if (warmStart && distances) {
      if (!tightenWindows(network, *distances, share))
        return incumbent.proveInfeasible();
      incumbent.raiseBound(makespanBound(network));
    }
  }
  if (listOnly && !relaxed)
    runList(network, incumbent, budget, quickPasses, listPasses);
  if (listOnly || incumbent.isClosed() || budget.exhausted())
    return;

  const Distances *paths = distances ? &*distances : nullptr;
  session.lastSolver =
      options.solver == Solver::Auto ? Solver::Learn : options.solver;
  if (options.solver == Solver::ILP)
    runILP(network, paths, incumbent, budget);
  else
    runPortfolio(network, paths, incumbent, options.threads, budget);
  session.vertices += incumbent.vertices.exchange(0);
}

Result takt::search(const Problem &problem, const SolveOptions &options,
                    Incumbent::Goal goal, Budget &budget) {
  Result result;
  Session session = {options};
  Network network(problem);
  Incumbent incumbent(problem, goal);
  if (options.onProgress)
    incumbent.onProgress = [&] {
      session.report(toString(problem.objective == Objective::Interval
                                  ? Objective::Makespan
                                  : problem.objective),
                     incumbent.value(), incumbent.bound());
    };
  if (problem.objective == Objective::Interval)
    result.intervalBound =
        minimizeInterval(network, incumbent, session, budget);
  else if (network.analyze())
    minimize(network, incumbent, session, budget);
  else
    incumbent.proveInfeasible();

  result.solver = toString(options.solver == Solver::Auto ? session.lastSolver
                                                          : options.solver);
  result.vertices = session.vertices;
  result.schedule = incumbent.schedule();
  result.bound = incumbent.bound();
  if (result.schedule) {
    result.objective = incumbent.value();
    bool proved = result.bound >= result.objective &&
                  result.intervalBound >= result.schedule->interval;
    result.status = proved ? Status::Optimal : Status::Feasible;
  } else if (incumbent.isInfeasible()) {
    result.status = Status::Infeasible;
    result.bound = result.intervalBound = 0;
  }
  return result;
}
