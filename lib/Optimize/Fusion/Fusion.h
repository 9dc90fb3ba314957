//===- Fusion.h - Joins producers and their consumers -----------*- C++ -*-===//

#ifndef TAKT_LIB_OPTIMIZE_FUSION_FUSION_H
#define TAKT_LIB_OPTIMIZE_FUSION_FUSION_H

#include "Optimize/RewriteJob.h"

namespace takt {

enum class FusionKind : uint8_t {
  /// Two nests share all outer loops, which are parallel, and at most one has a
  /// loop within those.
  Parallel,
  /// The same, but a loop carries a dependence, or the consumer runs behind.
  Sequential,
  /// Each keeps loops of its own, and the arrays between them shrink.
  Outer,
  /// The same nests in another order.
  Order
};

/// Two ways to do the same. Each can be copied to the place of its first nest.
struct FusionOffer {
  FusionKind kind;
  llvm::ArrayRef<mlir::Operation *> before, after;
};

struct FusionPolicy {
  /// Whether to take an offer. It must leave the IR as it was.
  llvm::function_ref<bool(const FusionOffer &)> accepts;
  /// Nests share only their outer loops if more bytes than this lie between.
  int64_t largestArray = 0;
};

/// Forwards and fuses the producers in `function`, and readies what remains for
/// overlap. Its local arrays take no more bytes afterwards.
void fuseNests(mlir::func::FuncOp function, const Memories &analyzed,
               const Target &target, const FusionPolicy &policy, Notes &notes);

/// For `--takt-rewrite`.
llvm::ArrayRef<NamedRewrite> fusionRewrites();

} // namespace takt

#endif // TAKT_LIB_OPTIMIZE_FUSION_FUSION_H
