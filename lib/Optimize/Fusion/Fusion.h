//===- Fusion.h - Joins producers and their consumers -----------*- C++ -*-===//

#ifndef TAKT_LIB_OPTIMIZE_FUSION_FUSION_H
#define TAKT_LIB_OPTIMIZE_FUSION_FUSION_H

#include "Optimize/RewriteJob.h"

namespace takt {

/// For `--takt-rewrite`.
llvm::ArrayRef<NamedRewrite> fusionRewrites();

} // namespace takt

#endif // TAKT_LIB_OPTIMIZE_FUSION_FUSION_H
