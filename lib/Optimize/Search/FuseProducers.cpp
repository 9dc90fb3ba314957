//===- FuseProducers.cpp - Decides which producers to fuse ----------------===//

#include "Optimize/Search/Strategies.h"

using namespace mlir;
using namespace takt;

void takt::fuseProducers(func::FuncOp, SearchContext &, Notes &) {}
