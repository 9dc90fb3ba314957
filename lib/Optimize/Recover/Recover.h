//===- Recover.h - Finds the plain loops in those of C ----------*- C++ -*-===//

#ifndef TAKT_LIB_OPTIMIZE_RECOVER_RECOVER_H
#define TAKT_LIB_OPTIMIZE_RECOVER_RECOVER_H

#include "Optimize/RewriteJob.h"

namespace takt {

/// For `--takt-rewrite`.
llvm::ArrayRef<NamedRewrite> recoverRewrites();

} // namespace takt

#endif // TAKT_LIB_OPTIMIZE_RECOVER_RECOVER_H
