//===- Routes.h - Chooses what the regions hold along a block ---*- C++ -*-===//
//
// A *route* through a block fixes the conditions of each segment, one of the
// ways to run each loop, branch or call, and the loads that run during those.
// Routes are found by dynamic programming from pause to pause. Its states are
// the contents of the regions, and only the most promising ones are followed.
//
//===----------------------------------------------------------------------===//

#ifndef TAKT_LIB_SCHEDULING_REGIONS_ROUTES_H
#define TAKT_LIB_SCHEDULING_REGIONS_ROUTES_H

#include "Dialect/ProgramSchedule.h"
#include "Scheduling/Regions/BlockProber.h"
#include "Scheduling/Regions/Choice.h"

namespace takt {

/// The cheapest comes first.
using ChoicesOf = llvm::function_ref<llvm::ArrayRef<Choice>(mlir::Operation *)>;

/// A load that runs from before one pause until the end of the same or a later.
struct Prefetch {
  llvm::StringRef unit;
  unsigned region;
  llvm::StringRef replaced;
  mlir::Operation *firstPause, *lastPause;
};

struct Route {
  RegionContract contract = {};
  RunCost cost = {};
  bool hasLoads = false;
  std::vector<BlockSegment> segments = {};
  std::vector<Prefetch> prefetches = {};
  /// The variant of each operation that pauses; the first if it is not listed.
  llvm::DenseMap<mlir::Operation *, unsigned> picks{};
  /// A schedule of the block that keeps the contract, if one came up.
  std::shared_ptr<const SolvedBlock> block = {};
};

struct RouteRequest {
  /// Without it, the first unit of each region is the block's to choose.
  std::optional<Contents> entry;
  /// The block must leave one of these.
  std::vector<Contents> exits;
  /// Nothing runs before or after, so only the cheapest route matters.
  bool isOutermost = false;
  bool usesRegions = true;
  /// Whether to follow far more states, as a tight constraint may need.
  bool isWide = false;
  /// For a probe that is one of many, and for one that is the only one.
  unsigned shares = BlockProber::quickShares, soleShares = 1;
  /// What it costs at most to change all regions.
  double mostLoading = 0;
};

/// Why there may be no route.
struct RouteFailure {
  /// Takes note of a probe without a schedule.
  void add(const std::shared_ptr<const SolvedBlock> &failed,
           llvm::ArrayRef<BlockSegment> probed);

  /// The first probe of those that came furthest, and the route to it.
  std::shared_ptr<const SolvedBlock> block;
  std::vector<BlockSegment> segments;
  /// Some probe found neither a schedule nor a proof that there is none.
  bool isInconclusive = false;
};

/// The cheapest route that was found for each contract, the cheapest first.
std::vector<Route> findRoutes(BlockProber &prober, const RouteRequest &request,
                              ChoicesOf choicesOf, RouteFailure &failure);

/// Sets `blocksLoads` for loads in any of the regions that `effects` touches.
void blockSharedLoaders(RegionContract &effects, const Target &target);

/// Adds the prefetches to their planned block, each as early as it can be, and
/// marks the pauses that wait for them.
void placePrefetches(llvm::ArrayRef<Prefetch> prefetches, const Target &target,
                     ProgramSchedule &schedule);

} // namespace takt

#endif // TAKT_LIB_SCHEDULING_REGIONS_ROUTES_H
