//===- BlockSolver.h - Solves the problem of one block ----------*- C++ -*-===//

#ifndef TAKT_LIB_SCHEDULING_BLOCKSOLVER_H
#define TAKT_LIB_SCHEDULING_BLOCKSOLVER_H

#include "Scheduling/Regions/Reconfiguration.h"
#include "takt/Solvers/Solve.h"

#include <future>

namespace takt {

struct SolvedBlock {
  /// Never null. Shared, since a large graph is most of the memory in use.
  std::shared_ptr<const BlockGraph> graph;
  RegionPlan region;
  /// For the problem of `graph`.
  Result result = {};
  /// What is proved about the block. If `graph` fixes more than the block asks
  /// for, this is less than `result` says.
  Time lengthBound = 0;
  Time intervalBound = 0;
  int64_t lateWorkBound = 0;
  bool isInfeasible = false;
  bool hadAllEffort = false;
  /// Why the solver does not take the problem, if so.
  std::optional<std::string> refusal = {};

  bool isProved() const { return result.status == Status::Optimal; }
  /// It must have a schedule.
  int64_t lateWork() const {
    return graph->problem.objective == Objective::LateWork ? result.objective
                                                           : 0;
  }
};

/// Shared by all threads. Blocks that differ in names alone are solved once.
class BlockSolver {
public:
  explicit BlockSolver(const SolveOptions &options) : options(options) {}

  /// Spends one part in `shares` of the limits. The block may end up without a
  /// schedule; `reportFailure` says why.
  void solve(SolvedBlock &block, unsigned shares);
  /// Gives `block` the schedule of a `narrower` form of its problem, if that
  /// has one. `lengthBound` must have been proved for the block's own.
  bool solveAs(SolvedBlock &block, const Problem &narrower, Time lengthBound);

  const SolveOptions options;

private:
  struct Outcome {
    Result result;
    std::optional<std::string> refusal;
  };

  Outcome solveOnce(const Problem &problem, unsigned shares);
  /// Returns a bound on the length.
  Time solveGraph(SolvedBlock &block, unsigned shares);
  void placeLoads(SolvedBlock &block, unsigned shares);
  void solveWithLoads(SolvedBlock &block, unsigned shares);

  std::mutex mutex;
  llvm::StringMap<std::shared_future<Outcome>> outcomes;
};

/// Reports why `block` has no schedule, and what would mend that.
mlir::LogicalResult reportFailure(const SolvedBlock &block,
                                  const SolveOptions &options);

} // namespace takt

#endif // TAKT_LIB_SCHEDULING_BLOCKSOLVER_H
