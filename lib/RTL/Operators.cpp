//===- Operators.cpp - The logic of scalar operations ---------------------===//

#include "RTL/Operators.h"

using namespace mlir;
using namespace takt;
using namespace takt::rtl;

rtl::Logic rtl::logicOf(Operation *op, const Target &target) {
  if (rtl::Logic logic = floatLogicOf(op))
    return logic;
  return integerLogicOf(op);
}
