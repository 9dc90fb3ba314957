//===- Operators.cpp - The logic of scalar operations ---------------------===//

#include "RTL/Operators.h"

using namespace mlir;
using namespace takt;
using namespace takt::rtl;

rtl::Logic rtl::logicOf(Operation *op, const Target &target) {
  return integerLogicOf(op);
}
