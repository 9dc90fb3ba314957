//===- CoalesceLoops.cpp - Decides which nests to coalesce ----------------===//

#include "Optimize/Search/Strategies.h"

using namespace mlir;
using namespace takt;

void takt::coalesceLoops(func::FuncOp, SearchContext &, Notes &) {}
