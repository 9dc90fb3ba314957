//===- Recover.cpp - Finds the plain loops in those of C ------------------===//

#include "Optimize/Recover/Recover.h"

using namespace mlir;
using namespace takt;

ArrayRef<NamedRewrite> takt::recoverRewrites() { return {}; }
