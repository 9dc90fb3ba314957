//===- FunctionScheduler.h - Schedules the blocks of a function -*- C++ -*-===//

#ifndef TAKT_LIB_SCHEDULING_FUNCTIONSCHEDULER_H
#define TAKT_LIB_SCHEDULING_FUNCTIONSCHEDULER_H

#include "Scheduling/BlockSolver.h"
#include "Scheduling/CycleCounter.h"

namespace takt {

/// What scheduling one function leaves behind.
struct FunctionOutcome {
  RegionContract contract;
  /// Innermost first. After a failure, the last is the block that failed.
  std::vector<SolvedBlock> blocks;
};

/// What the functions of a module share. Each writes only its own outcome.
struct ModuleContext {
  const Target &target;
  const CallGraph &calls;
  const Memories::ByFunction &memories;
  BlockSolver &solver;
  bool pipelineByDefault;
  llvm::DenseMap<mlir::Operation *, FunctionOutcome> outcomes{};
  /// The one problem of all streams, if there are any.
  std::optional<SolvedBlock> streams{};
};

/// Schedules and annotates a function whose callees are done.
mlir::LogicalResult scheduleFunction(mlir::func::FuncOp function,
                                     ModuleContext &context);

/// Schedules and annotates `holder`, which lies in a function, with all that it
/// nests, and appends its blocks to `outcome`. It is meant for trials, and so
/// writes `takt.cycles` only where that is quick to count.
mlir::LogicalResult scheduleOperation(mlir::Operation *holder,
                                      const Memories &memories,
                                      ModuleContext &context,
                                      FunctionOutcome &outcome);

} // namespace takt

#endif // TAKT_LIB_SCHEDULING_FUNCTIONSCHEDULER_H
