//===- PlanBuilder.cpp - Puts solved blocks together into a plan ----------===//

#include "Scheduling/PlanBuilder.h"

#include "Dialect/Nests.h"
#include "Scheduling/Affinity.h"
#include "Scheduling/BlockPlacement.h"
#include "Scheduling/Nests/Flattening.h"
#include "Scheduling/Nests/Overlap.h"
#include "Scheduling/Registers/SaveRegisters.h"

using namespace mlir;
using namespace takt;

/// For the cycles of a trial: a fraction of a millisecond.
static constexpr int64_t countingStepsInTrial = 1000;

PlanBuilder::PlanBuilder(SchedulePlan &plan, const Memories &memories,
                         const ModuleContext &context, BuildOptions options)
    : plan(plan), memories(memories), context(context), options(options),
      target(context.target),
      counter(target, context.calls, plan.schedule,
              options.isTrial ? countingStepsInTrial
                              : CycleCounter::defaultSteps) {}

void PlanBuilder::warn(Operation *op, StringRef warning) const {
  if (!warning.empty() && !options.isQuiet)
    emitWarning(op->getLoc(), warning);
}

void PlanBuilder::warnOfPauses(const BlockGraph &graph) const {
  if (graph.isPipelined() || options.isQuiet)
    return;
  constexpr StringLiteral lead = "this limit does not count the cycles of a "
                                 "loop, branch or call, which pauses the block";
  std::vector<TaskId> pauses;
  for (auto [task, op] : enumerate(graph.ops)) {
    if (!op || !target.pausesBlock(op))
      continue;
    pauses.push_back(task);
    if (op->hasAttr(attr::deadline) || op->hasAttr(attr::due))
      emitWarning(op->getLoc(), lead);
  }
  if (pauses.empty())
    return;
  for (auto [lag, cause] : llvm::zip_equal(graph.problem.lags, graph.causes))
    if (auto pause = llvm::lower_bound(pauses, lag.from);
        cause.kind == Cause::UserLag && lag.max && pause != pauses.end() &&
        *pause < lag.to)
      emitWarning(cause.source->getLoc(), lead);
}

BodySchedule PlanBuilder::summarize(Operation *holder,
                                    ArrayRef<SolvedBlock> blocks) const {
  BodySchedule body = plan.schedule.bodyOf(holder);
  bool proved = body.intervalBound == body.interval;
  Time length = 0, bound = 0;
  for (const SolvedBlock &block : blocks) {
    length =
        combineBlocks(holder, length,
                      blockLength(*block.graph->block, target, plan.schedule));
    bound = combineBlocks(holder, bound, block.lengthBound);
    if (block.graph->problem.objective != Objective::LateWork)
      continue;
    body.lateWork = body.lateWork.value_or(0) + block.lateWork();
    proved &= block.lateWork() == block.lateWorkBound;
  }
  body.length = length;
  body.bound = bound;
  body.status =
      toString(proved && bound == length ? Status::Optimal : Status::Feasible);
  return body;
}

LogicalResult PlanBuilder::fail(SolvedBlock block) {
  plan.blocks.push_back(std::move(block));
  return options.isQuiet
             ? failure()
             : reportFailure(plan.blocks.back(), context.solver.options);
}

LogicalResult PlanBuilder::addBlock(SolvedBlock block,
                                    std::vector<SolvedBlock> &blocks) {
  if (!block.result.schedule)
    return fail(std::move(block));
  bindByAffinity(*block.graph, target, *block.result.schedule);
  placeBlock(block, target, plan.schedule);
  if (block.graph->isPipelined()) {
    BodySchedule &loop =
        plan.schedule.planBody(block.graph->block->getParentOp());
    loop.interval = block.result.schedule->interval;
    loop.intervalBound = block.intervalBound;
  }
  blocks.push_back(std::move(block));
  return success();
}

/// The body of a flattened `loop` was solved as if alone, and so may load a sum
/// long before it adds to it. Its rows wait less if it loads just in time.
void PlanBuilder::shortenWaits(Operation *loop) {
  ProgramSchedule &schedule = plan.schedule;
  BodySchedule before = schedule.bodyOf(loop);
  if (!before.isFlattened() || (before.gap == 0 && before.pitch == 1) ||
      target.hasRegion())
    return;
  Operation *pipelined = schedule.pipelinedLoopOf(loop);
  SolvedBlock &block =
      *find_if(llvm::reverse(plan.blocks), [&](const SolvedBlock &solved) {
        return solved.graph->block->getParentOp() == pipelined;
      });
  const Problem &problem = block.graph->problem;
  Schedule early = *block.result.schedule;
  Schedule late = postpone(
      problem, early,
      findSlack(block, schedule, target, memories, /*mindsOtherLoops=*/false));
  bool movesLoad = false;
  for (auto [op, from, to] :
       llvm::zip_equal(block.graph->ops, early.starts, late.starts))
    movesLoad |= op && from != to && classify(op) == OpKind::Load;
  if (!movesLoad || llvm::errorToBool(verify(problem, late)))
    return;
  moveTasks(block, std::move(late), schedule);
  schedule.planBody(loop).gap = schedule.planBody(loop).pitch = std::nullopt;
  flatten(loop, schedule, target, memories, counter, /*warns=*/false);
  BodySchedule after = schedule.bodyOf(loop);
  if (after.isFlattened() && after.gap <= before.gap &&
      after.pitch <= before.pitch &&
      (after.gap != before.gap || after.pitch != before.pitch))
    return;
  moveTasks(block, std::move(early), schedule);
  schedule.planBody(loop) = before;
}

LogicalResult PlanBuilder::finish(Operation *holder,
                                  std::vector<SolvedBlock> blocks) {
  ProgramSchedule &schedule = plan.schedule;
  for (const SolvedBlock &block : blocks)
    overlapLoops(*block.graph->block, schedule, target, memories);
  schedule.planBody(holder) = summarize(holder, blocks);
  if (isMarked(holder, attr::flatten)) {
    flatten(holder, schedule, target, memories, counter, !options.isQuiet);
    shortenWaits(holder);
  }
  schedule.planBody(holder).cycles = counter.cyclesOf(holder);
  llvm::move(blocks, std::back_inserter(plan.blocks));
  return options.isQuiet ? success() : counter.checkInterval(holder);
}
