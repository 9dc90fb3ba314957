//===- RecoverLoops.cpp - Decides which loops to recover ------------------===//

#include "Optimize/Search/Strategies.h"

using namespace mlir;
using namespace takt;

void takt::recoverLoops(func::FuncOp, SearchContext &, Notes &) {}
