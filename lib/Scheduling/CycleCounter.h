//===- CycleCounter.h - How long scheduled code runs ------------*- C++ -*-===//

#ifndef TAKT_LIB_SCHEDULING_CYCLECOUNTER_H
#define TAKT_LIB_SCHEDULING_CYCLECOUNTER_H

#include "Dependence/CallGraph.h"
#include "Dialect/ProgramSchedule.h"
#include "Scheduling/AssumedSizes.h"
#include "Target/Target.h"

namespace takt {

/// The latest completion in the timeline of a scheduled block.
Time blockLength(mlir::Block &block, const Target &target,
                 const ProgramSchedule &schedule = ProgramSchedule::stored());

/// What the `takt.length` of `holder` makes of the values of two of its blocks:
/// a `while` loop runs both, and a branch only one.
Time combineBlocks(mlir::Operation *holder, Time first, Time second);

/// Whether a bound or a condition depends on the `counter` of a loop.
/// `withPredicates` says whether a branch in the body of a pipeline counts: it
/// decides what runs, but not how long that takes.
bool steersControl(mlir::Value counter, bool withPredicates,
                   const ProgramSchedule &schedule = ProgramSchedule::stored());

/// Counts the cycles of a schedule, stored or planned. It trusts the cycles
/// that callees and nested operations state, and keeps nothing between
/// questions.
class CycleCounter {
public:
  /// Blocks looked at for one exact count. A triangular nest takes one a row.
  static constexpr int64_t defaultSteps = 500'000;

  CycleCounter(const Target &target, const CallGraph &calls,
               const ProgramSchedule &schedule = ProgramSchedule::stored(),
               int64_t mostSteps = defaultSteps)
      : target(target), calls(calls), schedule(schedule), mostSteps(mostSteps) {
  }

  /// For a function, or for an operation that pauses its block, if they are the
  /// same in every run. A loop is counted as if it ran by itself.
  std::optional<Time> cyclesOf(mlir::Operation *op);

  /// About the cycles of one run of `op`, in a time that does not grow with
  /// trip counts: a long loop whose iterations differ is sampled. `assume`
  /// gives each integer that a bound needs and that cannot be worked out. An
  /// unknown branch counts its longer side, a `while` loop its assumed trips,
  /// and a call to a declaration one cycle. What is too long to count takes
  /// `never`. Fails if a bound or a step is undefined.
  std::optional<double>
  estimate(mlir::Operation *op,
           llvm::function_ref<int64_t(mlir::Value)> assume);

  /// Reports an error if `holder` has a wrong `takt.cycles`. Earlier releases
  /// let an iteration or a call take no time; their counts get a warning.
  mlir::LogicalResult checkStatedCycles(mlir::Operation *holder);

  /// Reports an error if a loop without a `takt.ii` may miss its `takt.min_ii`
  /// or its `takt.max_ii`.
  mlir::LogicalResult checkInterval(mlir::Operation *loop);

private:
  const Target &target;
  const CallGraph &calls;
  const ProgramSchedule &schedule;
  int64_t mostSteps;
};

} // namespace takt

#endif // TAKT_LIB_SCHEDULING_CYCLECOUNTER_H
