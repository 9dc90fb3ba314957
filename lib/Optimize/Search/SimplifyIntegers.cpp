//===- SimplifyIntegers.cpp - Decides which arithmetic to change ----------===//

#include "Optimize/Search/Strategies.h"

using namespace mlir;
using namespace takt;

void takt::simplifyIntegers(func::FuncOp, SearchContext &, Notes &) {}

void takt::shortenRecurrences(func::FuncOp, SearchContext &, Notes &) {}
