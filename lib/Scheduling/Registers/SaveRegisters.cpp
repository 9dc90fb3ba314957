//===- SaveRegisters.cpp - Fewer registers in the same cycles -------------===//

#include "Scheduling/Registers/SaveRegisters.h"

using namespace mlir;
using namespace takt;

/// A larger block would take noticeably longer, and is too large to be built.
static constexpr size_t mostTasks = 20'000;

static LogicalResult improve(SolvedBlock &block, ProgramSchedule &planned,
                             const Target &target, const Memories &memories) {
  const BlockGraph &graph = *block.graph;
  if (graph.ops.size() > mostTasks)
    return success();
  std::vector<WaitingValue> values = findWaitingValues(block, planned, target);
  if (values.empty())
    return success();
  Schedule &schedule = *block.result.schedule;
  std::optional<Schedule> better =
      retime(graph.problem, schedule, values,
             findSlack(block, planned, target, memories));
  if (!better)
    return success();
  if (llvm::Error error = verify(graph.problem, *better))
    return emitError(graph.block->getParentOp()->getLoc())
           << "internal error: saving registers broke the schedule: "
           << toString(std::move(error));
  for (auto [op, before, after] :
       llvm::zip_equal(graph.ops, schedule.starts, better->starts))
    if (op && after != before)
      planned.plan(op).start = after;
  schedule = std::move(*better);
  return success();
}

LogicalResult takt::saveRegisters(SchedulePlan &plan, const Target &target,
                                  const Memories &memories) {
  for (SolvedBlock &block : plan.blocks)
    if (failed(improve(block, plan.schedule, target, memories)))
      return failure();
  return success();
}
