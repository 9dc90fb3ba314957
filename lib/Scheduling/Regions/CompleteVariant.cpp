//===- CompleteVariant.cpp - From a variant to a whole plan ---------------===//

#include "Scheduling/Regions/CompleteVariant.h"

#include "Scheduling/PlanBuilder.h"

using namespace mlir;
using namespace takt;

namespace {
/// Follows the picks of a variant inwards, and hands each block to a builder.
class VariantWalker {
public:
  VariantWalker(const VariantPlanner &planner, PlanBuilder &builder)
      : planner(planner), builder(builder) {}

  LogicalResult visit(Operation *holder, unsigned variant);

private:
  LogicalResult visitNested(const BlockProber &block, const Route *route);
  LogicalResult findFailure(Operation *holder, const HolderPlan &plan);

  const VariantPlanner &planner;
  PlanBuilder &builder;
};
} // namespace

/// The schedule of the route's block, after all of the effort.
static SolvedBlock solveFully(const BlockProber &prober, const Route &route) {
  if (route.block && (route.block->isProved() || route.block->hadAllEffort))
    return *route.block;
  SolvedBlock block = prober.solve(route.segments);
  auto valueOf = [](const SolvedBlock &solved) {
    return std::tuple(solved.lateWork(), solved.result.schedule->interval,
                      makespan(solved.graph->problem, *solved.result.schedule));
  };
  if (route.block &&
      (!block.result.schedule || valueOf(*route.block) < valueOf(block)))
    return *route.block;
  return block;
}

LogicalResult VariantWalker::visitNested(const BlockProber &block,
                                         const Route *route) {
  for (Operation &nested : *block.graph.block)
    if (nested.getNumRegions() > 0 &&
        failed(visit(&nested, route ? route->picks.lookup(&nested) : 0)))
      return failure();
  builder.warnOfPauses(block.graph);
  return success();
}

LogicalResult VariantWalker::findFailure(Operation *holder,
                                         const HolderPlan &plan) {
  for (const BlockProber &block : plan.blocks)
    if (failed(visitNested(block, nullptr)))
      return failure();
  const RouteFailure &found = plan.failure;
  if (!found.block) {
    // The fault lies within a block that has no graph yet.
    for (Region &region : holder->getRegions())
      for (Operation &nested : region.getOps())
        if (nested.getNumRegions() > 0 &&
            !builder.plan.schedule.bodyOf(&nested).length &&
            failed(visit(&nested, 0)))
          return failure();
    return failure();
  }
  SolvedBlock block = *found.block;
  // A probe may lack the segments before it, and the time to make its conflict
  // small.
  if (block.isInfeasible && !builder.options.isQuiet)
    for (const BlockProber &prober : plan.blocks)
      if (prober.graph.block == block.graph->block &&
          !block.graph->isPipelined())
        block = prober.solve(found.segments);
  if (block.result.schedule || (found.isInconclusive && block.isInfeasible))
    block = {block.graph, block.region};
  return builder.fail(std::move(block));
}

LogicalResult VariantWalker::visit(Operation *holder, unsigned variant) {
  const HolderPlan &plan = *planner.planOf(holder);
  builder.warn(holder, plan.warning);
  if (plan.variants.empty())
    return findFailure(holder, plan);
  const Variant &chosen = plan.variants[variant];
  std::vector<SolvedBlock> blocks;
  for (auto [index, route] : enumerate(chosen.routes)) {
    const BlockProber &prober =
        chosen.isPipelined ? *plan.pipeline : plan.blocks[index];
    if ((!chosen.isPipelined && failed(visitNested(prober, route.get()))) ||
        failed(builder.addBlock(solveFully(prober, *route), blocks)))
      return failure();
    placePrefetches(route->prefetches, prober.target, builder.plan.schedule);
  }
  return builder.finish(holder, std::move(blocks));
}

static LogicalResult buildVariant(const VariantPlanner &planner,
                                  unsigned variant,
                                  const ModuleContext &context,
                                  SchedulePlan &plan) {
  PlanBuilder builder(plan, planner.memories, context,
                      {.isTrial = planner.options.isTrial,
                       .isQuiet = planner.options.isAlternative});
  if (planner.isBroken ||
      failed(VariantWalker(planner, builder).visit(plan.root, variant)))
    return failure();
  if (!isa<func::FuncOp>(plan.root))
    return success();
  const RegionContract &contract =
      planner.planOf(plan.root)->variants[variant].contract;
  for (auto [region, effect] : enumerate(contract))
    if (!effect.entry.empty())
      plan.schedule.planBody(plan.root).loaded.emplace_back(
          contract.size() == 1 ? StringRef()
                               : context.target.regionName(region),
          effect.entry);
  return success();
}

/// The planner goes by averages, and its search has limits. So where pipelines
/// may not pay, the plan without them is worth counting too.
static bool isWorthTryingWithoutPipelines(const VariantPlanner &planner) {
  // That plan reports nothing, and so could not say that it misses such a
  // limit.
  auto findLimit = [](Operation *op) {
    return WalkResult(
        success(!op->hasAttr(attr::maxII) && !op->hasAttr(attr::minII)));
  };
  // Callers count on the variant that they have picked.
  return planner.mayBeFasterSequential && !planner.options.isTrial &&
         !planner.memories.isCalled &&
         !planner.root->walk(findLimit).wasInterrupted();
}

static std::optional<SchedulePlan>
planWithoutPipelines(const VariantPlanner &pipelined, ModuleContext &context) {
  // A plan that seems so many times slower is not worth a solver's effort.
  constexpr double hopeless = 4;
  SchedulePlan plan = {pipelined.root};
  PlanOptions options = pipelined.options;
  options.pipelineByDefault = false;
  options.isAlternative = true;
  VariantPlanner sequential(plan.root, pipelined.memories, context, options);
  auto cyclesOf = [&](const VariantPlanner &planner) {
    return planner.planOf(plan.root)->variants.front().cost.cycles;
  };
  if (failed(sequential.plan()) ||
      cyclesOf(sequential) > hopeless * cyclesOf(pipelined) ||
      failed(buildVariant(sequential, 0, context, plan)))
    return std::nullopt;
  return plan;
}

LogicalResult takt::completeVariant(const VariantPlanner &planner,
                                    unsigned variant, ModuleContext &context,
                                    SchedulePlan &plan) {
  if (failed(buildVariant(planner, variant, context, plan)))
    return failure();
  if (!isWorthTryingWithoutPipelines(planner))
    return success();
  AssumedSizes sizes(context.target);
  auto costOf = [&](const SchedulePlan &priced) {
    return RunCost{priced.lateWork(),
                   priced.estimate(context, sizes).value_or(0)};
  };
  if (std::optional<SchedulePlan> sequential =
          planWithoutPipelines(planner, context);
      sequential && costOf(*sequential) < costOf(plan))
    plan = std::move(*sequential);
  return success();
}
