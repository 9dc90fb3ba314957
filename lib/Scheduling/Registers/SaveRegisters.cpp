//===- SaveRegisters.cpp - Fewer registers in the same cycles -------------===//

#include "Scheduling/Registers/SaveRegisters.h"

#include "Dialect/Attributes.h"

using namespace mlir;
using namespace takt;

/// A larger block would take noticeably longer, and is too large to be built.
static constexpr size_t mostTasks = 20'000;

static LogicalResult improve(SolvedBlock &block, const Target &target,
                             const Memories &memories) {
  const BlockGraph &graph = *block.graph;
  if (graph.ops.size() > mostTasks)
    return success();
  std::vector<WaitingValue> values = findWaitingValues(block, target);
  if (values.empty())
    return success();
  Schedule &schedule = *block.result.schedule;
  std::optional<Schedule> better = retime(graph.problem, schedule, values,
                                          findLeeway(block, target, memories));
  if (!better)
    return success();
  if (llvm::Error error = verify(graph.problem, *better))
    return emitError(graph.block->getParentOp()->getLoc())
           << "internal error: saving registers broke the schedule: "
           << toString(std::move(error));
  for (auto [op, before, after] :
       llvm::zip_equal(graph.ops, schedule.starts, better->starts))
    if (op && after != before)
      setNumber(op, attr::start, after);
  schedule = std::move(*better);
  return success();
}

LogicalResult takt::saveRegisters(ModuleContext &context) {
  for (func::FuncOp function : context.calls.functions)
    for (SolvedBlock &block : context.outcomes.find(function)->second.blocks)
      if (failed(improve(block, context.target, context.memories.at(function))))
        return failure();
  return success();
}
