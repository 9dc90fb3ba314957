//===- FuseProducers.cpp - Decides which producers to fuse ----------------===//

#include "Optimize/Fusion/Fusion.h"
#include "Optimize/Legality.h"
#include "Optimize/Rewrites/Rewrites.h"
#include "Optimize/Search/Strategies.h"
#include "Optimize/Wide/Partitions.h"

using namespace mlir;
using namespace takt;

/// How long `nests` run, as they are or once the other searches have had them.
static double cyclesOfNests(ArrayRef<Operation *> nests, bool areSearched,
                            SearchContext &search) {
  Draft draft(nests);
  if (areSearched)
    optimizeNests(draft.body(), search, draft.notes);
  markLoops(draft.holder());
  return search.cyclesOf(draft);
}

/// The share of the cycles that an offer may leave.
static double mostCyclesFor(FusionKind kind) {
  // Rows in place of a large array are worth a little time, and a new order
  // must gain more than the searches of the nests are likely to change.
  constexpr double forRows = 1.02, forOrder = 0.95;
  if (kind == FusionKind::Outer)
    return forRows;
  return kind == FusionKind::Order ? forOrder : 1;
}

void takt::fuseProducers(func::FuncOp function, SearchContext &search,
                         Notes &notes) {
  // Each price takes two searches. They are short where units are in regions.
  bool hasRegion = search.target.hasRegion();
  int pricesLeft = hasRegion ? 24 : 6;
  auto accepts = [&](const FusionOffer &offer) {
    if (offer.kind == FusionKind::Parallel && !hasRegion)
      return true;
    bool areSearched = offer.kind != FusionKind::Order;
    if ((areSearched && --pricesLeft < 0) || search.budget.isCancelled() ||
        any_of(offer.before, findBarrier))
      return false;
    double share = hasRegion ? std::min(1.0, mostCyclesFor(offer.kind))
                             : mostCyclesFor(offer.kind);
    double before = cyclesOfNests(offer.before, areSearched, search);
    double after = cyclesOfNests(offer.after, areSearched, search);
    // Takes back the partitions of the trials, which would pin their arrays.
    if (search.hasRequests)
      settlePartitions(function, search.target);
    return after < share * before;
  };
  fuseNests(function, search.analyzedMemories(), search.target,
            {accepts, search.target.spareBytes()}, notes);
}
