//===- Wide.cpp - Finds the bands of a nest -------------------------------===//

#include "Optimize/Wide/Wide.h"

#include "Optimize/Loops.h"
#include "Optimize/Rewrites/Rewrites.h"
#include "Optimize/Wide/Partitions.h"
#include "Optimize/Wide/Staging.h"

using namespace mlir;
using namespace takt;

SmallVector<Operation *> takt::findBands(Block &block,
                                         const Memories &memories) {
  SmallVector<Operation *> roots;
  block.walk<WalkOrder::PreOrder>([&](Operation *op) {
    if (!isFor(op) || isWidened(op) || !Band::at(op, memories))
      return WalkResult::advance();
    roots.push_back(op);
    return WalkResult::skip();
  });
  return roots;
}

/// `rewrite` says whether it has changed the band.
static void onBands(const RewriteJob &job,
                    function_ref<bool(const Band &)> rewrite) {
  onNests(job, [&](Draft &draft) {
    composeMaps(draft.holder());
    bool isChanged = false;
    for (Operation *root : findBands(draft.body(), job.memories()))
      if (std::optional<Band> band = Band::at(root, job.memories()))
        isChanged |= rewrite(*band);
    composeMaps(draft.holder());
    eraseDeadCode(draft.holder());
    return isChanged;
  });
}

/// Every axis gets the factor, as long as the tile stays small.
template <bool interleaves>
static void widenByFactor(const RewriteJob &job) {
  static constexpr int64_t mostLanes = 256, mostTurns = 4;
  onBands(job, [&](const Band &band) {
    Widening widening;
    for (const Axis &axis : band.axes)
      widening.factors.push_back(
          std::min({job.factor, axis.isStatic ? axis.trips : mostLanes,
                    mostLanes / widening.lanesOn(band.all())}));
    for (unsigned axis = band.numParallel; !widening.keepsSums(band); ++axis)
      widening.factors[axis] = 1;
    if (interleaves && (widening.loopsOf(band) & band.reductions()))
      for (unsigned axis : llvm::seq(band.numParallel))
        widening.interleaved.push_back(
            std::min({job.factor, mostTurns,
                      band.axes[axis].isStatic ? widening.tilesOf(band, axis)
                                               : mostTurns}));
    OpBuilder builder(band.root);
    band.root->replaceAllUsesWith(writeWide(builder, band, widening));
    band.root->erase();
    return true;
  });
  settlePartitions(job.function, job.target);
  forgetRequests(job.function);
}

/// With tiles of the factor's size on up to two axes, or with none.
template <bool hasTiles>
static void stageAll(const RewriteJob &job) {
  onBands(job, [&](const Band &band) {
    Staging staging;
    for (auto [number, group] : llvm::enumerate(groupAccesses(band)))
      if (mayStage(band, group) &&
          boxOf(group, tripsInTile(band, {})).volume() <=
              double(job.target.spareBytes()))
        staging.groups.push_back(number);
    if (staging.groups.empty())
      return false;
    for (unsigned axis :
         llvm::seq(hasTiles ? std::min(band.numParallel, 2U) : 0))
      staging.tiles.push_back(
          {axis, std::min(job.factor, band.axes[axis].trips)});
    stage(band, staging);
    return true;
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
