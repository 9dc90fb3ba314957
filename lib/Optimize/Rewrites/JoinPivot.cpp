//===- JoinPivot.cpp - Makes a prologue one more iteration of its loop ----===//
//
// A column of a triangle starts with its pivot, `x[k] /= a[k][k]`, and goes on
// with `x[i] -= a[i][k] * x[k]` for each `i > k`. The pivot touches what the
// update would touch for `i = k`. So it can be that iteration, under a
// condition, and use the loads and stores of the update. Unlike sinking,
// that needs no further port.
//
// If the pivot lies beyond the end of the loop, and the iterations are
// independent, the loop is reversed first. The next pivot is then the first
// element to be updated.
//
//===----------------------------------------------------------------------===//

#include "Dependence/AccessFacts.h"
#include "Dialect/Attributes.h"
#include "Optimize/Legality.h"
#include "Optimize/Loops.h"
#include "Optimize/Rewrites/Edits.h"
#include "Optimize/Rewrites/Rewrites.h"
#include "Optimize/Rewrites/SmallLoops.h"

#include "mlir/Dialect/Affine/IR/AffineOps.h"
#include "mlir/Dialect/Arith/IR/Arith.h"
#include "mlir/IR/IntegerSet.h"
#include "mlir/IR/TypeUtilities.h"

using namespace mlir;
using namespace mlir::affine;
using namespace takt;

namespace {
/// Turns the results of maps into expressions over one list of values.
struct CommonOperands {
  SmallVector<AffineExpr> resultsOf(AffineMap map, ValueRange operands);
  AffineExpr boundOf(AffineBound bound) {
    return resultsOf(bound.getMap(), bound.getOperands()).front();
  }
  AffineExpr placeOf(Value value);

  SmallVector<Value> values;
};

/// An access of the pivot, and the one in the loop that can stand in for it.
struct SharedAccess {
  Operation *pivot;
  Operation *update;
};

class PivotJoiner {
public:
  PivotJoiner(AffineForOp loop, const Memories &memories)
      : loop(loop), memories(memories),
        low(common.boundOf(loop.getLowerBound())),
        high(common.boundOf(loop.getUpperBound())),
        counter(common.placeOf(loop.getInductionVar())), inputs(common.values) {
  }

  bool plan();
  /// `chain` ends with the loop.
  void run(ArrayRef<Operation *> chain);

private:
  bool findPivot();
  bool findShared(AffineExpr iteration);
  void reverseLoop();
  Operation *moveIntoBranch(ArrayRef<Operation *> ops, AffineExpr condition,
                            ArrayRef<Value> results, ValueRange otherwise);
  void carryHandedOn(ArrayRef<Operation *> chain, Operation *branch);

  AffineForOp loop;
  const Memories &memories;
  CommonOperands common;
  AffineExpr low, high, counter;
  /// The operands of those three.
  SmallVector<Value> inputs;
  SmallVector<Operation *> pivot;
  /// The results of the pivot that the loop or what follows it uses.
  SmallVector<Value> handedOn;
  SmallVector<SharedAccess> shared;
  bool isReversed = false;
};
} // namespace

AffineExpr CommonOperands::placeOf(Value value) {
  if (!is_contained(values, value))
    values.push_back(value);
  return getAffineDimExpr(find(values, value) - values.begin(),
                          value.getContext());
}

SmallVector<AffineExpr> CommonOperands::resultsOf(AffineMap map,
                                                  ValueRange operands) {
  auto places =
      llvm::map_to_vector(operands, [&](Value one) { return placeOf(one); });
  return llvm::map_to_vector(map.getResults(), [&](AffineExpr result) {
    return result.replaceDimsAndSymbols(
        ArrayRef(places).take_front(map.getNumDims()),
        ArrayRef(places).drop_front(map.getNumDims()));
  });
}

/// The pivot is all in front of the loop that is not made of counters alone.
bool PivotJoiner::findPivot() {
  Block *block = loop->getBlock();
  auto isOfPivot = [&](Value value) {
    return is_contained(pivot, value.getDefiningOp());
  };
  for (Operation &op : llvm::make_range(block->begin(), loop->getIterator())) {
    if (op.getNumRegions() > 0 ||
        !(isLoadOrStore(&op) || isMemoryEffectFree(&op)))
      return false;
    if (!isHarmless(&op) || llvm::any_of(op.getOperands(), isOfPivot))
      pivot.push_back(&op);
  }
  for (Operation *op : pivot)
    for (Value result : op->getResults())
      if (llvm::any_of(result.getUsers(), [&](Operation *user) {
            return !is_contained(pivot, user);
          }))
        handedOn.push_back(result);
  // Bounds and affine maps do not take a carried value.
  return all_of(handedOn, [](Value value) {
    return value.getType().isSignlessIntOrFloat();
  });
}

