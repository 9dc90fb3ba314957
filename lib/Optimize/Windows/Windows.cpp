//===- Windows.cpp - Keeps rows of images in line buffers -----------------===//

#include "Optimize/Windows/Windows.h"

using namespace mlir;
using namespace takt;

ArrayRef<NamedRewrite> takt::windowRewrites() { return {}; }
