//===- FunctionScheduler.h - Schedules loops and functions ------*- C++ -*-===//

#ifndef TAKT_LIB_SCHEDULING_FUNCTIONSCHEDULER_H
#define TAKT_LIB_SCHEDULING_FUNCTIONSCHEDULER_H

#include "Scheduling/CycleCounter.h"
#include "Scheduling/Regions/Routes.h"

namespace takt {

/// What scheduling one function leaves behind.
struct FunctionOutcome {
  /// What its callers may pick from; only one once it is scheduled.
  std::vector<Choice> choices;
  /// The units that it needs in regions, with its callees.
  llvm::SmallVector<llvm::StringRef> units;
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
  /// The units that any function needs in regions, if all are scheduled at
  /// once.
  llvm::SmallVector<llvm::StringRef> unitsOfModule{};
};

/// Schedules and annotates all functions but the streams. Callers and callees
/// agree on the units in the regions.
mlir::LogicalResult scheduleFunctions(ModuleContext &context);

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
