//===- Coalesce.cpp - Makes one loop of an irregular nest -----------------===//

#include "Optimize/Coalesce/Coalesce.h"

using namespace mlir;
using namespace takt;

ArrayRef<NamedRewrite> takt::coalesceRewrites() { return {}; }
