//===- FunctionWriter.cpp - Writes a plan into the IR ---------------------===//

#include "Scheduling/FunctionWriter.h"

#include "Dialect/Attributes.h"
#include "Dialect/Nests.h"
#include "Scheduling/Nests/Flattening.h"
#include "Scheduling/Nests/Overlap.h"

using namespace mlir;
using namespace takt;

/// For the `takt.cycles` of a trial: a fraction of a millisecond.
static constexpr int64_t countingStepsInTrial = 1000;

namespace {
class FunctionWriter {
public:
  FunctionWriter(const FunctionPlanner &planner, const ModuleContext &context,
                 FunctionOutcome &outcome)
      : planner(planner), context(context), target(context.target),
        outcome(outcome), isQuiet(planner.options.isRival),
        counter(target, context.calls,
                planner.options.isTrial ? countingStepsInTrial
                                        : CycleCounter::defaultSteps) {}

  LogicalResult write(Operation *holder, unsigned variant);

private:
  LogicalResult writeNested(const BlockProber &block, const Route *route);
  LogicalResult writeFailure(Operation *holder, const HolderPlan &plan);
  LogicalResult fail(SolvedBlock block);
  void summarize(Operation *holder, ArrayRef<SolvedBlock> blocks) const;

  const FunctionPlanner &planner;
  const ModuleContext &context;
  const Target &target;
  FunctionOutcome &outcome;
  bool isQuiet;
  CycleCounter counter;
};
} // namespace

/// Users may take an upper limit for one on the cycles that really pass.
static void warnOfPauses(const BlockGraph &graph, const Target &target) {
  if (graph.isPipelined())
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
  for (auto [lag, cause] : llvm::zip_equal(graph.problem.lags, graph.causes))
    if (auto pause = llvm::lower_bound(pauses, lag.from);
        cause.kind == Cause::UserLag && lag.max && pause != pauses.end() &&
        *pause < lag.to)
      emitWarning(cause.source->getLoc(), lead);
}

void FunctionWriter::summarize(Operation *holder,
                               ArrayRef<SolvedBlock> blocks) const {
  const SolvedBlock &first = blocks.front();
  bool proved = true, hasDue = false;
  if (first.graph->isPipelined()) {
    setNumber(holder, attr::ii, first.result.schedule->interval);
    setNumber(holder, attr::iiBound, first.intervalBound);
    proved = first.intervalBound == first.result.schedule->interval;
  }
  Time length = 0, bound = 0;
  int64_t lateWork = 0;
  for (const SolvedBlock &block : blocks) {
    length =
        combineBlocks(holder, length, blockLength(*block.graph->block, target));
    bound = combineBlocks(holder, bound, block.lengthBound);
    if (block.graph->problem.objective != Objective::LateWork)
      continue;
    hasDue = true;
    lateWork += block.lateWork();
    proved &= block.lateWork() == block.lateWorkBound;
  }
  if (hasDue)
    setNumber(holder, attr::lateWork, lateWork);
  setNumber(holder, attr::length, length);
  setNumber(holder, attr::bound, bound);
  setString(
      holder, attr::status,
      toString(proved && bound == length ? Status::Optimal : Status::Feasible));
}

/// The schedule of the route's block, after all of the effort.
static SolvedBlock finish(const BlockProber &prober, const Route &route) {
  if (route.block && (route.block->isProved() || route.block->hadAllEffort))
    return *route.block;
  SolvedBlock block = prober.solve(route.stretches);
  auto valueOf = [](const SolvedBlock &solved) {
    return std::tuple(solved.lateWork(), solved.result.schedule->interval,
                      makespan(solved.graph->problem, *solved.result.schedule));
  };
  if (route.block &&
      (!block.result.schedule || valueOf(*route.block) < valueOf(block)))
    return *route.block;
  return block;
}

LogicalResult FunctionWriter::fail(SolvedBlock block) {
  outcome.blocks.push_back(std::move(block));
  return isQuiet ? failure()
                 : reportFailure(outcome.blocks.back(), context.solver.options);
}

