//===- Fusion.cpp - Joins producers and their consumers -------------------===//

#include "Optimize/Fusion/Fusion.h"

using namespace mlir;
using namespace takt;

ArrayRef<NamedRewrite> takt::fusionRewrites() { return {}; }
