//===- Lanes.h - Groups of accesses that never meet -------------*- C++ -*-===//
//
// Unrolling leaves many accesses such as `a[8 * i + 3]`, whose subscripts keep
// their remainders whatever the counters are. Those with equal remainders form
// a *lane*. Only pairs within a lane need a dependence test.
//
//===----------------------------------------------------------------------===//

#ifndef TAKT_LIB_DEPENDENCE_LANES_H
#define TAKT_LIB_DEPENDENCE_LANES_H

#include "Dependence/Memories.h"

namespace takt {

/// The positions in `accesses` of the members of each lane, in ascending order.
/// Within one run of `scope`, which holds them all, no two lanes touch one
/// place. In doubt there is one lane, as there is if one of the operations is
/// neither a load nor a store.
std::vector<llvm::SmallVector<unsigned>>
findLanes(llvm::ArrayRef<mlir::Operation *> accesses, mlir::Operation *scope,
          const Memories &memories);

} // namespace takt

#endif // TAKT_LIB_DEPENDENCE_LANES_H
