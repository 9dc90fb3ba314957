//===- SaveRegisters.cpp - Fewer registers in the same cycles -------------===//

#include "Scheduling/Registers/SaveRegisters.h"

using namespace mlir;
using namespace takt;

/// A larger block would take noticeably longer, and is too large to be built.
static constexpr size_t mostTasks = 20'000;

void takt::moveTasks(SolvedBlock &block, Schedule moved,
                     ProgramSchedule &planned) {
  Schedule &schedule = *block.result.schedule;
  for (auto [op, before, after] :
       llvm::zip_equal(block.graph->ops, schedule.starts, moved.starts))
    if (op && after != before)
      planned.plan(op).start = after;
  schedule = std::move(moved);
}

static LogicalResult improve(SolvedBlock &block, ProgramSchedule &planned,
                             const Target &target, const Memories &memories) {
  const BlockGraph &graph = *block.graph;
  if (graph.ops.size() > mostTasks)
    return success();
  std::vector<WaitingValue> values = findWaitingValues(block, planned, target);
  if (values.empty())
    return success();
  std::optional<Schedule> better = retime(
      graph.problem, *block.result.schedule, values,
      findSlack(block, planned, target, memories, /*mindsOtherLoops=*/true));
  if (!better)
    return success();
  if (llvm::Error error = verify(graph.problem, *better))
    return emitError(graph.block->getParentOp()->getLoc())
           << "internal error: saving registers broke the schedule: "
           << toString(std::move(error));
  moveTasks(block, std::move(*better), planned);
  return success();
}

LogicalResult takt::saveRegisters(SchedulePlan &plan, const Target &target,
                                  const Memories &memories) {
  for (SolvedBlock &block : plan.blocks)
    if (failed(improve(block, plan.schedule, target, memories)))
      return failure();
  return success();
}
