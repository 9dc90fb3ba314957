//===- Integers.h - Makes integer arithmetic cheaper ------------*- C++ -*-===//

#ifndef TAKT_LIB_OPTIMIZE_INTEGERS_INTEGERS_H
#define TAKT_LIB_OPTIMIZE_INTEGERS_INTEGERS_H

#include "Optimize/RewriteJob.h"

namespace takt {

/// For `--takt-rewrite`.
llvm::ArrayRef<NamedRewrite> integerRewrites();

} // namespace takt

#endif // TAKT_LIB_OPTIMIZE_INTEGERS_INTEGERS_H
