//===- PlanBuilder.h - Puts solved blocks together into a plan --*- C++ -*-===//

#ifndef TAKT_LIB_SCHEDULING_PLANBUILDER_H
#define TAKT_LIB_SCHEDULING_PLANBUILDER_H

#include "Scheduling/SchedulePlan.h"

namespace takt {

struct BuildOptions {
  /// Cycles are stated only where they are quick to count.
  bool isTrial = false;
  /// It gives no warnings, and fails without an error.
  bool isQuiet = false;
};

/// Takes the blocks of a plan's root from the inside out, and decides what
/// rests on their schedules: which loops overlap, and which are flattened.
class PlanBuilder {
public:
  PlanBuilder(SchedulePlan &plan, const Memories &memories,
              const ModuleContext &context, BuildOptions options);

  /// Places `block` and appends it to the `blocks` of its holder. Fails if it
  /// has no schedule, and says why.
  mlir::LogicalResult addBlock(SolvedBlock block,
                               std::vector<SolvedBlock> &blocks);
  /// Completes `holder`, once all its blocks and their loads are placed. Fails
  /// if a loop misses a limit on its interval.
  mlir::LogicalResult finish(mlir::Operation *holder,
                             std::vector<SolvedBlock> blocks);
  /// Ends the plan with a block that has no schedule, and says why.
  mlir::LogicalResult fail(SolvedBlock block);

  /// An empty `warning` is none.
  void warn(mlir::Operation *op, llvm::StringRef warning) const;
  /// Users may take an upper limit for one on the cycles that really pass.
  void warnOfPauses(const BlockGraph &graph) const;

  SchedulePlan &plan;
  const Memories &memories;
  const ModuleContext &context;
  const BuildOptions options;

private:
  BodySchedule summarize(mlir::Operation *holder,
                         llvm::ArrayRef<SolvedBlock> blocks) const;
  void shortenWaits(mlir::Operation *loop);

  const Target &target;
  CycleCounter counter;
};

} // namespace takt

#endif // TAKT_LIB_SCHEDULING_PLANBUILDER_H
