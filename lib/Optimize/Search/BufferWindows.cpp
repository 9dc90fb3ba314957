//===- BufferWindows.cpp - Decides where line buffers pay -----------------===//

#include "Optimize/Search/Strategies.h"

using namespace mlir;
using namespace takt;

void takt::bufferWindows(func::FuncOp, SearchContext &, Notes &) {}
