//===- CostModel.cpp - Prices code by scheduling it -----------------------===//

#include "Optimize/Search/CostModel.h"

#include "Dialect/Attributes.h"
#include "Dialect/Nests.h"
#include "Model/Arithmetic.h"
#include "Optimize/IndexUnits.h"
#include "Optimize/Wide/Partitions.h"

#include "mlir/Dialect/Arith/IR/Arith.h"
#include "mlir/Dialect/SCF/IR/SCF.h"
#include "mlir/IR/IRMapping.h"

using namespace mlir;
using namespace takt;

/// Most bodies are proved within a millisecond, and a trial gets no more than a
/// small part of what the real run may spend.
static SolveOptions forTrials(SolveOptions options) {
  constexpr int64_t share = 25, mostEffort = 20;
  int64_t effort = options.effort.value_or(share * mostEffort);
  options.effort = std::min(ceilDiv(effort, share), mostEffort);
  return options;
}

static bool holdsCall(Region &region) {
  return region.walk([](func::CallOp) { return WalkResult::interrupt(); })
      .wasInterrupted();
}

CostModel::CostModel(ModuleOp module, LoweredModule &lowered,
                     const SolveOptions &limits, bool pipelineByDefault)
    : target(lowered.target), module(module), lowered(lowered),
      quickSolver(forTrials(limits)), fullSolver(limits),
      trials{target, lowered.calls, lowered.memories, quickSolver,
             pipelineByDefault} {
  for (func::FuncOp function : lowered.calls.functions)
    trials.outcomes.try_emplace(function);
}

double CostModel::estimate(Operation *op, const Sizes &sizes) const {
  return CycleCounter(target, lowered.calls)
      .estimate(op, [&](Value value) { return sizes.assume(value); })
      .value_or(endless);
}

/// The operand with which a branch on data takes a side without a call.
static std::optional<int64_t> choiceWithoutCall(Operation *branch) {
  if (auto test = dyn_cast<scf::IfOp>(branch))
    for (Region &side : test->getRegions())
      if (!holdsCall(side))
        return &side == &test.getThenRegion();
  auto table = dyn_cast<scf::IndexSwitchOp>(branch);
  if (!table)
    return std::nullopt;
  for (auto [value, side] : zip_equal(table.getCases(), table.getCaseRegions()))
    if (!holdsCall(side))
      return value;
  int64_t unlisted = 0;
  while (is_contained(table.getCases(), unlisted))
    ++unlisted;
  return holdsCall(table.getDefaultRegion()) ? std::nullopt
                                             : std::optional(unlisted);
}

/// The counter follows a constant condition, so the branches get one meanwhile.
double CostModel::estimateWithoutCalls(func::FuncOp function,
                                       const Sizes &sizes,
                                       double withCalls) const {
  llvm::MapVector<Operation *, Value> conditions;
  function.walk([&](func::CallOp call) {
    for (Operation *branch : branchesInLoopAround(call))
      if (std::optional<int64_t> choice = choiceWithoutCall(branch);
          choice && conditions.insert({branch, branch->getOperand(0)}).second) {
        OpBuilder builder(branch);
        branch->setOperand(0, arith::ConstantOp::create(
                                  builder, branch->getLoc(),
                                  builder.getIntegerAttr(
                                      conditions[branch].getType(), *choice)));
      }
  });
  double cycles = conditions.empty() ? withCalls : estimate(function, sizes);
  for (auto [branch, condition] : conditions) {
    Operation *constant = branch->getOperand(0).getDefiningOp();
    branch->setOperand(0, condition);
    constant->erase();
  }
  return cycles;
}

Cost CostModel::price(func::FuncOp function, Effort effort) {
  eraseSchedule(function);
  bool hasUnits = succeeded(issueIndexArithmetic(function, target));
  lowered.memories[function] = memoriesOf(function).refreshed(function);
  ModuleContext context = {target,
                           lowered.calls,
                           lowered.memories,
                           effort == Effort::Full ? fullSolver : quickSolver,
                           trials.pipelineByDefault,
                           std::move(trials.outcomes)};
  context.outcomes[function] = {};
  Cost cost;
  if (FailureOr<SchedulePlan> plan = hasUnits ? planFunction(function, context)
                                              : FailureOr<SchedulePlan>();
      succeeded(plan)) {
    // Its callers are priced by what it stores.
    plan->schedule.write();
    Sizes sizes(function);
    cost.cycles = estimate(function, sizes);
    cost.isExact = plan->schedule.bodyOf(function).cycles.has_value();
    cost.cyclesIfCallsAreRare =
        estimateWithoutCalls(function, sizes, cost.cycles);
    cost.isProved = plan->isProved();
    cost.lateWork = plan->lateWork();
  }
  trials.outcomes = std::move(context.outcomes);
  return cost;
}

std::vector<double> CostModel::cyclesOf(const Draft &draft,
                                        ArrayRef<Sizes> sizes) {
  // What is not proved at once costs the real run its whole effort.
  constexpr double unprovedPenalty = 1.1;
  auto function = draft.holder()->getParentOfType<func::FuncOp>();
  std::vector<double> cycles(sizes.size(), endless);
  // The draft keeps its affine maps, which later rewrites need.
  Operation *holder = draft.holder();
  OwningOpRef<Operation *> copy;
  if (needsIndexUnits(holder, target)) {
    holder = OpBuilder(holder).clone(*holder);
    copy = holder;
    if (failed(issueIndexArithmetic(holder, target)))
      return cycles;
  }
  FailureOr<SchedulePlan> plan =
      planOperation(holder, memoriesOf(function).refreshed(function), trials);
  if (failed(plan))
    return cycles;
  // A wide body is seldom proved, whichever form it has.
  double penalty = plan->isProved() || isWidened(holder) ? 1 : unprovedPenalty;
  for (auto [size, found] : llvm::zip_equal(sizes, cycles))
    found =
        plan->estimate(trials, [&](Value value) { return size.assume(value); })
            .value_or(endless) *
        penalty;
  return cycles;
}

Form CostModel::save(func::FuncOp function, const Cost &cost) const {
  return {function.clone(), cost, trials.outcomes.at(function)};
}

void CostModel::install(func::FuncOp function, const Form &form) {
  func::FuncOp copy = *form.function;
  Region &body = function.getBody();
  bool hasCalls = holdsCall(body) || holdsCall(copy.getBody());
  // The arguments stay: what the callers pass is known by their addresses.
  body.front().clear();
  IRMapping mapping;
  mapping.map(copy.getArguments(), body.getArguments());
  auto builder = OpBuilder::atBlockEnd(&body.front());
  for (Operation &op : copy.front())
    builder.clone(op, mapping);
  function->setDiscardableAttrs(copy->getDiscardableAttrDictionary());
  function.getProperties() = copy.getProperties();
  trials.outcomes[function] = form.outcome;
  if (hasCalls)
    reanalyze();
}

void CostModel::reanalyze() {
  lowered.calls = *CallGraph::build(module);
  lowered.memories = Memories::analyze(module, lowered.calls);
}
