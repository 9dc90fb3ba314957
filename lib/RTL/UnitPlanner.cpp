//===- UnitPlanner.cpp - Binds operations to instances of units -----------===//

#include "Dialect/Effects.h"
#include "Dialect/ProgramSchedule.h"
#include "Evaluate/Evaluate.h"
#include "RTL/Operators.h"
#include "RTL/Plan.h"
#include "RTL/UserModules.h"

#include <set>

using namespace mlir;
using namespace takt;
using namespace takt::rtl;

namespace {
class UnitPlanner {
public:
  explicit UnitPlanner(Plan &plan) : plan(plan) {}
  void add(Operation *op);
  void makeLinks(Unit &unit);

private:
  using Instance = std::pair<const Unit *, int64_t>;
  std::optional<Unit::Role> roleOf(Operation *op, const Timing &timing);
  int64_t kindOf(Operation *op, Unit &unit);
  void noteFeeders(Operation *op);
  bool reaches(Instance from, Instance to, std::set<Instance> &seen);
  int64_t instanceOfLogic(Operation *op, const Unit &unit);

  Plan &plan;
  std::map<std::pair<std::string, Unit::Role>, Unit *> units;
  /// The shared instances of combinational units that lead to the result of an
  /// operation with no register between, and in which cycle they do.
  DenseMap<Operation *, std::set<std::pair<Time, Instance>>> feeders;
  std::map<Instance, std::set<Instance>> feeds;
  /// Instances beyond those of the schedule are numbered from here.
  int64_t nextSpare = 1'000'000;
};
} // namespace

static unsigned bitsOnLink(Type type) {
  return isa<MemRefType>(type) ? 2 * extentBits : bitWidthOf(type);
}

std::optional<Unit::Role> UnitPlanner::roleOf(Operation *op,
                                              const Timing &timing) {
  if (!all_of(op->getOperandTypes(), bitsOnLink) ||
      !all_of(op->getResultTypes(), bitWidthOf)) {
    plan.refuse(op, "an operand that is no scalar or memref, or a result that "
                    "is no scalar");
    return std::nullopt;
  }
  if (timing.part.empty())
    return Unit::Role::Callee;
  if (plan.target.isProcessor(timing.part))
    return Unit::Role::Processor;
  if (timing.latency > mostStages) {
    plan.refuse(op, formatted("a unit of more than {0} stages", mostStages));
    return std::nullopt;
  }
  if (!userModuleOf(op, plan.target).empty())
    return Unit::Role::Module;
  if (runsOnCore(op) || op->getNumResults() == 0 ||
      !OperationName(meaningName(op), op->getContext()).isRegistered())
    return Unit::Role::Core;
  if (logicOf(op, plan.target) || hasFloatModel(op))
    return Unit::Role::Module;
  plan.refuse(op,
              formatted("'{0}' of type {1}; a core that it calls can do that",
                        meaningName(op), op->getResult(0).getType()));
  return std::nullopt;
}

static bool doSame(Operation *a, Operation *b) {
  auto detailsOf = [](Operation *op) {
    auto issue = dyn_cast<IssueOp>(op);
    return issue ? issue.getDetailsAttr() : Attribute();
  };
  return meaningName(a) == meaningName(b) &&
         calleeNameOf(a) == calleeNameOf(b) && detailsOf(a) == detailsOf(b) &&
         a->getOperandTypes() == b->getOperandTypes() &&
         a->getResultTypes() == b->getResultTypes();
}

int64_t UnitPlanner::kindOf(Operation *op, Unit &unit) {
  auto same = llvm::find_if(unit.kinds,
                            [&](Operation *kind) { return doSame(kind, op); });
  if (same != unit.kinds.end())
    return same - unit.kinds.begin();
  auto widen = [](std::vector<unsigned> &widths, TypeRange types) {
    widths.resize(std::max(widths.size(), types.size()));
    for (auto [width, type] : llvm::zip(widths, types))
      raiseTo(width, bitsOnLink(type));
  };
  widen(unit.operandBits, op->getOperandTypes());
  widen(unit.resultBits, op->getResultTypes());
  unit.kinds.push_back(op);
  return std::ssize(unit.kinds) - 1;
}

void UnitPlanner::noteFeeders(Operation *op) {
  if (feeders.empty())
    return;
  std::set<std::pair<Time, Instance>> all;
  auto merge = [&](ValueRange values) {
    for (Value value : values)
      if (auto found = feeders.find(value.getDefiningOp());
          found != feeders.end())
        all.insert(found->second.begin(), found->second.end());
  };
  merge(op->getOperands());
  for (Operation *branch = op->getParentOp(); isPredicable(branch);
       branch = branch->getParentOp())
    merge(branch->getOperands());
  for (Region &side : op->getRegions())
    if (!side.empty())
      merge(side.front().back().getOperands());
  if (isa<IssueOp>(op))
    std::erase_if(all, [&](const auto &feeder) {
      return feeder.first != OpSchedule::of(op).start;
    });
  if (!all.empty())
    feeders[op] = std::move(all);
}

