//===- UnrollAndJam.cpp - Runs several iterations as one ------------------===//

#include "Dependence/ConstantValues.h"
#include "Dependence/Lanes.h"
#include "Model/Arithmetic.h"
#include "Optimize/Loops.h"
#include "Optimize/Rewrites/Edits.h"
#include "Optimize/Rewrites/Rewrites.h"
#include "Optimize/Rewrites/SmallLoops.h"

#include "mlir/Dialect/Affine/IR/AffineOps.h"
#include "mlir/IR/IRMapping.h"
#include "mlir/IR/IntegerSet.h"

using namespace mlir;
using namespace mlir::affine;
using namespace takt;

/// Whether `later`, in a later copy of the body, might come to run before
/// `earlier`. `pairs` are the instances at which they collide.
static bool mayOvertake(IslMap pairs, Operation *earlier, Operation *later,
                        const Polyhedra &nest) {
  SmallVector<Operation *> own = nest.loopsAround(earlier);
  SmallVector<Operation *> other = nest.loopsAround(later);
  unsigned level = 1;
  for (;
       level < std::min(own.size(), other.size()) && own[level] == other[level];
       ++level) {
    if (!isProvedEmpty(IslMap(isl_map_order_gt(pairs.copy(), isl_dim_in, level,
                                               isl_dim_out, level))))
      return true;
    pairs = isl_map_equate(pairs.take(), isl_dim_in, level, isl_dim_out, level);
  }
  // Between two inner loops the copies follow each other whole.
  Block &body = bodyOf(own[level - 1]);
  Operation *first = body.findAncestorOpInBlock(*later);
  Operation *last = body.findAncestorOpInBlock(*earlier);
  return first->isBeforeInBlock(last) &&
         any_of(llvm::make_range(first->getIterator(), ++last->getIterator()),
                [](Operation &op) { return isFor(&op); }) &&
         !isProvedEmpty(pairs);
}

/// Two accesses of one memory whose numbers differ never meet.
static DenseMap<Operation *, unsigned>
numberLanes(ArrayRef<Operation *> accesses, Operation *loop,
            const Memories &memories) {
  DenseMap<unsigned, SmallVector<Operation *>> byMemory;
  for (Operation *access : accesses)
    byMemory[memories.memoryOf(accessedMemRef(access))].push_back(access);
  DenseMap<Operation *, unsigned> numbers;
  for (ArrayRef<Operation *> own : make_second_range(byMemory))
    for (auto [number, lane] : llvm::enumerate(findLanes(own, loop, memories)))
      for (unsigned member : lane)
        numbers[own[member]] = number;
  return numbers;
}

std::optional<Obstacle> takt::findJamObstacle(Operation *loop, int64_t factor,
                                              const Memories &memories) {
  IslContext context;
  Polyhedra nest(context, loop);
  auto reach = int64_t(std::min<Wide>(
      Wide(factor - 1) * constantStepOf(loop).value_or(1), INT64_MAX));
  SmallVector<Operation *> accesses = accessesIn(loop);
  DenseMap<Operation *, unsigned> lanes = numberLanes(accesses, loop, memories);
  for (Operation *earlier : accesses)
    for (Operation *later : accesses) {
      if ((isLoad(earlier) && isLoad(later)) || lanes[earlier] != lanes[later])
        continue;
      Aliasing aliasing = aliasingIn(nest, earlier, later, memories);
      if (aliasing == Aliasing::Never)
        continue;
      context.allow(stepsPerRewrite);
      IslSet pairs =
          isl_map_wrap(collisionsIn(nest, earlier, later, aliasing).take());
      IslSpace space = isl_set_get_space(pairs.get());
      IslFunction advance =
          coordinateOn(space, nest.loopsAround(earlier).size()) -
          coordinateOn(space, 0);
      pairs = pairs & (constantOn(space, 1) <= advance) &
              (advance <= constantOn(space, reach));
      if (!pairs ||
          mayOvertake(isl_set_unwrap(pairs.take()), earlier, later, nest))
        return Obstacle{earlier, later};
    }
  return std::nullopt;
}

/// Whether the inner loops of `holder` run alike in all iterations of `loop`.
static bool canJoinLoops(Operation *holder, Operation *loop) {
  return all_of(bodyOf(holder), [&](Operation &op) {
    auto inner = dyn_cast<AffineForOp>(op);
    if (!inner)
      return !isFor(&op) && !holdsLoop(&op);
    return llvm::all_of(inner.getControlOperands(),
                        [&](Value input) {
                          return cast<AffineForOp>(loop).isDefinedOutsideOfLoop(
                                     input) ||
                                 (input != counterOf(loop) &&
                                  isAffineForInductionVar(input));
                        }) &&
           canJoinLoops(inner, loop);
  });
}