/// The accesses among `ops` that can leave their branch: loads to run before
/// it, and stores after it.
static SmallVector<Operation *> movableAccesses(ArrayRef<Operation *> ops,
                                                const Memories &memories) {
  SmallVector<Operation *> all, movable;
  for (Operation *op : ops)
    append_range(all, accessesIn(op));
  for (auto [index, op] : enumerate(all)) {
    Operation *access = op;
    ArrayRef<Operation *> passed = isLoad(access)
                                       ? ArrayRef(all).take_front(index)
                                       : ArrayRef(all).drop_front(index + 1);
    if (isa<AffineLoadOp, AffineStoreOp>(access) && is_contained(ops, access) &&
        none_of(passed, [&](Operation *other) {
          return (isStore(access) || isStore(other)) &&
                 aliasingOf(access, other, memories) != Aliasing::Never;
        }))
      movable.push_back(access);
  }
  return movable;
}

/// Pairs the accesses that are the same if the counter is `iteration`.
bool PivotJoiner::findShared(AffineExpr iteration) {
  auto isSame = [&](Operation *own, Operation *update) {
    if (isLoad(own) != isLoad(update) ||
        accessedMemRef(own) != accessedMemRef(update) ||
        !getElementTypeOrSelf(accessedMemRef(own)).isSignlessIntOrFloat())
      return false;
    auto first = common.resultsOf(accessMap(own), accessIndices(own));
    auto second = common.resultsOf(accessMap(update), accessIndices(update));
    return llvm::equal(first, second, [&](AffineExpr one, AffineExpr other) {
      return simplifyAffineExpr(one - other.replace(counter, iteration),
                                common.values.size(), 0) == 0;
    });
  };
  SmallVector<Operation *> updates = movableAccesses(
      llvm::to_vector(llvm::make_pointer_range(*loop.getBody())), memories);
  erase_if(updates, [&](Operation *update) {
    return llvm::any_of(accessIndices(update), [&](Value index) {
      return index != loop.getInductionVar() &&
             !loop.isDefinedOutsideOfLoop(index);
    });
  });
  for (Operation *own : movableAccesses(pivot, memories)) {
    auto *update =
        find_if(updates, [&](Operation *one) { return isSame(own, one); });
    if (update == updates.end())
      continue;
    shared.push_back({own, *update});
    updates.erase(update);
  }
  return !shared.empty();
}

static bool hasIndependentIterations(Operation *loop,
                                     const Memories &memories) {
  AccessFacts facts(memories, loop);
  SmallVector<Operation *> accesses = accessesIn(loop);
  return all_of(accesses, [&](Operation *earlier) {
    return none_of(accesses, [&](Operation *later) {
      return (isStore(earlier) || isStore(later)) &&
             facts.leastDistance(earlier, later);
    });
  });
}

bool PivotJoiner::plan() {
  // The loop must reach the iteration of the pivot, also where it is empty.
  if (!findPivot())
    return false;
  isReversed = !findShared(low - 1);
  return (!isReversed ||
          (findShared(high) && hasIndependentIterations(loop, memories))) &&
         spansAtLeast(loop, 0);
}

void PivotJoiner::reverseLoop() {
  auto builder = OpBuilder::atBlockBegin(loop.getBody());
  auto mirrored = AffineApplyOp::create(
      builder, loop.getLoc(),
      AffineMap::get(inputs.size(), 0, low + high - 1 - counter), inputs);
  loop.getInductionVar().replaceAllUsesExcept(mirrored, mirrored);
}

