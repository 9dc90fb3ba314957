//===- UnitLogic.cpp - What a unit computes, before its stages ------------===//

#include "RTL/UnitLogic.h"

#include "Evaluate/Evaluate.h"
#include "RTL/Operators.h"

using namespace mlir;
using namespace takt;
using namespace takt::rtl;

SmallVector<Net> rtl::computeKinds(const Unit &unit, const Target &target,
                                   Module &module) {
  operators::Datapath datapath(module);
  SmallVector<Net> chosen(unit.resultBits.size());
  for (auto [code, op] : llvm::enumerate(unit.kinds)) {
    if (unit.kinds.size() > 1)
      datapath.selected =
          eq(module.signal("op", bitsFor(unit.kinds.size() - 1)), code);
    SmallVector<Net> operands;
    for (auto [number, type] : enumerate(op->getOperandTypes()))
      operands.push_back(
          module.signal(formatted("a{0}", number), unit.operandBits[number])
              .low(bitWidthOf(type)));
    rtl::Logic logic = logicOf(op, target);
    Results results =
        logic ? logic(operands, datapath) : floatModelOf(op, operands, module);
    for (auto [result, choice, width] : zip(results, chosen, unit.resultBits)) {
      Net wide = module.wire(meaningName(op), result).zext(width);
      choice = choice.isEmpty() ? wide : mux(datapath.selected, wide, choice);
    }
  }
  return chosen;
}
