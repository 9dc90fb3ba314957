//===- AreaModel.h - What a scheduled kernel takes of a chip ----*- C++ -*-===//

#ifndef TAKT_LIB_EXPLORE_AREAMODEL_H
#define TAKT_LIB_EXPLORE_AREAMODEL_H

#include "Dependence/CallGraph.h"
#include "Explore/Explore.h"
#include "Target/Target.h"

#include "llvm/ADT/StringSet.h"

namespace takt {

/// The `area` of a unit, a region or a memory; zero if it has none.
double areaOf(mlir::Operation *part);

/// The names of the units on which a lowered module issues anything.
llvm::StringSet<> unitsIssuedOn(mlir::ModuleOp module);

/// The area of the memories of the arguments and globals, which every device
/// has, and with `countsAllocations` also of all that is allocated.
double memoryArea(mlir::ModuleOp module, const CallGraph &calls,
                  bool countsAllocations);

/// Fills in the area and the excess of a scheduled module. The units in `built`
/// count even if the optimiser has left them nothing to do.
void measureArea(mlir::ModuleOp module, const Target &target,
                 const CallGraph &calls, const llvm::StringSet<> &built,
                 Point &point);

inline TargetOp targetOf(mlir::ModuleOp lowered) {
  return *lowered.getOps<TargetOp>().begin();
}

} // namespace takt

#endif // TAKT_LIB_EXPLORE_AREAMODEL_H
