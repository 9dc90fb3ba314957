//===- FuseCopies.cpp - Fills a buffer where its values are made ----------===//
//
// The update of a factorisation reads the column that has just been divided
// from a buffer, to spare the ports of the matrix. The loop that divides can
// fill that buffer at no cost.
//
//===----------------------------------------------------------------------===//

#include "Optimize/Search/FuseCopies.h"

#include "Dependence/AccessFacts.h"
#include "Optimize/Loops.h"
#include "Optimize/Rewrites/Rewrites.h"
#include "Optimize/Rewrites/SmallLoops.h"
#include "Optimize/Search/ArrangementSearch.h"

using namespace mlir;
using namespace takt;

static bool onlyCopies(Operation *loop) {
  return loop->getNumResults() == 0 &&
         all_of(bodyOf(loop).without_terminator(),
                [](Operation &op) { return isLoadOrStore(&op); });
}

/// Whether `earlier` writes a memref that `copy` reads, or copies from it too.
static bool isPartner(Operation *earlier, Operation *copy) {
  bool copies = onlyCopies(earlier);
  return !holdsLoop(earlier) && any_of(accessesIn(copy), [&](Operation *load) {
    return isLoad(load) && any_of(accessesIn(earlier), [&](Operation *access) {
             return (copies || isStore(access)) &&
                    accessedMemRef(access) == accessedMemRef(load);
           });
  });
}

/// Whether neither loop writes what the other touches.
static bool areIndependent(Operation *first, Operation *second,
                           const Memories &memories) {
  IslContext context;
  Polyhedra nest(context, {first, second});
  for (Operation *earlier : accessesIn(first))
    for (Operation *later : accessesIn(second)) {
      Aliasing aliasing = aliasingIn(nest, earlier, later, memories);
      if (aliasing == Aliasing::Never || (isLoad(earlier) && isLoad(later)))
        continue;
      context.allow(stepsPerRewrite);
      if (!isProvedEmpty(collisionsIn(nest, earlier, later, aliasing)))
        return false;
    }
  return true;
}

/// Returns whether one loop has replaced the two neighbours.
static bool fuseCopy(Operation *partner, Operation *copy, SearchContext &search,
                     Notes &notes) {
  SmallVector<Operation *> both = {partner, copy};
  Draft fused(both);
  if (!arrangeAtOnce(fused, Granularity::Runs, /*hoists=*/false, search.target,
                     search.analyzedMemories()))
    return false;
  forwardIntoBranches(fused.holder(), search.memories());
  search.cleanUp(fused);
  // A copy that still loads can as well run in the drain of a producer.
  if (!onlyCopies(partner) &&
      accessesIn(fused.holder()).size() >=
          accessesIn(partner).size() + accessesIn(copy).size())
    return false;
  Draft apart(both);
  markLoops(apart.holder());
  double before = search.cyclesOf(apart), after = search.cyclesOf(fused);
  // Where they would run side by side, one loop is still less to control.
  if (after > before || after == endless)
    return false;
  fused.notes.push_back(
      {copy->getLoc(),
       "filled a buffer in an earlier loop: " + describeGain(before, after)});
  fused.commit(notes);
  return true;
}

/// Offers `copy` to the loops that it can be moved to, the earliest first.
static void fuseUpwards(Operation *copy, SearchContext &search, Notes &notes) {
  constexpr size_t farthest = 6;
  SmallVector<Operation *> reached;
  for (Operation *op = copy->getPrevNode();
       op && isFor(op) && op->getNumResults() == 0 && reached.size() < farthest;
       op = op->getPrevNode()) {
    reached.push_back(op);
    if (!areIndependent(op, copy, search.memories()))
      break;
  }
  Operation *next = copy->getNextNode();
  for (Operation *partner : reverse(reached)) {
    if (!isPartner(partner, copy) || search.budget.isCancelled())
      continue;
    copy->moveAfter(partner);
    if (fuseCopy(partner, copy, search, notes))
      return;
    copy->moveBefore(next);
  }
}

void takt::fuseCopies(Block &block, SearchContext &search, Notes &notes) {
  for (Operation *loop : loopsIn(block))
    if (onlyCopies(loop))
      fuseUpwards(loop, search, notes);
}
