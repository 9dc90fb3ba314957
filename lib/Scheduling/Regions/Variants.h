//===- Variants.h - Joins the routes of a holder's blocks -------*- C++ -*-===//

#ifndef TAKT_LIB_SCHEDULING_REGIONS_VARIANTS_H
#define TAKT_LIB_SCHEDULING_REGIONS_VARIANTS_H

#include "Scheduling/Regions/Routes.h"

namespace takt {

/// One way to run a function, loop or branch.
struct Variant {
  RegionContract contract;
  RunCost cost = {};
  bool isPipelined = false;
  /// One for each block.
  llvm::SmallVector<std::shared_ptr<const Route>, 2> routes = {};
};

struct BlockRoutes {
  std::vector<Route> routes;
  /// How often the block runs in one run of its holder.
  double runs;
};

/// The variants of a `holder` that is not pipelined, from routes that all begin
/// with `entry`. In a loop they must end with it too.
std::vector<Variant> joinRoutes(mlir::Operation *holder, const Contents &entry,
                                std::vector<BlockRoutes> blocks);

/// Sorts by cost, and keeps the first of each contract, up to a fixed number.
void keepCheapest(std::vector<Variant> &variants);

} // namespace takt

#endif // TAKT_LIB_SCHEDULING_REGIONS_VARIANTS_H
