//===- Filter.cpp - Nests that visit the pixels of an image ---------------===//

#include "Optimize/Windows/Filter.h"

#include "Dependence/AccessFacts.h"
#include "Dialect/Attributes.h"
#include "Model/Arithmetic.h"
#include "Optimize/Legality.h"
#include "Optimize/Loops.h"
#include "Optimize/Rewrites/Rewrites.h"

#include "mlir/Dialect/Affine/IR/AffineOps.h"
#include "llvm/ADT/SetVector.h"

using namespace mlir;
using namespace mlir::affine;
using namespace takt;

static bool fitsFilter(Operation *op, Operation *nest) {
  if (!all_of(op->getResultTypes(),
              [](Type type) { return type.isSignlessIntOrIndexOrFloat(); }))
    return false;
  if (isLoadOrStore(op))
    return !nest->isAncestor(makerOf(accessedMemRef(op)));
  if (!isFor(op))
    return true;
  std::optional<LoopRange> range = ConstantValues().rangeOf(op);
  return isa<AffineForOp>(op) && range && range->count > 0 &&
         Wide(range->count) * range->step < largestImage &&
         range->first > -largestImage && range->first < largestImage &&
         !op->hasAttr(attr::unroll) && !op->hasAttr(attr::minII) &&
         !op->hasAttr(attr::maxII);
}

/// The loops from `nest` inwards between which nothing has an effect.
static SmallVector<Operation *> plainLoopsOf(Operation *nest) {
  SmallVector<Operation *> loops;
  while (nest->getNumResults() == 0) {
    loops.push_back(nest);
    Block &body = bodyOf(nest);
    SmallVector<Operation *> inner = loopsIn(body);
    if (inner.size() != 1 || any_of(body.without_terminator(), [&](auto &op) {
          return &op != inner.front() && !isHarmless(&op);
        }))
      break;
    nest = inner.front();
  }
  return loops;
}

/// Whether the place of some store depends on the counter of `loop`.
static bool movesStore(Operation *loop) {
  llvm::SetVector<Value> moving;
  moving.insert(counterOf(loop));
  for (size_t next = 0; next < moving.size(); ++next)
    for (OpOperand &use : moving[next].getUses()) {
      Operation *user = use.getOwner();
      if (isStore(user) && use.getOperandNumber() > 0)
        return true;
      if (user->hasTrait<OpTrait::IsTerminator>())
        user = user->getParentOp();
      moving.insert_range(user->getResults());
    }
  return false;
}

/// Whether a subscript adds the counter of a reduction to that of `loop`.
static bool slidesWindow(Operation *loop) {
  for (Operation *load : counterOf(loop).getUsers()) {
    if (!isa<AffineLoadOp>(load))
      continue;
    auto [map, operands] = mapsOf(load).front();
    for (AffineExpr subscript : map.getResults()) {
      bool hasOwn = false, hasInner = false;
      for (unsigned dim : llvm::seq(map.getNumDims()))
        if (Operation *counted = loopCountedBy(operands[dim]);
            counted && subscript.isFunctionOfDim(dim)) {
          hasOwn |= counted == loop;
          hasInner |= loop->isProperAncestor(counted) && !movesStore(counted);
        }
      if (hasOwn && hasInner)
        return true;
    }
  }
  return false;
}

static double sizeOnceUnrolled(Operation *holder) {
  double size = 0;
  for (Region &region : holder->getRegions())
    for (Operation &op : region.getOps())
      if (isFor(&op))
        size += double(rangeInFilter(&op).count) * sizeOnceUnrolled(&op);
      else if (!op.hasTrait<OpTrait::IsTerminator>())
        size += 1 + sizeOnceUnrolled(&op);
  return size;
}

/// The filter whose columns are counted by the loop at that `level`.
static Filter filterAt(ArrayRef<Operation *> loops, size_t level) {
  // So few channels are worked on side by side, as the colours of a pixel are.
  constexpr int64_t mostColors = 4;
  Filter filter;
  filter.loops.assign(loops.begin(), loops.begin() + level + 1);
  for (Operation *loop : loops.take_front(level))
    if (rangeInFilter(loop).count > 1)
      filter.frames.push_back(loop);
  filter.axes[1] = loops[level];
  if (!filter.frames.empty() && movesStore(filter.frames.back()))
    filter.axes[0] = filter.frames.pop_back_val();
  for (Operation *loop : loops.drop_front(level + 1)) {
    if (int64_t count = rangeInFilter(loop).count; count > 1) {
      if (count <= mostColors || !movesStore(loop))
        break;
      filter.frames.push_back(loop);
      filter.hasInnerFrames = true;
    }
    filter.loops.push_back(loop);
  }
  return filter;
}

std::optional<Filter> Filter::match(Operation *nest) {
  constexpr double mostOperations = 2048;
  if (!isFor(nest) || findBarrier(nest) ||
      nest->walk([&](Operation *op) {
            return WalkResult(success(fitsFilter(op, nest)));
          })
          .wasInterrupted())
    return std::nullopt;
  // The axes are the loops along which a window slides, or else the longest.
  std::optional<Filter> best;
  std::pair<int64_t, int64_t> bestScore;
  SmallVector<Operation *> loops = plainLoopsOf(nest);
  for (auto [level, loop] : enumerate(loops)) {
    if (rangeInFilter(loop).count == 1 || !movesStore(loop))
      continue;
    Filter filter = filterAt(loops, level);
    std::pair<int64_t, int64_t> score = {
        llvm::count_if(
            filter.axes,
            [](Operation *axis) { return axis && slidesWindow(axis); }),
        filter.size()[0] * filter.size()[1]};
    if (score >= bestScore) {
      best = std::move(filter);
      bestScore = score;
    }
  }
  if (best && sizeOnceUnrolled(best->loops.back()) > mostOperations)
    return std::nullopt;
  return best;
}

bool Filter::unrollWindow() const {
  while (holdsLoop(loops.back()))
    for (Operation *loop : innermostLoops(loops.back()))
      if (!unroll(loop, rangeInFilter(loop).count))
        return false;
  return true;
}

bool Filter::mayHaveWindow() const {
  DenseSet<Value> loaded;
  return any_of(accessesIn(loops.back()), [&](Operation *access) {
    return isLoad(access) &&
           (!loaded.insert(accessedMemRef(access)).second ||
            access->getParentOfType<AffineForOp>() != loops.back());
  });
}

SmallVector<int64_t> Filter::frameCounts() const {
  return llvm::map_to_vector(
      frames, [](Operation *loop) { return rangeInFilter(loop).count; });
}

PerAxis<int64_t> Filter::size() const {
  return {axes[0] ? rangeInFilter(axes[0]).count : 1,
          rangeInFilter(axes[1]).count};
}
