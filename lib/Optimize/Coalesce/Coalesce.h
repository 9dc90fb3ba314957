//===- Coalesce.h - Makes one loop of an irregular nest ---------*- C++ -*-===//

#ifndef TAKT_LIB_OPTIMIZE_COALESCE_COALESCE_H
#define TAKT_LIB_OPTIMIZE_COALESCE_COALESCE_H

#include "Optimize/RewriteJob.h"

namespace takt {

/// For `--takt-rewrite`.
llvm::ArrayRef<NamedRewrite> coalesceRewrites();

} // namespace takt

#endif // TAKT_LIB_OPTIMIZE_COALESCE_COALESCE_H
