//===- Wide.cpp - Finds the bands of a nest -------------------------------===//

#include "Optimize/Wide/Wide.h"

#include "Optimize/Loops.h"
#include "Optimize/Rewrites/Rewrites.h"
#include "Optimize/Wide/Partitions.h"
#include "Optimize/Wide/Staging.h"

using namespace mlir;
using namespace takt;

std::vector<Band> takt::findBands(Block &block, const Memories &memories,
                                  function_ref<double(Operation *)> tripsOf) {
  std::vector<Band> bands;
  block.walk<WalkOrder::PreOrder>([&](Operation *op) {
    std::optional<Band> band =
        isFor(op) && !isWidened(op) ? Band::at(op, memories) : std::nullopt;
    if (!band)
      return WalkResult::advance();
    for (Axis &axis : band->axes)
      if (!axis.isStatic)
        axis.trips =
            int64_t(std::clamp<double>(tripsOf(axis.loop), 1, INT32_MAX));
    bands.push_back(std::move(*band));
    return WalkResult::skip();
  });
  return bands;
}

/// Every axis gets the factor, as long as the tile stays small.
template <bool interleaves>
static void widenByFactor(const RewriteJob &job) {
  static constexpr int64_t mostLanes = 256;
  onNests(job, [&](Draft &draft) {
    composeMaps(draft.holder());
    std::vector<Band> bands = findBands(draft.body(), job.memories(),
                                        [](Operation *) { return mostLanes; });
    for (const Band &band : bands) {
      Widening widening;
      for (const Axis &axis : band.axes)
        widening.factors.push_back(
            std::min({job.factor, axis.trips,
                      mostLanes / widening.lanesOn(band.all())}));
      for (unsigned axis = band.numParallel; !widening.keepsSums(band); ++axis)
        widening.factors[axis] = 1;
      for (unsigned axis : llvm::seq(interleaves ? band.numParallel : 0))
        widening.interleaved.push_back(
            std::min({job.factor, widening.tilesOf(band, axis), int64_t(4)}));
      if (!(widening.loopsOf(band) & band.reductions()))
        widening.interleaved.clear();
      OpBuilder builder(band.root);
      band.root->replaceAllUsesWith(writeWide(builder, band, widening));
      band.root->erase();
    }
    composeMaps(draft.holder());
    eraseDeadCode(draft.holder());
    return !bands.empty();
  });
  settlePartitions(job.function, job.target);
  forgetRequests(job.function);
}

/// With tiles of the factor's size on up to two axes, or with none.
template <bool hasTiles>
static void stageAll(const RewriteJob &job) {
  onNests(job, [&](Draft &draft) {
    composeMaps(draft.holder());
    bool isStaged = false;
    for (const Band &band : findBands(draft.body(), job.memories(),
                                      [](Operation *) { return 1; })) {
      Staging staging;
      for (auto [number, group] : llvm::enumerate(groupAccesses(band)))
        if (mayStage(band, group) &&
            boxOf(group, tripsInTile(band, {})).volume() <=
                double(job.target.spareBytes()))
          staging.groups.push_back(number);
      for (unsigned axis :
           llvm::seq(hasTiles ? std::min(band.numParallel, 2U) : 0))
        staging.tiles.push_back(
            {axis, std::min(job.factor, band.axes[axis].trips)});
      if (!staging.groups.empty())
        stage(band, staging);
      isStaged |= !staging.groups.empty();
    }
    return isStaged;
  });
}

ArrayRef<NamedRewrite> takt::wideRewrites() {
  static constexpr NamedRewrite rewrites[] = {
      {"copy-operands", stageAll<false>},
      {"copy-tiles", stageAll<true>},
      {"interleave", widenByFactor<true>},
      {"widen", widenByFactor<false>}};
  return rewrites;
}
