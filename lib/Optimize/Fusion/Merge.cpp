//===- Merge.cpp - Runs a producer and its consumer in the same loops -----===//

#include "Optimize/Fusion/Pairing.h"
#include "Optimize/Fusion/Steps.h"
#include "Optimize/Legality.h"
#include "Optimize/Loops.h"
#include "Optimize/Rewrites/Rewrites.h"

#include "mlir/Dialect/MemRef/IR/MemRef.h"

#include <array>
#include <functional>

using namespace mlir;
using namespace mlir::affine;

namespace takt::fusion {

/// In operations. A larger body is slow to schedule, and gains little more.
static constexpr int64_t largestMerged = 256;

/// Of those between the two, the operations that must follow `producer`.
/// Nothing if `consumer` must follow one of them.
static std::optional<SmallVector<Operation *>>
findFollowers(Stages &stages, const Stage &producer, const Stage &consumer) {
  SmallVector<const Stage *> late = {&producer};
  SmallVector<Operation *> followers;
  for (Operation *op = producer.op->getNextNode(); op != consumer.op;
       op = op->getNextNode()) {
    bool follows = llvm::any_of(op->getOperands(), [&](Value operand) {
      return llvm::is_contained(followers, operand.getDefiningOp());
    });
    if (!follows && op->getNumRegions() == 0 &&
        (isMemoryEffectFree(op) || isa<memref::AllocOp, memref::AllocaOp>(op)))
      continue;
    const Stage &stage = stages.of(op);
    if (!follows && llvm::none_of(late, [&](const Stage *earlier) {
          return stages.dependsOn(stage, *earlier);
        }))
      continue;
    if (stages.dependsOn(consumer, stage))
      return std::nullopt;
    late.push_back(&stage);
    followers.push_back(op);
  }
  return followers;
}

/// Writes what remains of `stage` within the shared loops.
static void buildPart(const Stage &stage, const Pairing &pairing,
                      ArrayRef<AffineForOp> loops, bool isSecond,
                      OpBuilder builder) {
  Location location = stage.op->getLoc();
  IRMapping mapping;
  SmallVector<Sum> conditions;
  for (auto [shared, loop] : llvm::zip_equal(pairing, loops)) {
    Value counter = counterOf(isSecond ? shared.second : shared.first);
    int64_t shift = isSecond ? shared.shift : 0;
    Sum own = {{{counterOf(loop), 1}}, -shift};
    mapping.map(counter, valueOf(own, builder, location));
    if (shared.coincides)
      continue;
    Interval range = *rangeOf(counter);
    if (range.first + shift > AffineForOp(loop).getConstantLowerBound())
      conditions.emplace_back(Sum{{}, -range.first}).add(own, 1);
    if (range.last + shift + 1 < AffineForOp(loop).getConstantUpperBound())
      conditions.emplace_back(Sum{{}, range.last}).add(own, -1);
  }
  if (!conditions.empty())
    builder.setInsertionPointToStart(
        branchOn(conditions, {}, builder, location).getThenBlock());
  for (AffineForOp loop : stage.loops)
    if (!mapping.contains(loop.getInductionVar()))
      openLoopLike(loop, builder, mapping);
  for (Operation &op : stage.body().without_terminator())
    builder.clone(op, mapping);
}

/// Makes the joint nest after `consumer`.
static Operation *buildMerged(const Stage &producer, const Stage &consumer,
                              const Pairing &pairing) {
  OpBuilder builder(consumer.op->getNextNode());
  SmallVector<AffineForOp> loops;
  for (const SharedLoop &shared : pairing) {
    IRMapping unused;
    AffineForOp loop = openLoopLike(shared.first, builder, unused);
    loops.push_back(loop);
    if (shared.coincides)
      continue;
    Interval first = *rangeOf(counterOf(shared.first));
    Interval second = *rangeOf(counterOf(shared.second));
    loop.setConstantLowerBound(
        std::min(first.first, second.first + shared.shift));
    loop.setConstantUpperBound(
        std::max(first.last, second.last + shared.shift) + 1);
  }
  buildPart(producer, pairing, loops, /*isSecond=*/false, builder);
  buildPart(consumer, pairing, loops, /*isSecond=*/true, builder);
  return loops.front();
}

/// Hands stored values to the loads in the loops and branches that follow.
static void forwardInward(Stages &stages, Operation *nest) {
  const Stage &stage = stages.of(nest);
  for (const Touch &load : stage.touches) {
    if (load.writes || !load.subscripts)
      continue;
    Operation *holder = stage.body().findAncestorOpInBlock(*load.op);
    const Touch *last = nullptr;
    for (const Touch &store : stage.touches)
      if (store.writes && stages.conflict(store, load) &&
          (&store < &load || holder->isAncestor(store.op)))
        last = &store;
    if (last && last->op->getBlock() == &stage.body() &&
        last->array == load.array && last->subscripts == load.subscripts)
      load.op->getResult(0).replaceAllUsesWith(last->op->getOperand(0));
  }
  stages.forget(nest);
}

/// Moves what a reduction does not need behind it, so that no value has to wait
/// for all of its iterations.
static void sinkPrologue(Stages &stages, Operation *nest) {
  const Stage &stage = stages.of(nest);
  SmallVector<Operation *> inner = loopsIn(stage.body());
  if (inner.size() != 1)
    return;
  Operation *loop = inner.front();
  DenseSet<Operation *> ahead = {loop};
  auto isAhead = [&](Operation *op) {
    return ahead.contains(stage.body().findAncestorOpInBlock(*op));
  };
  for (Operation *next, *op = loop->getPrevNode(); op; op = next) {
    next = op->getPrevNode();
    bool stays = llvm::any_of(op->getUsers(), isAhead);
    for (const Touch &own : stage.touches)
      stays |= op->isAncestor(own.op) &&
               llvm::any_of(stage.touches, [&](const Touch &other) {
                 return isAhead(other.op) && stages.conflict(own, other);
               });
    if (stays)
      ahead.insert(op);
    else
      op->moveAfter(loop);
  }
  stages.forget(nest);
}

static void polish(Stages &stages, Operation *nest) {
  composeMaps(nest);
  if (stages.of(nest).isFixed)
    return stages.forget(nest);
  forwardInward(stages, nest);
  simplify(nest, stages.memories, /*keepsLoops=*/true);
  if (!stages.of(nest).isFixed)
    sinkPrologue(stages, nest);
  stages.forget(nest);
}

/// The arrays that nothing else uses, and whose values do not outlive the
/// block.
static SmallVector<Value> arraysBetween(const Stage &producer,
                                        const Stage &consumer) {
  SmallVector<Value> arrays;
  for (const Touch &touch : producer.touches)
    if (cast<MemRefType>(touch.array.getType()).hasStaticShape() &&
        isPrivate(touch.array) && !llvm::is_contained(arrays, touch.array) &&
        makerOf(touch.array)->getBlock() == producer.op->getBlock() &&
        llvm::all_of(touch.array.getUsers(), [&](Operation *user) {
          return !isLoadOrStore(user) || producer.op->isAncestor(user) ||
                 consumer.op->isAncestor(user);
        }))
      arrays.push_back(touch.array);
  return arrays;
}

static std::optional<FusionKind>
kindOf(const Stages &stages, const Stage &producer, const Stage &consumer,
       const Pairing &pairing, const FusionPolicy &policy) {
  bool isInStep = llvm::all_of(pairing, std::mem_fn(&SharedLoop::isInStep));
  bool isAligned =
      isInStep && llvm::all_of(pairing, std::mem_fn(&SharedLoop::coincides));
  bool sharesAll = pairing.size() == producer.loops.size() &&
                   pairing.size() == consumer.loops.size();
  if (isAligned && sharesAll &&
      !(producer.hasInnerLoop && consumer.hasInnerLoop))
    return llvm::all_of(pairing,
                        [&](const SharedLoop &shared) {
                          return stages.isParallel(producer, shared.first) &&
                                 stages.isParallel(consumer, shared.second);
                        })
               ? FusionKind::Parallel
               : FusionKind::Sequential;
  int64_t bytes = 0;
  for (Value array : arraysBetween(producer, consumer))
    bytes += bytesOf(cast<MemRefType>(array.getType()));
  if (isAligned)
    return bytes > policy.largestArray ? std::optional(FusionKind::Outer)
                                       : std::nullopt;
  // A window over an array that could go is better served by a line buffer.
  if (sharesAll && producer.isPerfect() && consumer.isPerfect() &&
      (isInStep || bytes == 0))
    return FusionKind::Sequential;
  return std::nullopt;
}

/// Joins two nests that follow each other. Returns the joint one, or null if
/// all stays as it was.
static Operation *offerMerged(Stages &stages, const Stage &producer,
                              const Stage &consumer, const Pairing &pairing,
                              FusionKind kind, const FusionPolicy &policy) {
  SmallVector<Value> arrays, slices;
  if (kind == FusionKind::Outer)
    arrays = arraysBetween(producer, consumer);
  Operation *merged = buildMerged(producer, consumer, pairing);
  polish(stages, merged);
  Notes notes = {{consumer.op->getLoc(), "fused loops: this one and " +
                                             nameLoop(producer.op->getLoc())}};
  if (llvm::any_of(pairing, std::not_fn(std::mem_fn(&SharedLoop::isInStep))))
    notes.back().text += ", a fixed distance apart";
  for (Value array : arrays)
    if (Value slice = shrinkArray(stages, merged, array)) {
      slices.push_back(slice);
      int64_t size = cast<MemRefType>(slice.getType()).getNumElements();
      notes.push_back({array.getLoc(), "shrank this array to " +
                                           std::to_string(size) + " elements"});
    }
  std::array apart = {producer.op, consumer.op};
  if ((kind == FusionKind::Outer && slices.empty()) ||
      !policy.accepts({kind, apart, merged})) {
    stages.erase(merged);
    llvm::for_each(slices, eraseIfUnused);
    return nullptr;
  }
  llvm::append_range(stages.notes, notes);
  for (Operation *nest : apart)
    stages.erase(nest);
  llvm::for_each(arrays, eraseIfUnused);
  return merged;
}

/// The same for two that may have others between them.
static Operation *mergePair(Stages &stages, const Stage &producer,
                            const Stage &consumer, const FusionPolicy &policy,
                            bool isDoubtful) {
  Pairing pairing = pairLoops(stages, producer, consumer);
  if (pairing.empty())
    return nullptr;
  auto kind = kindOf(stages, producer, consumer, pairing, policy);
  Operation *first = producer.op, *second = consumer.op;
  if (!kind || (kind == FusionKind::Parallel) == isDoubtful ||
      countOperations(first) + countOperations(second) > largestMerged)
    return nullptr;
  auto followers = findFollowers(stages, producer, consumer);
  if (!followers)
    return nullptr;
  SmallVector<Operation *> order;
  for (Operation *op = first; op != second; op = op->getNextNode())
    order.push_back(op);
  first->moveBefore(second);
  for (Operation *op : llvm::reverse(*followers))
    op->moveAfter(second);
  Operation *merged =
      offerMerged(stages, producer, consumer, pairing, *kind, policy);
  if (!merged)
    for (Operation *op : order)
      op->moveBefore(second);
  return merged;
}

void mergeNests(Stages &stages, const FusionPolicy &policy, bool isDoubtful) {
  for (Operation *nest : loopsIn(stages.block))
    while (nest && !stages.of(nest).loops.empty()) {
      const Stage &consumer = stages.of(std::exchange(nest, nullptr));
      for (const Stage *producer : stages.before(consumer.op)) {
        nest = mergePair(stages, *producer, consumer, policy, isDoubtful);
        if (nest)
          break;
      }
    }
  stages.forgetAll();
}

} // namespace takt::fusion
