//===- FunctionScheduler.cpp - Schedules the functions of a module --------===//

#include "Scheduling/FunctionScheduler.h"

#include "Scheduling/Nests/SequentialLoops.h"
#include "Scheduling/PlanBuilder.h"
#include "Scheduling/Regions/ModulePlanner.h"
#include "Scheduling/Registers/SaveRegisters.h"

using namespace mlir;
using namespace takt;

/// Without regions no choice for one block bears on another, so each is solved
/// once, from the inside out.
static LogicalResult planWithoutRegions(Operation *holder,
                                        PlanBuilder &builder) {
  const ModuleContext &context = builder.context;
  Pipelining pipelining =
      choosePipelining(holder, context, context.pipelineByDefault);
  builder.warn(holder, pipelining.warning);
  std::vector<SolvedBlock> blocks;
  // A pipeline has one timeline, whatever it nests.
  for (Region &region : holder->getRegions().take_front(
           pipelining.isPipelined ? 1 : holder->getNumRegions()))
    for (Block &block : region) {
      for (Operation &nested : block)
        if (!pipelining.isPipelined && nested.getNumRegions() > 0 &&
            failed(planWithoutRegions(&nested, builder)))
          return failure();
      FailureOr<BlockGraph> graph = buildBlockGraph(
          block, pipelining.isPipelined, context.target, builder.memories);
      if (failed(graph))
        return failure();
      builder.warnOfPauses(*graph);
      SolvedBlock solved = {std::make_shared<BlockGraph>(std::move(*graph)),
                            RegionPlan()};
      context.solver.solve(solved, 1);
      if (failed(builder.addBlock(std::move(solved), blocks)))
        return failure();
    }
  return builder.finish(holder, std::move(blocks));
}

static LogicalResult planAlone(SchedulePlan &plan, const Memories &memories,
                               ModuleContext &context, bool isTrial) {
  if (context.target.hasRegion())
    return planAloneWithRegions(plan, memories, context, isTrial);
  PlanBuilder builder(plan, memories, context, {.isTrial = isTrial});
  return planWithoutRegions(plan.root, builder);
}

LogicalResult takt::scheduleFunctions(ModuleContext &context) {
  for (func::FuncOp function : context.calls.functions)
    context.outcomes.try_emplace(function);
  std::optional<ModulePlanner> regions;
  if (context.target.hasRegion())
    regions.emplace(context).chooseVariants();
  return forEachWave(context.calls, [&](Operation *function) {
    const Memories &memories = context.memories.at(function);
    SchedulePlan plan = {function};
    LogicalResult planned =
        regions ? regions->complete(plan)
                : planAlone(plan, memories, context, /*isTrial=*/false);
    if (succeeded(planned) && context.savesRegisters)
      planned = saveRegisters(plan, context.target, memories);
    if (succeeded(planned))
      plan.schedule.write();
    context.outcomes.find(function)->second.blocks = std::move(plan.blocks);
    return planned;
  });
}

FailureOr<SchedulePlan> takt::planFunction(func::FuncOp function,
                                           ModuleContext &context) {
  SchedulePlan plan = {function};
  if (failed(planAlone(plan, context.memories.at(function), context,
                       /*isTrial=*/false)))
    return failure();
  return plan;
}

FailureOr<SchedulePlan> takt::planOperation(Operation *holder,
                                            const Memories &memories,
                                            ModuleContext &context) {
  SchedulePlan plan = {holder};
  if (failed(planAlone(plan, memories, context, /*isTrial=*/true)))
    return failure();
  return plan;
}