/// Moves `ops` to the end of the loop, into a branch that is taken where
/// `condition` is not negative.
Operation *PivotJoiner::moveIntoBranch(ArrayRef<Operation *> ops,
                                       AffineExpr condition,
                                       ArrayRef<Value> results,
                                       ValueRange otherwise) {
  auto builder = OpBuilder::atBlockTerminator(loop.getBody());
  writeIf(builder, loop.getLoc(),
          IntegerSet::get(inputs.size(), 0, condition, false), inputs,
          otherwise, [&] {
            for (Operation *op : ops)
              op->moveBefore(builder.getBlock(), builder.getInsertionPoint());
            return llvm::to_vector(results);
          });
  return loop.getBody()->getTerminator()->getPrevNode();
}

static Value zeroLike(Value value, Operation *place) {
  OpBuilder builder(place);
  return arith::ConstantOp::create(builder, value.getLoc(),
                                   builder.getZeroAttr(value.getType()));
}

/// All loops carry what is handed on, so that the nest is perfect. The pivot
/// sets it before it is read.
void PivotJoiner::carryHandedOn(ArrayRef<Operation *> chain,
                                Operation *branch) {
  size_t count = handedOn.size();
  SmallVector<Value> carried = llvm::map_to_vector(
      handedOn, [&](Value value) { return zeroLike(value, chain.front()); });
  Operation *last = nullptr;
  auto yield = [&](Operation *source, unsigned first) {
    Operation *end = bodyOf(last).getTerminator();
    end->setOperands(end->getNumOperands() - count, count,
                     source->getResults().slice(first, count));
  };
  for (Operation *old : chain) {
    Operation *grown = carryAlso(old, carried);
    if (last)
      yield(grown, grown->getNumResults() - count);
    last = grown;
    carried = ValueRange(bodyOf(grown).getArguments().take_back(count));
  }
  yield(branch, 0);
  for (auto [value, inside, after] :
       llvm::zip_equal(handedOn, carried, last->getResults()))
    for (OpOperand &use : llvm::make_early_inc_range(value.getUses()))
      if (use.getOwner()->getBlock() != &bodyOf(branch))
        use.set(last->isAncestor(use.getOwner()) ? inside : after);
}

void PivotJoiner::run(ArrayRef<Operation *> chain) {
  auto updates = llvm::to_vector(
      llvm::make_pointer_range(loop.getBody()->without_terminator()));
  if (isReversed)
    reverseLoop();
  SmallVector<Value> ofPivot = handedOn, unset = handedOn, ofUpdate;
  for (auto [own, update] : shared)
    if (isStore(own)) {
      ofPivot.push_back(own->getOperand(0));
      unset.push_back(zeroLike(ofPivot.back(), chain.front()));
      ofUpdate.push_back(update->getOperand(0));
    }
  // A branch has all its results at once. With only one, what is handed on
  // would wait for the update that uses it.
  Operation *first = moveIntoBranch(pivot, low - 1 - counter, ofPivot, unset);
  Operation *later =
      moveIntoBranch(updates, counter - low, ofUpdate,
                     first->getResults().drop_front(handedOn.size()));
  AffineMap start = loop.getLowerBoundMap();
  loop.setLowerBoundMap(AffineMap::get(
      start.getNumDims(), start.getNumSymbols(), start.getResult(0) - 1));
  if (!handedOn.empty())
    carryHandedOn(chain, first);
  unsigned nextStored = 0;
  for (auto [own, update] : shared) {
    if (isLoad(own)) {
      update->moveBefore(first);
      own->replaceAllUsesWith(update);
    } else {
      update->moveAfter(later);
      update->setOperand(0, later->getResult(nextStored++));
    }
    own->erase();
  }
}

bool takt::joinPivot(Draft &draft, const Memories &memories) {
  composeMaps(draft.holder());
  SmallVector<Operation *> chain = chainOf(loopsIn(draft.body()).front());
  if (chain.size() < 2 || !all_of(chain, llvm::IsaPred<AffineForOp>))
    return false;
  auto loop = cast<AffineForOp>(chain.back());
  // A directive speaks of the iterations as they are.
  if (loop->hasAttr(attr::minII) || loop->hasAttr(attr::maxII) ||
      loop->hasAttr(attr::unroll) || loop.getNumResults() > 0 ||
      loop.getStepAsInt() != 1 || loop.getLowerBoundMap().getNumResults() > 1 ||
      loop.getUpperBoundMap().getNumResults() > 1)
    return false;
  PivotJoiner joiner(loop, memories);
  if (!joiner.plan())
    return false;
  joiner.run(chain);
  composeMaps(draft.holder());
  return true;
}
