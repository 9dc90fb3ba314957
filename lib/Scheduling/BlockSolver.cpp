//===- BlockSolver.cpp - Solves the problem of one block ------------------===//

#include "Scheduling/BlockSolver.h"

#include "Analysis/Bounds.h"
#include "Analysis/Twins.h"

using namespace mlir;
using namespace takt;

/// The options for one part in `shares` of the limits.
static SolveOptions shareOf(SolveOptions share, const Problem &problem,
                            unsigned shares) {
  // With `periodic` chosen for the streams, the other blocks need a solver too.
  if (share.solver == Solver::Periodic && !problem.hasChains()) {
    share.solver = Solver::Auto;
    share.methods.clear();
  }
  if (share.effort)
    share.effort =
        std::max(*share.effort / shares, std::min<int64_t>(*share.effort, 1));
  if (share.timeLimit)
    *share.timeLimit /= shares;
  return share;
}

BlockSolver::Outcome BlockSolver::solveOnce(const Problem &problem,
                                            unsigned shares) {
  // Remembering a problem takes as much memory as the problem itself.
  constexpr size_t mostTasksRemembered = 50'000;
  auto solveAnew = [&] {
    Outcome outcome;
    if (llvm::Error error =
            takt::solve(problem, shareOf(options, problem, shares))
                .moveInto(outcome.result))
      outcome.refusal = toString(std::move(error));
    return outcome;
  };
  if (problem.tasks.size() > mostTasksRemembered)
    return solveAnew();

  std::vector<int64_t> key = fingerprint(problem);
  key.push_back(shares);
  std::promise<Outcome> promise;
  std::unique_lock lock(mutex);
  auto [entry, isNew] =
      outcomes.try_emplace(StringRef(reinterpret_cast<const char *>(key.data()),
                                     key.size() * sizeof(int64_t)),
                           promise.get_future().share());
  std::shared_future<Outcome> future = entry->second;
  lock.unlock();
  if (!isNew)
    return future.get();

  Outcome outcome = solveAnew();
  promise.set_value(outcome);
  return outcome;
}

Time BlockSolver::solveGraph(SolvedBlock &block, unsigned shares) {
  Outcome outcome = solveOnce(block.graph->problem, shares);
  block.refusal = outcome.refusal;
  // What limited an earlier solve of this block limits the block's answer too.
  if (outcome.result.warnings.empty())
    outcome.result.warnings = std::move(block.result.warnings);
  block.result = std::move(outcome.result);
  return block.graph->problem.objective == Objective::LateWork
             ? block.result.makespanBound
             : block.result.bound;
}

/// Keeps the sequence of units, and lets its loads wait for what they hold. The
/// bounds stay those of the first solve, which allowed any sequence.
void BlockSolver::solveWithLoads(SolvedBlock &block, unsigned shares) {
  Schedule relaxed = *block.result.schedule;
  auto withLoads = std::make_shared<BlockGraph>(*block.graph);
  TaskId first = block.region.addLoadTasks(*withLoads);
  std::shared_ptr<const BlockGraph> without =
      std::exchange(block.graph, withLoads);
  const Problem &anySequence = without->problem;
  solveGraph(block, shares);
  const std::optional<Schedule> &schedule = block.result.schedule;
  if (!schedule)
    return;
  for (auto [index, load] : llvm::enumerate(block.region.loads)) {
    load.start = schedule->starts[first + index];
    load.instances = schedule->instances[first + index];
    if (schedule->interval)
      load.start %= schedule->interval;
  }
  // Another interval, or other late work, may allow a shorter length.
  if (Network network(anySequence);
      (schedule->interval != relaxed.interval ||
       anySequence.objective == Objective::LateWork) &&
      network.analyze(Period::exactly(schedule->interval)))
    block.lengthBound = makespanBound(network);
}

void BlockSolver::placeLoads(SolvedBlock &block, unsigned shares) {
  block.region.findLoads(*block.graph, *block.result.schedule);
  if (block.region.loadsCompete(*block.graph))
    solveWithLoads(block, shares);
}

void BlockSolver::solve(SolvedBlock &block, unsigned shares) {
  block.hadAllEffort = shares == 1;
  block.lengthBound = solveGraph(block, shares);
  block.intervalBound = block.result.intervalBound;
  block.lateWorkBound = block.result.bound;
  block.isInfeasible = block.result.status == Status::Infeasible;
  if (block.result.schedule)
    placeLoads(block, shares);
}

bool BlockSolver::solveAs(SolvedBlock &block, const Problem &narrower,
                          Time lengthBound) {
  Result &result = block.result = solveOnce(narrower, 1).result;
  if (!result.schedule)
    return false;
  block.hadAllEffort = true;
  block.lengthBound = result.bound = lengthBound;
  result.status =
      result.objective == lengthBound ? Status::Optimal : Status::Feasible;
  placeLoads(block, 1);
  return result.schedule.has_value();
}
