//===- Windows.h - Keeps rows of images in line buffers ---------*- C++ -*-===//

#ifndef TAKT_LIB_OPTIMIZE_WINDOWS_WINDOWS_H
#define TAKT_LIB_OPTIMIZE_WINDOWS_WINDOWS_H

#include "Optimize/RewriteJob.h"

namespace takt {

/// For `--takt-rewrite`.
llvm::ArrayRef<NamedRewrite> windowRewrites();

} // namespace takt

#endif // TAKT_LIB_OPTIMIZE_WINDOWS_WINDOWS_H
