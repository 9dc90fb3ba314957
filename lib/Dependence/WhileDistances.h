//===- WhileDistances.h - Dependences in a while loop -----------*- C++ -*-===//

#ifndef TAKT_LIB_DEPENDENCE_WHILEDISTANCES_H
#define TAKT_LIB_DEPENDENCE_WHILEDISTANCES_H

#include "mlir/IR/Operation.h"

namespace takt {

/// At least how many iterations after `earlier` the access `later` can touch
/// the same place. Both lie in the `while` loop whose first block is `test`,
/// and their memref gives each element a place of its own. Such a loop has no
/// counter, so this looks for carried values that advance by a constant.
int64_t leastDistanceInWhile(mlir::Block &test, mlir::Operation *earlier,
                             mlir::Operation *later);

} // namespace takt

#endif // TAKT_LIB_DEPENDENCE_WHILEDISTANCES_H
