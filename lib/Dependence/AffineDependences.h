//===- AffineDependences.h - Asks MLIR's affine analysis --------*- C++ -*-===//

#ifndef TAKT_LIB_DEPENDENCE_AFFINEDEPENDENCES_H
#define TAKT_LIB_DEPENDENCE_AFFINEDEPENDENCES_H

#include "mlir/IR/Operation.h"

namespace takt {

/// Knows loop bounds and conditions, which linear forms do not, but is slow. So
/// it takes a limited number of questions, and after that says "may meet".
class AffineDependences {
public:
  /// Whether `first` and the later `second` differ within every iteration.
  bool areApart(mlir::Operation *first, mlir::Operation *second);

  /// As `Subscripts::leastDistance`, for accesses in the innermost `loop`.
  std::optional<int64_t> leastDistance(mlir::Operation *loop,
                                       mlir::Operation *earlier,
                                       mlir::Operation *later);

private:
  bool canAsk(mlir::Operation *first, mlir::Operation *second);

  unsigned questionsLeft = 1000;
};

} // namespace takt

#endif // TAKT_LIB_DEPENDENCE_AFFINEDEPENDENCES_H