static SmallVector<Value> lookUp(ValueRange values, const IRMapping &copy) {
  return llvm::map_to_vector(
      values, [&](Value value) { return copy.lookupOrDefault(value); });
}

static void joinLoop(OpBuilder &builder, AffineForOp inner,
                     MutableArrayRef<IRMapping> copies);

/// Writes the body of `loop` once for each of `copies`, but its loops only
/// once.
static void joinBodies(OpBuilder &builder, Operation *loop,
                       MutableArrayRef<IRMapping> copies) {
  Block &body = bodyOf(loop);
  for (auto from = body.begin(); from != body.end(); ++from) {
    auto to = std::find_if(from, --body.end(),
                           [](Operation &op) { return isFor(&op); });
    for (IRMapping &copy : copies)
      for (Operation &op : llvm::make_range(from, to))
        builder.clone(op, copy);
    if (auto inner = dyn_cast<AffineForOp>(*to))
      joinLoop(builder, inner, copies);
    from = to;
  }
}

static void joinLoop(OpBuilder &builder, AffineForOp inner,
                     MutableArrayRef<IRMapping> copies) {
  SmallVector<Value> inits;
  for (const IRMapping &copy : copies)
    append_range(inits, lookUp(inner.getInits(), copy));
  size_t each = inner.getNumResults();
  auto joined = AffineForOp::create(
      builder, inner.getLoc(), lookUp(inner.getLowerBoundOperands(), copies[0]),
      inner.getLowerBoundMap(),
      lookUp(inner.getUpperBoundOperands(), copies[0]),
      inner.getUpperBoundMap(), inner.getStepAsInt(), inits,
      [&](OpBuilder &inside, Location place, Value counter,
          ValueRange carried) {
        for (auto [index, copy] : enumerate(copies)) {
          copy.map(inner.getInductionVar(), counter);
          copy.map(inner.getRegionIterArgs(),
                   carried.slice(index * each, each));
        }
        joinBodies(inside, inner, copies);
        SmallVector<Value> yielded;
        for (const IRMapping &copy : copies)
          append_range(yielded, lookUp(inner.getYieldedValues(), copy));
        AffineYieldOp::create(inside, place, yielded);
      });
  joined->setDiscardableAttrs(inner->getDiscardableAttrDictionary());
  for (auto [index, copy] : enumerate(copies))
    copy.map(inner.getResults(), joined.getResults().slice(index * each, each));
}

/// Writes `factor` iterations from `first` on, and returns what they hand on.
static SmallVector<Value> writeIterations(OpBuilder &builder, AffineForOp loop,
                                          int64_t factor, Value first,
                                          ValueRange inits, bool jams) {
  SmallVector<IRMapping> copies(factor);
  for (auto [index, copy] : enumerate(copies)) {
    AffineExpr counter =
        builder.getAffineDimExpr(0) + int64_t(index) * loop.getStepAsInt();
    copy.map(loop.getInductionVar(),
             AffineApplyOp::create(builder, loop.getLoc(), counter, first));
  }
  SmallVector<Value> carried(inits);
  if (jams) {
    joinBodies(builder, loop, copies);
    return carried;
  }
  for (IRMapping &copy : copies) {
    copy.map(loop.getRegionIterArgs(), carried);
    for (Operation &op : loop.getBody()->without_terminator())
      builder.clone(op, copy);
    carried = lookUp(loop.getYieldedValues(), copy);
  }
  return carried;
}

/// Lets `loop` begin after as many whole groups of `factor` iterations as fit.
static void keepRemainder(OpBuilder &builder, AffineForOp loop, int64_t factor,
                          Value low, Value high) {
  AffineExpr from = builder.getAffineDimExpr(0);
  int64_t step = loop.getStepAsInt();
  AffineExpr groups =
      (builder.getAffineDimExpr(1) - from + step - 1).floorDiv(factor * step);
  loop.setLowerBound({low, high},
                     AffineMap::get(2, 0, {from, from + groups * factor * step},
                                    builder.getContext()));
}

