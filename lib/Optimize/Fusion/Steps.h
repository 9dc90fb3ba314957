//===- Steps.h - The rewrites that fusion is made of ------------*- C++ -*-===//
//
// Each keeps every result the same to the bit, and leaves `Stages` up to date.
//
//===----------------------------------------------------------------------===//

#ifndef TAKT_LIB_OPTIMIZE_FUSION_STEPS_H
#define TAKT_LIB_OPTIMIZE_FUSION_STEPS_H

#include "Optimize/Fusion/Fusion.h"
#include "Optimize/Fusion/Stages.h"

namespace takt::fusion {

/// Removes true assertions, loops of one iteration, reshapes, and loads from
/// constants that have one value.
void tidy(Stages &stages);

/// Where a nest overwrites all of a local array, gives what came before an
/// array of its own, within `spareBytes` in all. Returns whether it did.
bool renameArrays(Stages &stages, int64_t spareBytes);
/// Erases the stores that nothing reads, and the nests and arrays left idle.
void eraseDeadStores(Stages &stages);
/// Gives `nest` a smaller array in place of `array`, without the axes that its
/// outer loops count, and returns that or null. No value may enter or leave the
/// nest through `array`.
mlir::Value shrinkArray(Stages &stages, mlir::Operation *nest,
                        mlir::Value array);

/// Lets `iter_args` carry what a perfect nest accumulates in memory, if another
/// nest could then give the first value or take the last.
void carryReductions(Stages &stages);

/// Replaces loads by what the nests before them stored there: by fills and
/// copies, and with `alsoWork` by any element that is needed only once.
void forwardProducers(Stages &stages, bool alsoWork);

/// Runs producers and consumers in the same loops. It offers either
/// `FusionKind::Parallel`, or if `isDoubtful` the other kinds.
void mergeNests(Stages &stages, const FusionPolicy &policy, bool isDoubtful);

/// Takes allocations, deallocations and scalar work out from between the
/// loops, where they would keep those from overlapping.
void closeGaps(Stages &stages);
/// Puts each nest directly behind the last that it depends on, so that chains
/// of nests become lanes.
void gatherChains(Stages &stages, const FusionPolicy &policy);

} // namespace takt::fusion

#endif // TAKT_LIB_OPTIMIZE_FUSION_STEPS_H
