//===- BypassStores.cpp - Decides where to forward stores -----------------===//

#include "Optimize/Legality.h"
#include "Optimize/Loops.h"
#include "Optimize/Rewrites/Rewrites.h"
#include "Optimize/Search/Strategies.h"

using namespace mlir;
using namespace takt;

/// The comparators and registers must save this share of the cycles.
static constexpr double leastBypassGain = 0.1;
static constexpr int64_t farthestBypass = 4;

static void bypassIn(Operation *loop, SearchContext &search, Notes &notes) {
  SmallVector<Value> memrefs = findBypasses(loop, search.memories());
  if (memrefs.empty() || !search.budget.beginNest())
    return;
  // The queue is emptied after the loop, which may keep a nest from being
  // flattened.
  Operation *nest = loop;
  while (isFor(nest->getParentOp()) && chainOf(nest->getParentOp()).size() > 1)
    nest = nest->getParentOp();
  if (findBarrier(nest))
    nest = loop;
  double before = search.cyclesOf(Draft(nest));
  std::optional<PricedDraft> best;
  for (int64_t distance = 2; distance <= farthestBypass; ++distance) {
    Draft draft(nest);
    Operation *copy = innermostLoops(draft.holder()).front();
    if (!bypassStores(copy, findBypasses(copy, search.memories()), distance,
                      search.target))
      return;
    markLoops(draft.holder());
    double cycles = search.cyclesOf(draft);
    if (cycles < (1 - leastBypassGain) * (best ? best->cycles : before))
      best = {std::move(draft), cycles};
    else if (best)
      break;
  }
  if (!best)
    return;
  notes.push_back(
      {loop->getLoc(),
       "compared addresses, and forwarded recent stores to their loads: " +
           describeGain(before, best->cycles)});
  best->draft.commit(notes);
}

void takt::bypassMemories(func::FuncOp function, SearchContext &search,
                          Notes &notes) {
  for (Operation *loop : innermostLoops(function))
    if (any_of(accessesIn(loop), [](Operation *op) { return !accessMap(op); }))
      bypassIn(loop, search, notes);
}
