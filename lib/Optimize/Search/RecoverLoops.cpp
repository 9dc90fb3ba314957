//===- RecoverLoops.cpp - Decides which loops to recover ------------------===//

#include "Dialect/Attributes.h"
#include "Optimize/Recover/Recover.h"
#include "Optimize/Rewrites/Rewrites.h"
#include "Optimize/Search/Strategies.h"

#include <cmath>

using namespace mlir;
using namespace takt;

/// No estimate knows when the data stop a loop. So it gets an exit if that
/// costs little where they never do.
static void tryEarlyExit(Operation *loop, SearchContext &search, Notes &notes) {
  constexpr double nearlyFree = 1.1, mostLoss = 1.5;
  // Shorter loops are better unrolled.
  constexpr double fewestTrips = 8;
  constexpr unsigned longestDelay = 16;
  bool isInnermost = !holdsLoop(loop);
  double trips = std::round(Sizes(loop).runsOf(&bodyOf(loop).front()));
  if (trips <= (isInnermost ? fewestTrips : 2) || !search.budget.beginNest())
    return;
  double written = search.cyclesOf(Draft(loop));
  std::optional<PricedDraft> best;
  Operation *chosen = nullptr;
  for (unsigned delay = 1; delay <= (isInnermost ? longestDelay : 1);
       delay *= 2) {
    Draft draft(loop);
    Operation *exiting =
        exitWhenIdle(&draft.body().front(), delay, search.target);
    if (!exiting)
      return;
    setNumber(exiting, attr::tripCount, int64_t(trips));
    if (double cycles = search.cyclesOf(draft);
        !best || nearlyFree * cycles < best->cycles) {
      best = PricedDraft{std::move(draft), cycles};
      chosen = exiting;
    }
    if (best->cycles <= nearlyFree * written)
      break;
  }
  if (!best || best->cycles == endless || best->cycles > mostLoss * written)
    return notes.push_back({loop->getLoc(),
                            "this loop runs on after its flag has stopped its "
                            "work, because an exit would slow each iteration",
                            Note::Obstacle});
  setNumber(chosen, attr::tripCount, int64_t(trips / 2));
  best->draft.notes.push_back(
      {loop->getLoc(), "ended this loop once its flag leaves it nothing to do; "
                       "estimates take that to be halfway"});
  best->draft.commit(notes);
}

void takt::recoverLoops(func::FuncOp function, SearchContext &search,
                        Notes &notes) {
  localizeCells(function, search.analyzedMemories(), search.target, notes);
  forEachIdlingLoop(
      function, [&](Operation *loop) { tryEarlyExit(loop, search, notes); });
  delinearizeNests(function, search.target, notes);
}
