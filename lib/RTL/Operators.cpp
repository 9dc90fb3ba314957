//===- Operators.cpp - The logic of scalar operations ---------------------===//

#include "RTL/Operators.h"

#include "Evaluate/Evaluate.h"

using namespace mlir;
using namespace takt;
using namespace takt::rtl;

rtl::Logic rtl::logicOf(Operation *op, const Target &target) {
  if (isLogarithmic(op, target.numbers()))
    return logarithmicLogicOf(op);
  if (rtl::Logic logic = floatLogicOf(op))
    return logic;
  return integerLogicOf(op);
}
