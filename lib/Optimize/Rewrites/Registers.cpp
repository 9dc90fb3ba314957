//===- Registers.cpp - Keeps reused elements in registers -----------------===//

#include "Dependence/ConstantValues.h"
#include "Optimize/Legality.h"
#include "Optimize/Loops.h"
#include "Optimize/Rewrites/Edits.h"
#include "Optimize/Rewrites/Rewrites.h"

#include "mlir/Dialect/Affine/IR/AffineOps.h"
#include "mlir/Dialect/Arith/IR/Arith.h"
#include "mlir/Dialect/SCF/IR/SCF.h"
#include "mlir/IR/IRMapping.h"
#include "mlir/IR/IntegerSet.h"

using namespace mlir;
using namespace mlir::affine;
using namespace takt;

namespace {
/// A load whose place `source` touched in the iteration before.
struct Reuse {
  Operation *load;
  Operation *source;
};

/// What can stay in registers. It speaks only of accesses that every iteration
/// makes, so those that are added around the loop are in bounds too.
struct RegisterPlan {
  RegisterPlan(Operation *loop, const Memories &memories);

  /// The loads that give the same value in every iteration.
  SmallVector<Operation *> invariants;
  SmallVector<Reuse> reuses;
  /// The reuses whose source is a store that only the last iteration needs.
  SmallVector<unsigned> accumulators;
};
} // namespace

/// Whether `value` can be computed for any iteration without running the loop.
static bool followsFromCounter(Value value, Operation *loop, unsigned depth) {
  constexpr unsigned deepest = 8;
  Operation *op = value.getDefiningOp();
  if (value == counterOf(loop) ||
      !loop->isAncestor(value.getParentRegion()->getParentOp()))
    return true;
  return op && depth < deepest && isHarmless(op) &&
         llvm::all_of(
             op->getOperands(),
             [&](Value input) {
               return followsFromCounter(input, loop, depth + 1);
             });
}

static bool hasPlainAddress(Operation *access, Operation *loop) {
  return llvm::all_of(
      access->getOperands().drop_front(isStore(access)),
      [&](Value input) { return followsFromCounter(input, loop, 0); });
}

static Operation *findSource(Operation *load, ArrayRef<Operation *> accesses,
                             AccessFacts &facts) {
  auto source = llvm::find_if(reverse(accesses), [&](Operation *other) {
    return other->getBlock() == load->getBlock() &&
           facts.alwaysMeet(other, load, 1);
  });
  if (source == accesses.rend())
    return nullptr;
  bool afterSource = false, beforeLoad = true;
  for (Operation *other : accesses) {
    if (isStore(other) && ((afterSource && facts.mayMeet(*source, other)) ||
                           (beforeLoad && facts.mayMeet(other, load))))
      return nullptr;
    afterSource |= other == *source;
    beforeLoad &= other != load;
  }
  return *source;
}

RegisterPlan::RegisterPlan(Operation *loop, const Memories &memories) {
  // Every pair is compared.
  constexpr size_t mostCompared = 1024;
  AccessFacts facts(memories, loop);
  SmallVector<Operation *> accesses = accessesIn(loop);
  if (accesses.size() > mostCompared)
    return;
  for (Operation *load : accesses)
    if (isLoad(load) && load->getParentOp() == loop &&
        hasPlainAddress(load, loop))
      if (Operation *source = findSource(load, accesses, facts))
        source == load ? invariants.push_back(load)
                       : reuses.push_back({load, source});
  for (auto [index, reuse] : llvm::enumerate(reuses)) {
    Operation *store = reuse.source;
    if (isStore(store) && facts.alwaysMeet(store, store, 1) &&
        hasPlainAddress(store, loop) && all_of(accesses, [&](Operation *other) {
          // The place is fixed, so what meets it does so in its own iteration.
          return other == store || other == reuse.load ||
                 !facts.mayMeet(store, other);
        }))
      accumulators.push_back(index);
  }
}

