//===- Wide.h - Finds the bands of a nest -----------------------*- C++ -*-===//

#ifndef TAKT_LIB_OPTIMIZE_WIDE_WIDE_H
#define TAKT_LIB_OPTIMIZE_WIDE_WIDE_H

#include "Optimize/RewriteJob.h"
#include "Optimize/Wide/Band.h"

namespace takt {

/// The roots of the outermost bands in `block` and in what it holds. Rewriting
/// one may replace the inputs of another, so `Band::at` must look at each in
/// its turn.
llvm::SmallVector<mlir::Operation *> findBands(mlir::Block &block,
                                               const Memories &memories);

/// For `--takt-rewrite`.
llvm::ArrayRef<NamedRewrite> wideRewrites();

} // namespace takt

#endif // TAKT_LIB_OPTIMIZE_WIDE_WIDE_H
