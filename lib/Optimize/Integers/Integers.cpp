//===- Integers.cpp - Makes integer arithmetic cheaper --------------------===//

#include "Optimize/Integers/Integers.h"

using namespace mlir;
using namespace takt;

ArrayRef<NamedRewrite> takt::integerRewrites() { return {}; }