/// Puts `loop` into a branch that is taken if it has an iteration.
static bool guard(Operation *loop, const Target &target) {
  OpBuilder builder(loop);
  Location location = loop->getLoc();
  Operation *branch = nullptr;
  if (auto plain = dyn_cast<scf::ForOp>(loop)) {
    Operation *test =
        arith::CmpIOp::create(builder, location, arith::CmpIPredicate::slt,
                              plain.getLowerBound(), plain.getUpperBound());
    std::optional<StringRef> unit = target.findUnit("arith.cmpi", test);
    if (!unit || plain.getUnsignedCmp() || !target.fitsClock(*unit)) {
      test->erase();
      return false;
    }
    test = issueOn(test, *unit, test->getPropertiesAsAttribute());
    branch = scf::IfOp::create(builder, location, loop->getResultTypes(),
                               test->getResult(0), false, false);
  } else {
    auto affineLoop = cast<AffineForOp>(loop);
    SmallVector<Value> bounds;
    for (AffineBound bound :
         {affineLoop.getLowerBound(), affineLoop.getUpperBound()})
      bounds.push_back(AffineApplyOp::create(builder, location, bound.getMap(),
                                             bound.getOperands()));
    AffineExpr trips =
        builder.getAffineDimExpr(1) - builder.getAffineDimExpr(0);
    branch = AffineIfOp::create(builder, location, loop->getResultTypes(),
                                IntegerSet::get(2, 0, trips - 1, false), bounds,
                                /*withElseRegion=*/true);
  }
  loop->replaceAllUsesWith(branch);
  OperationName yield = bodyOf(loop).getTerminator()->getName();
  for (Region &side : branch->getRegions()) {
    side.getBlocks().clear();
    builder.createBlock(&side);
    builder.create(location, yield.getIdentifier(),
                   side.getRegionNumber() == 0
                       ? ValueRange(loop->getResults())
                       : cast<LoopLikeOpInterface>(loop).getInits());
  }
  loop->moveBefore(bodyOf(branch).getTerminator());
  return true;
}

/// Whether the block around the loop has just touched the place of the
/// invariant `load`, which so is in bounds even if the loop is empty.
static bool isTouchedBefore(Operation *load) {
  Operation *loop = load->getParentOp();
  for (Operation *op = loop->getPrevNode(); op && !holdsLoop(op) && !isFor(op);
       op = op->getPrevNode())
    if (isLoadOrStore(op) && accessMap(op) == accessMap(load) &&
        llvm::equal(op->getOperands().drop_front(isStore(op)),
                    load->getOperands()))
      return true;
  return false;
}

/// Whether what `plan` puts around `loop` needs no test for an empty run.
static bool needsNoGuard(Operation *loop, const RegisterPlan &plan) {
  if (plan.reuses.empty() && all_of(plan.invariants, isTouchedBefore))
    return true;
  std::optional<LoopRange> range = ConstantValues().rangeOf(loop);
  return range ? range->count > 0 : spansAtLeast(loop, 1);
}

static Value firstValueOf(OpBuilder &builder, Operation *loop) {
  auto affineLoop = dyn_cast<AffineForOp>(loop);
  if (!affineLoop)
    return cast<scf::ForOp>(loop).getLowerBound();
  return AffineApplyOp::create(builder, loop->getLoc(),
                               affineLoop.getLowerBoundMap(),
                               affineLoop.getLowerBoundOperands());
}

bool takt::keepInRegisters(Operation *loop, const Memories &memories,
                           const Target &target) {
  if (auto affineLoop = dyn_cast<AffineForOp>(loop);
      affineLoop && (affineLoop.getLowerBoundMap().getNumResults() > 1 ||
                     affineLoop.getUpperBoundMap().getNumResults() > 1))
    return false;
  RegisterPlan plan(loop, memories);
  if ((plan.reuses.empty() && plan.invariants.empty()) ||
      !(needsNoGuard(loop, plan) || guard(loop, target)))
    return false;

  OpBuilder builder(loop);
  IRMapping first;
  Value start = firstValueOf(builder, loop);
  first.map(counterOf(loop), start);
  for (Operation *load : plan.invariants)
    copySlice(builder, load->getResult(0), loop, first);
  SmallVector<Value> inits;
  for (const Reuse &reuse : plan.reuses)
    inits.push_back(copySlice(builder, reuse.load->getResult(0), loop, first));
  for (unsigned index : plan.accumulators)
    for (Value input : plan.reuses[index].source->getOperands().drop_front())
      copySlice(builder, input, loop, first);

  unsigned oldCount = loop->getNumResults();
  loop = carryAlso(loop, inits);
  Operation *yield = bodyOf(loop).getTerminator();
  for (auto [index, reuse] : llvm::enumerate(plan.reuses))
    yield->setOperand(oldCount + index, isLoad(reuse.source)
                                            ? reuse.source->getResult(0)
                                            : reuse.source->getOperand(0));
  for (auto [index, reuse] : llvm::enumerate(plan.reuses)) {
    reuse.load->getResult(0).replaceAllUsesWith(
        bodyOf(loop).getArgument(1 + oldCount + index));
    reuse.load->erase();
  }
  for (Operation *load : plan.invariants) {
    load->getResult(0).replaceAllUsesWith(first.lookup(load->getResult(0)));
    load->erase();
  }
  for (unsigned index : plan.accumulators) {
    Operation *store = plan.reuses[index].source;
    store->moveAfter(loop);
    for (OpOperand &input : store->getOpOperands())
      input.set(input.get() == counterOf(loop)
                    ? start
                    : first.lookupOrDefault(input.get()));
    store->setOperand(0, loop->getResult(oldCount + index));
  }
  return true;
}
