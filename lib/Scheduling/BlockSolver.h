//===- BlockSolver.h - Solves the problem of one block ----------*- C++ -*-===//

#ifndef TAKT_LIB_SCHEDULING_BLOCKSOLVER_H
#define TAKT_LIB_SCHEDULING_BLOCKSOLVER_H

#include "Scheduling/Reconfiguration.h"
#include "takt/Solvers/Solve.h"

#include <future>

namespace takt {

struct SolvedBlock {
  BlockGraph graph;
  RegionPlan region;
  /// For the problem of `graph`.
  Result result = {};
  /// What is proved about the block. If `graph` fixes more than the block asks
  /// for, this is less than `result` says.
  Time lengthBound = 0;
  Time intervalBound = 0;
  int64_t lateWorkBound = 0;
  bool isInfeasible = false;
};

/// Shared by all threads. Blocks that differ in names alone are solved once.
class BlockSolver {
public:
  explicit BlockSolver(const SolveOptions &options) : options(options) {}

  /// Spends one part in `shares` of the limits. Reports an error only if the
  /// solver refuses the problem; the block may end up without a schedule.
  mlir::LogicalResult solve(SolvedBlock &block, unsigned shares);

  const SolveOptions options;

private:
  struct Outcome {
    Result result;
    std::optional<std::string> refusal;
  };

  Outcome solveOnce(const Problem &problem, unsigned shares);
  mlir::LogicalResult solveGraph(SolvedBlock &block, unsigned shares,
                                 Time &lengthBound);
  mlir::LogicalResult solveWithLoads(SolvedBlock &block, unsigned shares);

  std::mutex mutex;
  llvm::StringMap<std::shared_future<Outcome>> outcomes;
};

/// Reports why `block` has no schedule, and what would mend that.
mlir::LogicalResult reportFailure(const SolvedBlock &block,
                                  const SolveOptions &options);

/// Writes starts and instances, and inserts the loads of the region.
void annotate(const SolvedBlock &block, const Target &target);

} // namespace takt

#endif // TAKT_LIB_SCHEDULING_BLOCKSOLVER_H
