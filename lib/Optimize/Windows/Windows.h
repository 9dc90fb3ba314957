//===- Windows.h - Keeps rows of images in line buffers ---------*- C++ -*-===//

#ifndef TAKT_LIB_OPTIMIZE_WINDOWS_WINDOWS_H
#define TAKT_LIB_OPTIMIZE_WINDOWS_WINDOWS_H

#include "Optimize/RewriteJob.h"

namespace takt {

struct Scan;

/// Makes one scan with line buffers of each run of filters in `function`, the
/// longest first, and keeps the drafts that `accept` wants. With 0 `lanes`, it
/// takes as many pixels at once as the units and ports allow.
void scanFilters(mlir::func::FuncOp function, const Memories &analyzed,
                 const Target &target, int64_t lanes, Notes &notes,
                 llvm::function_ref<bool(Draft &, const Scan &)> accept);

/// For `--takt-rewrite`.
llvm::ArrayRef<NamedRewrite> windowRewrites();

} // namespace takt

#endif // TAKT_LIB_OPTIMIZE_WINDOWS_WINDOWS_H
