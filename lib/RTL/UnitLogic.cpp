//===- UnitLogic.cpp - What a unit computes, before its stages ------------===//

#include "RTL/UnitLogic.h"

#include "Evaluate/Evaluate.h"

using namespace mlir;
using namespace takt;
using namespace takt::rtl;

namespace {
/// Kinds of a unit that one datapath computes.
struct KindGroup {
  Operation *first;
  /// Empty for a model.
  rtl::Logic logic;
  /// Whether `op` names one of them, and if so its mode.
  Net isChosen, mode;
};
} // namespace

static bool canJoin(const KindGroup &group, Operation *op,
                    const SharedLogic &logic) {
  const auto *other = group.logic.target<SharedLogic>();
  return other && other->family == logic.family &&
         op->getOperandTypes() == group.first->getOperandTypes() &&
         op->getResultTypes() == group.first->getResultTypes();
}

static std::vector<KindGroup> groupKinds(const Unit &unit, const Target &target,
                                         Module &module) {
  std::vector<KindGroup> groups;
  for (auto [code, op] : llvm::enumerate(unit.kinds)) {
    Net isChosen =
        unit.kinds.size() == 1
            ? yes
            : eq(module.signal("op", bitsFor(unit.kinds.size() - 1)), code);
    rtl::Logic logic = logicOf(op, target);
    const auto *shared = logic.target<SharedLogic>();
    auto group = llvm::find_if(groups, [&](const KindGroup &other) {
      return shared && canJoin(other, op, *shared);
    });
    if (group == groups.end()) {
      groups.push_back({op, logic, isChosen, shared ? shared->mode : Net()});
      continue;
    }
    group->isChosen = group->isChosen | isChosen;
    group->mode = mux(isChosen, shared->mode, group->mode);
  }
  return groups;
}

static Results computeGroup(const KindGroup &group, const Unit &unit,
                            operators::Datapath &datapath) {
  SmallVector<Net> operands;
  for (auto [number, type] : enumerate(group.first->getOperandTypes()))
    operands.push_back(
        datapath.module
            .signal(formatted("a{0}", number), unit.operandBits[number])
            .low(bitWidthOf(type)));
  if (const auto *shared = group.logic.target<SharedLogic>())
    return shared->build(operands, group.mode.named("mode"), datapath);
  return group.logic ? group.logic(operands, datapath)
                     : floatModelOf(group.first, operands, datapath.module);
}

SmallVector<Net> rtl::computeKinds(const Unit &unit, const Target &target,
                                   Module &module) {
  operators::Datapath datapath(module);
  SmallVector<Net> chosen(unit.resultBits.size());
  for (const KindGroup &group : groupKinds(unit, target, module)) {
    Results results = computeGroup(group, unit, datapath);
    for (auto [result, choice, width] : zip(results, chosen, unit.resultBits)) {
      Net wide = module.wire(meaningName(group.first), result).zext(width);
      choice = choice.isEmpty() ? wide : mux(group.isChosen, wide, choice);
    }
  }
  return chosen;
}
