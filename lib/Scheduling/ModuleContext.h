//===- ModuleContext.h - What the functions of a module share ---*- C++ -*-===//

#ifndef TAKT_LIB_SCHEDULING_MODULECONTEXT_H
#define TAKT_LIB_SCHEDULING_MODULECONTEXT_H

#include "Dependence/CallGraph.h"
#include "Scheduling/BlockSolver.h"
#include "Scheduling/Regions/Choice.h"

namespace takt {

/// What scheduling one function leaves behind.
struct FunctionOutcome {
  /// On a target with regions, what its callers may pick from; only one once it
  /// is scheduled.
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
  /// Whether `scheduleFunctions` moves operations so as to need fewer
  /// registers.
  bool savesRegisters = false;
};

/// Visits all functions but the streams, callees first, and in parallel those
/// that do not call each other.
mlir::LogicalResult
forEachWave(const CallGraph &calls,
            llvm::function_ref<mlir::LogicalResult(mlir::Operation *)> visit);

} // namespace takt

#endif // TAKT_LIB_SCHEDULING_MODULECONTEXT_H