LogicalResult FunctionWriter::writeNested(const BlockProber &block,
                                          const Route *route) {
  for (Operation &nested : *block.graph.block)
    if (nested.getNumRegions() > 0 &&
        failed(write(&nested, route ? route->picks.lookup(&nested) : 0)))
      return failure();
  if (!isQuiet)
    warnOfPauses(block.graph, target);
  return success();
}

LogicalResult FunctionWriter::writeFailure(Operation *holder,
                                           const HolderPlan &plan) {
  for (const BlockProber &block : plan.blocks)
    if (failed(writeNested(block, nullptr)))
      return failure();
  const RouteFailure &found = plan.failure;
  if (!found.block) {
    // The fault lies within a block that has no graph yet.
    for (Region &region : holder->getRegions())
      for (Operation &nested : region.getOps())
        if (nested.getNumRegions() > 0 && !nested.hasAttr(attr::length) &&
            failed(write(&nested, 0)))
          return failure();
    return failure();
  }
  SolvedBlock block = *found.block;
  // A probe may lack the stretches before it, and the time to make its conflict
  // small.
  if (block.isInfeasible && !isQuiet)
    for (const BlockProber &prober : plan.blocks)
      if (prober.graph.block == block.graph->block &&
          !block.graph->isPipelined())
        block = prober.solve(found.stretches);
  if (block.result.schedule || (found.isDoubtful && block.isInfeasible))
    block = {block.graph, block.region};
  return fail(std::move(block));
}

LogicalResult FunctionWriter::write(Operation *holder, unsigned variant) {
  const HolderPlan &plan = *planner.planOf(holder);
  if (!plan.warning.empty() && !isQuiet)
    emitWarning(holder->getLoc(), plan.warning);
  if (plan.variants.empty())
    return writeFailure(holder, plan);
  const Variant &chosen = plan.variants[variant];
  std::vector<SolvedBlock> blocks;
  for (auto [index, route] : enumerate(chosen.routes)) {
    const BlockProber &prober =
        chosen.isPipelined ? *plan.pipeline : plan.blocks[index];
    if (!chosen.isPipelined && failed(writeNested(prober, route.get())))
      return failure();
    blocks.push_back(finish(prober, *route));
    if (!blocks.back().result.schedule)
      return fail(std::move(blocks.back()));
  }
  for (auto [block, route] : zip_equal(blocks, chosen.routes)) {
    annotate(block, target);
    annotatePrefetches(route->prefetches, target);
    overlapLoops(*block.graph->block, target, planner.memories);
  }
  summarize(holder, blocks);
  if (isMarked(holder, attr::flatten))
    flatten(holder, target, planner.memories, counter, !isQuiet);
  if (std::optional<Time> cycles = counter.cyclesOf(holder))
    setNumber(holder, attr::cycles, *cycles);
  llvm::move(blocks, std::back_inserter(outcome.blocks));
  return isQuiet ? success() : counter.checkInterval(holder);
}

/// On a target with one region, the unit's name is enough.
static void writeLoaded(Operation *function, const RegionContract &contract,
                        const Target &target) {
  MLIRContext *context = function->getContext();
  NamedAttrList units;
  for (auto [region, effect] : enumerate(contract))
    if (!effect.entry.empty())
      units.set(target.regionName(region),
                StringAttr::get(context, effect.entry));
  if (!units.empty())
    function->setDiscardableAttr(
        attr::loaded, contract.size() == 1 ? units.begin()->getValue()
                                           : units.getDictionary(context));
}

LogicalResult takt::writePlan(const FunctionPlanner &planner, unsigned variant,
                              const ModuleContext &context,
                              FunctionOutcome &outcome) {
  Operation *root = planner.root;
  if (planner.isBroken ||
      failed(FunctionWriter(planner, context, outcome).write(root, variant)))
    return failure();
  if (isa<func::FuncOp>(root))
    writeLoaded(root, planner.planOf(root)->variants[variant].contract,
                context.target);
  return success();
}
