//===- UnrollDirective.cpp - Unrolls as the user asks ---------------------===//

#include "Dialect/Attributes.h"
#include "Optimize/Legality.h"
#include "Optimize/Loops.h"
#include "Optimize/Rewrites/Rewrites.h"

using namespace mlir;
using namespace takt;

/// In operations. It keeps a mistyped factor from exhausting the memory.
static constexpr int64_t largestUnrolled = 1'000'000;

/// Returns why not, if it cannot.
static std::optional<StringRef> obey(Operation *loop, int64_t factor,
                                     func::FuncOp function,
                                     const Memories &memories) {
  if (!isFor(loop))
    return "only 'for' loops can be";
  if (loop->walk([](Operation *op) {
            return WalkResult(failure(isConstraint(op)));
          })
          .wasInterrupted())
    return "its constraints speak of single iterations";
  if (std::optional<LoopRange> range = ConstantValues().rangeOf(loop))
    factor = std::min(factor, range->count);
  if (factor > largestUnrolled / countOperations(loop))
    return "it would have over a million operations";
  if (factor <= 1 ||
      (!findBarrier(loop) &&
       unrollAndJam(loop, factor, memories.refreshed(function))) ||
      unroll(loop, factor))
    return std::nullopt;
  return "it needs one affine bound on each side, and a constant step";
}

bool takt::unrollAsAsked(func::FuncOp function, const Memories &memories,
                         Notes &notes) {
  auto asks = [](Operation *op) { return getNumber(op, attr::unroll) > 1; };
  if (!function
           .walk([&](Operation *op) { return WalkResult(failure(asks(op))); })
           .wasInterrupted())
    return false;
  hoistInvariants(function, /*onlyFree=*/true);
  raiseToAffine(function);
  composeMaps(function);
  SmallVector<Operation *> loops;
  function.walk([&](Operation *op) {
    if (asks(op))
      loops.push_back(op);
  });
  for (Operation *loop : loops) {
    int64_t factor = *getNumber(loop, attr::unroll);
    Location location = loop->getLoc();
    // What remains of the loop is not to be unrolled again.
    setNumber(loop, attr::unroll, 1);
    if (std::optional<StringRef> reason =
            obey(loop, factor, function, memories))
      notes.push_back({location,
                       ("this loop is not unrolled: " + *reason).str(),
                       Note::Constraint});
    else
      notes.push_back({location, "unrolled this loop by " +
                                     std::to_string(factor) + ", as asked"});
  }
  composeMaps(function);
  return true;
}
