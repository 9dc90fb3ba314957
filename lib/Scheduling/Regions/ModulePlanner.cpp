//===- ModulePlanner.cpp - Picks a variant for each function --------------===//

#include "Scheduling/Regions/ModulePlanner.h"

#include "Dialect/Attributes.h"
#include "Scheduling/Regions/CompleteVariant.h"

#include <set>

using namespace mlir;
using namespace takt;

/// How often functions may be planned again just to compare the variants of a
/// callee. This keeps a module with many calls linear.
static constexpr int64_t mostReplans = 64;
/// The variants that are compared for one callee.
static constexpr size_t mostCompared = 16;

/// Tells the callers of the planned function what it offers.
static void publish(const VariantPlanner &planner, FunctionOutcome &outcome) {
  outcome.choices = planner.planOf(planner.root)->choices;
  outcome.units = planner.planOf(planner.root)->units;
}

ModulePlanner::ModulePlanner(ModuleContext &context)
    : context(context), replansLeft(mostReplans) {
  SetVector<StringRef, SmallVector<StringRef>> units;
  for (const std::vector<func::FuncOp> &wave : context.calls.waves)
    for (func::FuncOp function : wave) {
      entries[function].rank = order.size();
      if (isStream(function))
        continue;
      order.push_back(function);
      isConstrained |= hasConstraints(function);
      function.walk([&](Operation *op) {
        if (func::FuncOp callee = context.calls.calleeOf(op))
          entries.at(callee).callers.push_back(function);
        if (auto issue = dyn_cast<IssueOp>(op);
            issue && !context.target.regionsOf(issue.getUnit()).empty())
          units.insert(issue.getUnit());
      });
    }
  context.unitsOfModule = units.takeVector();
}

LogicalResult ModulePlanner::plan(Operation *function) {
  Entry &entry = entries.at(function);
  bool isCalled = !entry.callers.empty();
  if (!entry.planner)
    entry.planner.emplace(
        function, context.memories.at(function), context,
        PlanOptions{.pipelineByDefault = context.pipelineByDefault,
                    .isOutermost = !isCalled,
                    .isConstrained = isConstrained &&
                                     (isCalled || hasConstraints(function))});
  entry.hasFailed = failed(entry.planner->plan());
  if (!entry.hasFailed)
    publish(*entry.planner, context.outcomes.find(function)->second);
  return failure(entry.hasFailed);
}

/// The cost of all that runs `callee`; nothing if some of it has no schedule.
std::optional<RunCost> ModulePlanner::replanCallers(Operation *callee) {
  std::set<size_t> pending;
  RunCost total;
  for (Operation *function = callee;;) {
    const Entry &entry = entries.at(function);
    for (Operation *caller : entry.callers)
      pending.insert(entries.at(caller).rank);
    if (entry.callers.empty()) {
      RunCost cost = context.outcomes.at(function).choices.front().cost;
      total = {total.lateWork + cost.lateWork, total.cycles + cost.cycles};
    }
    if (pending.empty())
      return total;
    function = order[pending.extract(pending.begin()).value()];
    entries.at(function).isStale = true;
    if (--replansLeft < 0 || failed(plan(function)))
      return std::nullopt;
  }
}

void ModulePlanner::pin(Operation *callee) {
  std::vector<Choice> &choices = context.outcomes.find(callee)->second.choices;
  std::vector<Choice> all = choices;
  const Choice *best = &all.front();
  std::optional<RunCost> least;
  for (const Choice &choice :
       ArrayRef(all).take_front(isConstrained ? all.size() : mostCompared)) {
    choices = {choice};
    if (std::optional<RunCost> cost = replanCallers(callee);
        cost && (!least || cost < least)) {
      least = cost;
      best = &choice;
    }
  }
  choices = {*best};
}

void ModulePlanner::pinCallees() {
  for (Operation *function : order) {
    Entry &entry = entries.at(function);
    if (entry.isStale && failed(plan(function)))
      return;
    bool pins = entry.callers.size() > 1 &&
                context.outcomes.at(function).choices.size() > 1;
    if (pins)
      pin(function);
    for (Operation *caller : entry.callers)
      entries.at(caller).isStale |= pins || entry.isStale;
  }
}

void ModulePlanner::chooseVariants() {
  if (succeeded(forEachWave(context.calls,
                            [&](Operation *one) { return plan(one); })))
    pinCallees();
  if (llvm::any_of(order,
                   [&](Operation *one) { return entries.at(one).hasFailed; }))
    return;
  for (Operation *function : llvm::reverse(order)) {
    const Entry &entry = entries.at(function);
    entry.planner->forEachCall(
        function, entry.variant, [&](Operation *call, unsigned variant) {
          if (func::FuncOp callee = context.calls.calleeOf(call))
            entries.at(callee).variant = variant;
        });
  }
}

LogicalResult ModulePlanner::complete(SchedulePlan &whole) {
  const Entry &entry = entries.at(whole.root);
  if (!entry.hasFailed) {
    const Variant &chosen =
        entry.planner->planOf(whole.root)->variants[entry.variant];
    context.outcomes.find(whole.root)->second.choices = {
        {chosen.contract, chosen.cost, entry.variant}};
  }
  return completeVariant(*entry.planner, entry.variant, context, whole);
}

LogicalResult takt::planAloneWithRegions(SchedulePlan &plan,
                                         const Memories &memories,
                                         ModuleContext &context, bool isTrial) {
  VariantPlanner planner(plan.root, memories, context,
                         {.pipelineByDefault = context.pipelineByDefault,
                          .isConstrained = hasConstraints(plan.root),
                          .isTrial = isTrial});
  if (succeeded(planner.plan()) && !isTrial) {
    FunctionOutcome &outcome = context.outcomes.find(plan.root)->second;
    publish(planner, outcome);
    outcome.choices.resize(1);
  }
  return completeVariant(planner, 0, context, plan);
}
