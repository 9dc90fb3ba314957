//===- FuseProducers.cpp - Decides which producers to fuse ----------------===//

#include "Optimize/Fusion/Fusion.h"
#include "Optimize/Rewrites/Rewrites.h"
#include "Optimize/Search/Strategies.h"

using namespace mlir;
using namespace takt;

/// How long `nests` run once the other searches have had them.
static double cyclesWhenOptimized(ArrayRef<Operation *> nests,
                                  SearchContext &search) {
  Draft draft(nests);
  optimizeNests(draft.body(), search, draft.notes);
  markLoops(draft.holder());
  return search.cyclesOf(draft);
}

static bool isWorthFusing(const FusionOffer &offer, SearchContext &search) {
  if (offer.kind != FusionKind::Whole)
    return false;
  return !search.target.hasRegion() ||
         cyclesWhenOptimized(offer.fused, search) <
             cyclesWhenOptimized({offer.producer, offer.consumer}, search);
}

void takt::fuseProducers(func::FuncOp function, SearchContext &search,
                         Notes &notes) {
  fuseNests(
      function, search.analyzedMemories(), search.target,
      [&](const FusionOffer &offer) { return isWorthFusing(offer, search); },
      notes);
}
