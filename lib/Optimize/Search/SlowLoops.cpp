//===- SlowLoops.cpp - Says why no rewrite cured a recurrence -------------===//

#include "Dialect/ProgramSchedule.h"
#include "Optimize/Legality.h"
#include "Optimize/Loops.h"
#include "Optimize/Rewrites/Rewrites.h"
#include "Optimize/Search/IdleUnits.h"
#include "Optimize/Search/Strategies.h"

#include "llvm/Support/FormatVariadic.h"

#include <cmath>

using namespace mlir;
using namespace takt;

static std::string nameAccess(Operation *access) {
  return (isLoad(access) ? "the load at " : "the store at ") +
         nameLine(access->getLoc());
}

static std::string nameDependence(Obstacle pair) {
  return "the dependence from " + nameAccess(pair.earlier) + " to " +
         nameAccess(pair.later);
}

/// The closest dependence through memory from one iteration to a later one.
static std::optional<Obstacle> findRecurrence(Operation *loop,
                                              const Memories &memories) {
  AccessFacts facts(memories, loop);
  SmallVector<Operation *> accesses = accessesIn(loop);
  std::optional<Obstacle> closest;
  int64_t least = INT64_MAX;
  for (Operation *store : llvm::make_filter_range(accesses, isStore))
    for (Operation *load : llvm::make_filter_range(accesses, isLoad))
      if (std::optional<int64_t> distance = facts.leastDistance(store, load);
          distance && *distance < least) {
        least = *distance;
        closest = {store, load};
      }
  return closest;
}

/// The slowest of the operations whose result the next iteration gets.
static Operation *findCarried(Operation *loop, const Target &target) {
  Operation *slowest = nullptr;
  for (Value value : bodyOf(loop).getTerminator()->getOperands())
    if (Operation *op = value.getDefiningOp();
        op && loop->isAncestor(op) &&
        (!slowest ||
         target.timingOf(op).latency > target.timingOf(slowest).latency))
      slowest = op;
  return slowest;
}

/// Empty if no iteration of `loop` needs an earlier one.
static std::string nameRecurrence(Operation *loop, const Target &target,
                                  const Memories &memories) {
  if (std::optional<Obstacle> recurrence = findRecurrence(loop, memories))
    return nameDependence(*recurrence);
  Operation *carried = findCarried(loop, target);
  if (!carried)
    return "";
  return "the result of '" + displayName(carried).str() + "' at " +
         nameLine(carried->getLoc()) + ", which the next iteration needs";
}

static std::string whyNotExchanged(Operation *loop, const Memories &memories) {
  // As far as the deepest pipelines reach.
  constexpr int64_t reach = 64;
  Operation *outer = loop->getParentOp();
  if (!isFor(outer))
    return "there is no loop around it to exchange it with";
  std::string lead = "an exchange with " + nameLoop(outer->getLoc());
  if (findBarrier(outer))
    return lead + " would move " + nameLine(findBarrier(outer)->getLoc()) +
           ", which must stay where it is";
  if (std::optional<Obstacle> obstacle =
          findJamObstacle(outer, reach, memories))
    return lead + " is forbidden by " + nameDependence(*obstacle);
  if (outer->getNumResults() > 0)
    return lead + " is forbidden by the values that that loop carries";
  return lead + " was no faster, or needs affine bounds or more 'spare' memory";
}

void takt::explainSlowLoops(func::FuncOp function, const Target &target,
                            const Memories &memories, Notes &notes) {
  for (Operation *loop : innermostLoops(function)) {
    ResourceUsage work(target, /*countsPorts=*/true);
    work.add(loop, 1);
    auto least = std::max<int64_t>(1, std::llround(std::ceil(work.bound())));
    std::optional<int64_t> interval = BodySchedule::of(loop).interval;
    if (interval <= least)
      continue;
    std::string cause = nameRecurrence(loop, target, memories);
    if (cause.empty())
      continue;
    Operation *carried = findCarried(loop, target);
    std::string text = llvm::formatv(
        "this loop keeps II {0}, where its units and ports allow {1}, because "
        "of {2}; {3}",
        *interval, least, cause, whyNotExchanged(loop, memories));
    if (carried && lacksReassoc(carried) &&
        llvm::any_of(carried->getOperands(), [&](Value input) {
          return isa<BlockArgument>(input) &&
                 input.getParentBlock() == &bodyOf(loop) && input.hasOneUse();
        }))
      text += "; partial sums need 'fastmath<reassoc>', which reassociate=true "
              "gives";
    notes.push_back({loop->getLoc(), text});
  }
  explainIdleUnits(
      function, target,
      [&](Operation *loop) { return nameRecurrence(loop, target, memories); },
      notes);
}