static bool unrollLoop(Operation *op, int64_t factor, bool jams) {
  auto loop = dyn_cast<AffineForOp>(op);
  if (!loop || loop.getLowerBoundMap().getNumResults() > 1 ||
      loop.getUpperBoundMap().getNumResults() > 1 ||
      !llvm::isInt<32>(loop.getStepAsInt()))
    return false;
  std::optional<LoopRange> range = ConstantValues().rangeOf(loop);
  if (range && range->count < factor)
    return false;

  OpBuilder builder(loop);
  Location location = loop.getLoc();
  Value low = AffineApplyOp::create(builder, location, loop.getLowerBoundMap(),
                                    loop.getLowerBoundOperands());
  Value high = AffineApplyOp::create(builder, location, loop.getUpperBoundMap(),
                                     loop.getUpperBoundOperands());
  SmallVector<Value> results;
  if (range && range->count == factor) {
    results =
        writeIterations(builder, loop, factor, low, loop.getInits(), jams);
  } else {
    int64_t step = loop.getStepAsInt();
    auto groups = AffineForOp::create(
        builder, location, low, builder.getDimIdentityMap(), high,
        builder.getSingleDimShiftAffineMap(-(factor - 1) * step), factor * step,
        loop.getInits(),
        [&](OpBuilder &inside, Location place, Value first, ValueRange inits) {
          AffineYieldOp::create(
              inside, place,
              writeIterations(inside, loop, factor, first, inits, jams));
        });
    groups->setDiscardableAttrs(loop->getDiscardableAttrDictionary());
    results = groups.getResults();
  }
  if (range && range->count % factor == 0) {
    loop->replaceAllUsesWith(results);
    loop.erase();
    return true;
  }
  loop.getInitsMutable().assign(results);
  if (range)
    loop.setConstantLowerBound(int64_t(
        range->first + Wide(range->count / factor * factor) * range->step));
  else
    keepRemainder(builder, loop, factor, low, high);
  return true;
}

bool takt::unroll(Operation *loop, int64_t factor) {
  return unrollLoop(loop, factor, /*jams=*/false);
}

/// Writes `count` iterations from the one `skipped` after `first` on, if `loop`
/// has that one.
static SmallVector<Value> writeMasked(OpBuilder &builder, AffineForOp loop,
                                      int64_t skipped, int64_t count,
                                      Value first, ValueRange inits) {
  Location location = loop.getLoc();
  Value counter = AffineApplyOp::create(
      builder, location,
      builder.getAffineDimExpr(0) + skipped * loop.getStepAsInt(), first);
  AffineMap ends = loop.getUpperBoundMap();
  SmallVector<Value> operands = {counter};
  SmallVector<AffineExpr> constraints;
  for (unsigned at : llvm::seq(ends.getNumResults())) {
    operands.push_back(AffineApplyOp::create(
        builder, location, ends.getSubMap(at), loop.getUpperBoundOperands()));
    constraints.push_back(builder.getAffineDimExpr(at + 1) -
                          builder.getAffineDimExpr(0) - 1);
  }
  return writeIf(builder, location,
                 IntegerSet::get(operands.size(), 0, constraints,
                                 SmallVector<bool>(constraints.size(), false)),
                 operands, inits, [&] {
                   return writeIterations(builder, loop, count, counter, inits,
                                          /*jams=*/false);
                 });
}

bool takt::unrollMasked(Operation *op, int64_t factor) {
  auto loop = dyn_cast<AffineForOp>(op);
  std::optional<LoopRange> range = ConstantValues().rangeOf(op);
  if (!loop || !llvm::isInt<32>(loop.getStepAsInt()) ||
      (range && (range->count < factor || range->count % factor == 0)))
    return false;
  // With a known count, the last group lacks all of the others at once.
  int64_t sure = range ? range->count % factor : 1;
  int64_t together = range ? factor - sure : 1;
  OpBuilder builder(loop);
  auto groups = AffineForOp::create(
      builder, loop.getLoc(), loop.getLowerBoundOperands(),
      loop.getLowerBoundMap(), loop.getUpperBoundOperands(),
      loop.getUpperBoundMap(), factor * loop.getStepAsInt(), loop.getInits(),
      [&](OpBuilder &inside, Location place, Value first, ValueRange inits) {
        SmallVector<Value> carried =
            writeIterations(inside, loop, sure, first, inits, /*jams=*/false);
        for (int64_t done = sure; done < factor; done += together)
          carried = writeMasked(inside, loop, done, together, first, carried);
        AffineYieldOp::create(inside, place, carried);
      });
  groups->setDiscardableAttrs(loop->getDiscardableAttrDictionary());
  loop->replaceAllUsesWith(groups);
  loop.erase();
  return true;
}

bool takt::unrollAndJam(Operation *loop, int64_t factor,
                        const Memories &memories) {
  if (!holdsLoop(loop))
    return unroll(loop, factor);
  return isa<AffineForOp>(loop) && loop->getNumResults() == 0 &&
         canJoinLoops(loop, loop) && !findJamObstacle(loop, factor, memories) &&
         unrollLoop(loop, factor, /*jams=*/true);
}
