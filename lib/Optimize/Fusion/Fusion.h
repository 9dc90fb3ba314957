//===- Fusion.h - Joins producers and their consumers -----------*- C++ -*-===//

#ifndef TAKT_LIB_OPTIMIZE_FUSION_FUSION_H
#define TAKT_LIB_OPTIMIZE_FUSION_FUSION_H

#include "Optimize/RewriteJob.h"

namespace takt {

enum class FusionKind : uint8_t {
  /// The two share all outer loops, and at most one has a loop within those.
  Whole,
  /// The same, but the consumer runs behind, or in another range.
  Shifted,
  /// Each keeps loops of its own, and the arrays between them shrink.
  Outer
};

/// Two nests that follow each other, and after them the one that they would be.
struct FusionOffer {
  FusionKind kind;
  mlir::Operation *producer, *consumer, *fused;
  /// Of the arrays that only the two use.
  int64_t bytesBetween;
};
/// Whether to take an offer. It must leave the IR as it was.
using FusionJudge = llvm::function_ref<bool(const FusionOffer &)>;

/// Forwards and fuses the producers among the outermost nests of `function`.
/// Its local arrays take no more bytes afterwards.
void fuseNests(mlir::func::FuncOp function, const Memories &analyzed,
               const Target &target, FusionJudge judge, Notes &notes);

/// For `--takt-rewrite`.
llvm::ArrayRef<NamedRewrite> fusionRewrites();

} // namespace takt

#endif // TAKT_LIB_OPTIMIZE_FUSION_FUSION_H
