//===- SchedulePlan.h - A whole schedule, before it is stored ---*- C++ -*-===//

#ifndef TAKT_LIB_SCHEDULING_SCHEDULEPLAN_H
#define TAKT_LIB_SCHEDULING_SCHEDULEPLAN_H

#include "Scheduling/CycleCounter.h"
#include "Scheduling/ModuleContext.h"

namespace takt {

/// The schedule of a function, loop or branch, with all that it nests. Nothing
/// is left to decide: `schedule.write()` stores it. It refers to operations by
/// address, and so is of no use once they have changed.
struct SchedulePlan {
  /// About the cycles of one run, as `CycleCounter::estimate` gives them.
  std::optional<double>
  estimate(const ModuleContext &context,
           llvm::function_ref<int64_t(mlir::Value)> assume) const {
    return CycleCounter(context.target, context.calls, schedule)
        .estimate(root, assume);
  }
  int64_t lateWork() const {
    return llvm::sum_of(
        llvm::map_range(blocks, std::mem_fn(&SolvedBlock::lateWork)));
  }
  /// Whether every block is solved as well as it can be.
  bool isProved() const {
    return llvm::all_of(blocks, std::mem_fn(&SolvedBlock::isProved));
  }

  mlir::Operation *root;
  ProgramSchedule schedule = {};
  /// Innermost first. After a failure, the last is the block that failed.
  std::vector<SolvedBlock> blocks = {};
};

} // namespace takt

#endif // TAKT_LIB_SCHEDULING_SCHEDULEPLAN_H
