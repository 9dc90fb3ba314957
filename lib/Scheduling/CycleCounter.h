//===- CycleCounter.h - How long scheduled code runs ------------*- C++ -*-===//

#ifndef TAKT_LIB_SCHEDULING_CYCLECOUNTER_H
#define TAKT_LIB_SCHEDULING_CYCLECOUNTER_H

#include "Dependence/CallGraph.h"
#include "Dependence/ConstantValues.h"
#include "Target/Target.h"

namespace takt {

/// The latest completion in the timeline of a scheduled block.
Time blockLength(mlir::Block &block, const Target &target);

/// What the `takt.length` of `holder` makes of the values of two of its blocks:
/// a `while` loop runs both, and a branch only one.
Time combineBlocks(mlir::Operation *holder, Time first, Time second);

/// Counts cycles from the start attributes, where they are the same in every
/// run. Callees must have their `takt.cycles` already.
class CycleCounter {
public:
  CycleCounter(const Target &target, const CallGraph &calls)
      : target(target), calls(calls) {}

  /// For a function, or for an operation that pauses its block.
  std::optional<Time> cyclesOf(mlir::Operation *op);

  /// Reports an error if a sequential loop may miss its `takt.max_ii`.
  mlir::LogicalResult checkMaxII(mlir::Operation *loop);

private:
  struct Summary {
    Time length;
    llvm::SmallVector<mlir::Operation *> nested;
  };

  std::optional<Time> count(mlir::Operation *op);
  std::optional<Time> countRegion(mlir::Region &region);
  std::optional<Time> countLoop(mlir::Operation *loop);
  std::optional<Time> countBranch(mlir::Operation *branch);

  const Target &target;
  const CallGraph &calls;
  ConstantValues values;
  std::map<mlir::Block *, Summary> summaries;
  int64_t stepsLeft = 0;
};

} // namespace takt

#endif // TAKT_LIB_SCHEDULING_CYCLECOUNTER_H
