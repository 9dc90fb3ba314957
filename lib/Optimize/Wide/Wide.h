//===- Wide.h - Finds the bands of a nest -----------------------*- C++ -*-===//

#ifndef TAKT_LIB_OPTIMIZE_WIDE_WIDE_H
#define TAKT_LIB_OPTIMIZE_WIDE_WIDE_H

#include "Optimize/RewriteJob.h"
#include "Optimize/Wide/Band.h"

namespace takt {

/// The outermost bands in `block` and in what it holds.
/// `tripsOf` guesses the trip count of a loop.
std::vector<Band>
findBands(mlir::Block &block, const Memories &memories,
          llvm::function_ref<double(mlir::Operation *)> tripsOf);

/// For `--takt-rewrite`.
llvm::ArrayRef<NamedRewrite> wideRewrites();

} // namespace takt

#endif // TAKT_LIB_OPTIMIZE_WIDE_WIDE_H