bool UnitPlanner::reaches(Instance from, Instance to,
                          std::set<Instance> &seen) {
  return from == to || (seen.insert(from).second &&
                        llvm::any_of(feeds[from], [&](Instance next) {
                          return reaches(next, to, seen);
                        }));
}

/// If two shared instances fed each other, in different cycles, their
/// multiplexers would close a loop that no tool can time. On a target with a
/// `mux_delay`, the schedule has seen to that.
int64_t UnitPlanner::instanceOfLogic(Operation *op, const Unit &unit) {
  Instance own = {&unit, OpSchedule::of(op).instance.value_or(0)};
  if (!plan.target.countOf(unit.name))
    return nextSpare++;
  if (plan.target.muxDelay)
    return own.second;
  for (Instance feeder : llvm::make_second_range(feeders[op]))
    if (std::set<Instance> seen; reaches(own, feeder, seen)) {
      plan.design.warnings.push_back(
          {op, "this gets an instance of '" + unit.name +
                   "' to itself, since sharing one would close a combinational "
                   "loop"});
      return nextSpare++;
    }
  for (Instance feeder : llvm::make_second_range(feeders[op]))
    feeds[feeder].insert(own);
  feeders[op] = {{OpSchedule::of(op).start.value_or(0), own}};
  return own.second;
}

void UnitPlanner::add(Operation *op) {
  OpKind kind = classify(op);
  if (kind == OpKind::Free || isPredicable(op))
    return noteFeeders(op);
  if (kind != OpKind::Issue && (kind != OpKind::Call || plan.calleeOf(op)))
    return;
  Timing timing = plan.target.timingOf(op);
  std::optional<Unit::Role> role = roleOf(op, timing);
  if (!role)
    return;
  bool isLogic = timing.latency == 0 && role == Unit::Role::Module;
  if (isLogic)
    noteFeeders(op);
  StringRef module = userModuleOf(op, plan.target);
  if (isLogic && !plan.target.countOf(timing.part) && module.empty() &&
      integerLogicOf(op))
    return;
  std::string name =
      (timing.part.empty() ? calleeNameOf(op) : timing.part).str();
  Unit *&unit = units[{name, *role}];
  if (!unit)
    unit = &plan.design.units.emplace_back(name, *role);
  raiseTo(unit->latency, timing.latency);
  Time feed = std::clamp<Time>(timing.duration, 1, mostStages);
  unit->feed = unit->kinds.empty() ? feed : std::min(unit->feed, feed);
  int64_t instance = isLogic ? instanceOfLogic(op, *unit)
                             : OpSchedule::of(op).instance.value_or(0);
  unit->instances.try_emplace(instance);
  unit->module = module;
  int64_t code = kindOf(op, *unit);
  plan.design.uses[op] = {unit, instance,
                          module.empty() ? code
                                         : codeInUserModule(op, *unit, plan)};
  plan.design.canStall |= role == Unit::Role::Processor;
}

void UnitPlanner::makeLinks(Unit &unit) {
  Link link = {"", {{"valid", 1}}, {}};
  if (!unit.module.empty())
    llvm::append_range(link.requests, selectorsOfUserModule(unit, plan.target));
  else if (unit.kinds.size() > 1)
    link.requests.push_back({"op", bitsFor(unit.kinds.size() - 1)});
  for (auto [number, width] : llvm::enumerate(unit.operandBits))
    link.requests.push_back({formatted("a{0}", number), width});
  for (auto [number, width] : llvm::enumerate(unit.resultBits))
    link.responses.push_back({formatted("y{0}", number), width});
  if (unit.role == Unit::Role::Processor)
    link.requests.push_back({"cycles", bitsFor(unit.latency)});
  if (unit.role == Unit::Role::Callee)
    link.responses.push_back({"answered", 1});
  for (auto &[number, instance] : unit.instances) {
    instance = link;
    instance.name =
        plan.signals.freshStem(unit.role == Unit::Role::Processor
                                   ? unit.name
                                   : formatted("{0}{1}", unit.name, number));
  }
}

void rtl::planUnits(Plan &plan) {
  UnitPlanner planner(plan);
  plan.walk([&](Operation *op) { planner.add(op); });
  for (Unit &unit : plan.design.units)
    planner.makeLinks(unit);
}
