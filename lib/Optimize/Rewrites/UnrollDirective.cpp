//===- UnrollDirective.cpp - Unrolls as the user asks ---------------------===//

#include "Dependence/ConstantValues.h"
#include "Dialect/Attributes.h"
#include "Optimize/Guard.h"
#include "Optimize/Legality.h"
#include "Optimize/Loops.h"
#include "Optimize/Rewrites/Rewrites.h"

#include "llvm/Support/FormatVariadic.h"

using namespace mlir;
using namespace takt;

/// The operations that unrolling may add to one function. It keeps a mistyped
/// factor from exhausting the time and the memory.
static constexpr int64_t mostUnrolled = 250'000;

static bool asksToUnroll(Operation *op) {
  return getNumber(op, attr::unroll) > 1;
}

static bool holdsConstraint(Operation *loop) {
  return loop
      ->walk(
          [](Operation *op) { return WalkResult(failure(isConstraint(op))); })
      .wasInterrupted();
}

/// Nothing if the loop can be unrolled for all that is known before trying.
static std::optional<StringRef> whyNotUnrolled(Operation *loop) {
  if (!isFor(loop))
    return "only 'for' loops can be";
  if (holdsConstraint(loop))
    return "its constraints speak of single iterations";
  return std::nullopt;
}

/// No larger than the trip count.
static int64_t factorOf(Operation *loop) {
  int64_t factor = *getNumber(loop, attr::unroll);
  std::optional<LoopRange> range = ConstantValues().rangeOf(loop);
  return range ? std::min(factor, range->count) : factor;
}

/// About how many operations `op` is once it is unrolled. `added` sums up what
/// unrolling adds, and `culprit` is the loop that takes it over the limit.
static double unrolledSize(Operation *op, double &added, Operation *&culprit) {
  double nested = 0;
  for (Region &region : op->getRegions())
    for (Operation &one : region.getOps())
      nested += unrolledSize(&one, added, culprit);
  if (culprit || !asksToUnroll(op) || whyNotUnrolled(op))
    return 1 + nested;
  // The terminator stands for the counter, which each copy computes.
  double copies = nested * double(std::max<int64_t>(factorOf(op) - 1, 0));
  added += copies;
  if (added > mostUnrolled)
    culprit = op;
  return 1 + nested + copies;
}

std::optional<Note> takt::checkUnrolledSize(func::FuncOp function) {
  double added = 0;
  Operation *culprit = nullptr;
  unrolledSize(function, added, culprit);
  if (!culprit)
    return std::nullopt;
  return Note{culprit->getLoc(),
              llvm::formatv("cannot unroll this loop by {0:N}: unrolling would "
                            "add over {1:N} operations to '{2}'",
                            factorOf(culprit), mostUnrolled,
                            function.getName()),
              Note::Error};
}

static void noteNotUnrolled(Location location, StringRef reason, Notes &notes) {
  notes.push_back({location, ("this loop is not unrolled: " + reason).str(),
                   Note::Constraint});
}

/// Inner loops first.
static void unrollAll(Draft &draft, const Memories &memories) {
  SmallVector<Operation *> loops;
  draft.holder()->walk([&](Operation *op) {
    if (asksToUnroll(op))
      loops.push_back(op);
  });
  for (Operation *loop : loops) {
    Location location = loop->getLoc();
    std::optional<StringRef> reason = whyNotUnrolled(loop);
    int64_t asked = *getNumber(loop, attr::unroll);
    int64_t factor = reason ? 1 : factorOf(loop);
    // What remains of the loop is not to be unrolled again.
    setNumber(loop, attr::unroll, 1);
    if (factor > 1 &&
        !(holdsLoop(loop) && !findBarrier(loop) &&
          unrollAndJam(loop, factor, memoriesAround(draft.body(), memories))) &&
        !unroll(loop, factor))
      reason = "it needs one affine bound on each side, and a constant step";
    if (reason)
      noteNotUnrolled(location, *reason, draft.notes);
    else
      draft.notes.push_back(
          {location,
           "unrolled this loop by " + std::to_string(asked) + ", as asked"});
  }
}

/// One guard serves `loop` and all in it, which lets their copies be jammed.
static std::optional<StringRef>
unrollNest(Operation *loop, const Memories &memories, Notes &notes) {
  Draft draft(loop);
  unrollAll(draft, memories);
  composeMaps(draft.holder());
  Guard guard(draft);
  if (!guard.excludeWrapping())
    return "a bound might not fit into 64 bits";
  loop->walk([](Operation *op) {
    if (asksToUnroll(op))
      setNumber(op, attr::unroll, 1);
  });
  guard.apply();
  draft.commit(notes);
  return std::nullopt;
}

static void unrollIn(Operation *holder, const Memories &memories,
                     Notes &notes) {
  for (Region &region : holder->getRegions())
    for (Operation *op :
         llvm::to_vector(llvm::make_pointer_range(region.getOps()))) {
      if (asksToUnroll(op)) {
        std::optional<StringRef> reason = whyNotUnrolled(op);
        if (!reason)
          reason = unrollNest(op, memories, notes);
        if (!reason)
          continue;
        noteNotUnrolled(op->getLoc(), *reason, notes);
        setNumber(op, attr::unroll, 1);
      }
      unrollIn(op, memories, notes);
    }
}

bool takt::unrollAsAsked(func::FuncOp function, const Memories &memories,
                         Notes &notes) {
  if (!function
           .walk([](Operation *op) {
             return WalkResult(failure(asksToUnroll(op)));
           })
           .wasInterrupted())
    return false;
  hoistInvariants(function, /*onlyFree=*/true);
  raiseToAffine(function);
  composeMaps(function);
  unrollIn(function, memories, notes);
  return true;
}
