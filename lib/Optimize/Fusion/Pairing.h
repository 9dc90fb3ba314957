//===- Pairing.h - Which loops two nests can share --------------*- C++ -*-===//

#ifndef TAKT_LIB_OPTIMIZE_FUSION_PAIRING_H
#define TAKT_LIB_OPTIMIZE_FUSION_PAIRING_H

#include "Optimize/Fusion/Stages.h"

namespace takt::fusion {

/// Two loops that become one, which counts like `first`.
struct SharedLoop {
  mlir::affine::AffineForOp first, second;
  /// Iteration `i` of `second` runs in iteration `i + shift`.
  int64_t shift = 0;
  /// The two then begin and end together.
  bool coincides = false;
  /// Every dependence between the nests then lies within one iteration.
  bool isInStep = true;
};
using Pairing = llvm::SmallVector<SharedLoop>;

/// The loops that `consumer` can share with `producer` if it follows directly,
/// outermost first. Empty if there is none, or if it reads nothing of that.
Pairing pairLoops(const Stages &stages, const Stage &producer,
                  const Stage &consumer);

} // namespace takt::fusion

#endif // TAKT_LIB_OPTIMIZE_FUSION_PAIRING_H
