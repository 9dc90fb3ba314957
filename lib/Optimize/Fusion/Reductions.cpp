//===- Reductions.cpp - Takes accumulators out of memory ------------------===//

#include "Optimize/Fusion/Steps.h"
#include "Optimize/Loops.h"

using namespace mlir;
using namespace mlir::affine;

namespace takt::fusion {

namespace {
/// A perfect nest in which every store updates an element again and again.
struct Reduction {
  SmallVector<AffineForOp> parallel, reducing;
  /// For each accumulator.
  SmallVector<const Touch *> loads, stores;
};
} // namespace

/// The one load that `store` has a conflict with, if it comes before it and
/// names the same element.
static const Touch *loadUpdatedBy(const Stages &stages, const Stage &stage,
                                  const Touch &store) {
  const Touch *load = nullptr;
  for (const Touch &other : stage.touches) {
    if (&other == &store || !stages.conflict(other, store))
      continue;
    if (load || other.writes || &other > &store || other.array != store.array ||
        other.subscripts != store.subscripts ||
        other.op->getBlock() != &stage.body())
      return nullptr;
    load = &other;
  }
  return store.subscripts && store.op->getBlock() == &stage.body() ? load
                                                                   : nullptr;
}

static std::optional<Reduction> findReduction(const Stages &stages,
                                              const Stage &stage) {
  if (!stage.isPerfect())
    return std::nullopt;
  Reduction reduction;
  for (const Touch &store : stage.touches)
    if (store.writes) {
      reduction.stores.push_back(&store);
      reduction.loads.push_back(loadUpdatedBy(stages, stage, store));
    }
  if (reduction.loads.empty() || llvm::is_contained(reduction.loads, nullptr))
    return std::nullopt;
  for (AffineForOp loop : stage.loops) {
    Value counter = loop.getInductionVar();
    bool isUnused = llvm::all_of(reduction.stores, [&](const Touch *store) {
      return llvm::none_of(*store->subscripts, [&](const Sum &sum) {
        return sum.factorOf(counter);
      });
    });
    // Around a loop that may not run, the element might not even exist.
    if (isUnused && rangeOf(counter))
      reduction.reducing.push_back(loop);
    else if (stages.isParallel(stage, loop))
      reduction.parallel.push_back(loop);
    else
      return std::nullopt;
  }
  return reduction.reducing.empty() ? std::nullopt : std::optional(reduction);
}

/// Whether the nearest of `neighbors` that uses `array` does so once for each
/// element.
static bool isMetElementwise(ArrayRef<const Stage *> neighbors, Value array) {
  for (const Stage *stage : neighbors)
    for (const Touch &touch : stage->touches)
      if (touch.array == array)
        return stage->isPerfect() && stage->isOneToOne(touch);
  return false;
}

static AffineMap placeAnew(const Touch &touch, const IRMapping &mapping,
                           SmallVectorImpl<Value> &operands) {
  AffineMap map = mapOf(*touch.subscripts, operands, touch.op->getContext());
  for (Value &operand : operands)
    operand = mapping.lookupOrDefault(operand);
  return map;
}

static void buildBand(const Stage &stage, const Reduction &reduction) {
  OpBuilder builder(stage.op);
  IRMapping mapping;
  for (AffineForOp loop : reduction.parallel)
    openLoopLike(loop, builder, mapping);
  SmallVector<Value> values;
  DenseSet<Operation *> replaced;
  for (const Touch *load : reduction.loads) {
    SmallVector<Value> operands;
    AffineMap map = placeAnew(*load, mapping, operands);
    values.push_back(AffineLoadOp::create(builder, load->op->getLoc(),
                                          load->array, map, operands));
  }
  SmallVector<AffineForOp> loops;
  for (AffineForOp loop : reduction.reducing) {
    loops.push_back(openLoopLike(loop, builder, mapping, values));
    values.assign(loops.back().getRegionIterArgs().begin(),
                  loops.back().getRegionIterArgs().end());
  }
  for (auto [load, store, value] :
       llvm::zip_equal(reduction.loads, reduction.stores, values)) {
    mapping.map(load->op->getResult(0), value);
    replaced.insert(load->op);
    replaced.insert(store->op);
  }
  for (Operation &op : stage.body().without_terminator())
    if (!replaced.contains(&op))
      builder.clone(op, mapping);
  for (auto [store, value] : llvm::zip_equal(reduction.stores, values))
    value = mapping.lookupOrDefault(store->op->getOperand(0));
  for (AffineForOp loop : llvm::reverse(loops)) {
    AffineYieldOp::create(builder, loop.getLoc(), values);
    values = loop.getResults();
    builder.setInsertionPointAfter(loop);
  }
  for (auto [store, value] : llvm::zip_equal(reduction.stores, values)) {
    SmallVector<Value> operands;
    AffineMap map = placeAnew(*store, mapping, operands);
    AffineStoreOp::create(builder, store->op->getLoc(), value, store->array,
                          map, operands);
  }
}

void carryReductions(Stages &stages) {
  for (Operation *op : loopsIn(stages.block)) {
    const Stage &stage = stages.of(op);
    std::optional<Reduction> reduction = findReduction(stages, stage);
    if (!reduction || llvm::none_of(reduction->stores, [&](const Touch *store) {
          return isMetElementwise(stages.before(op), store->array) ||
                 isMetElementwise(stages.after(op), store->array);
        }))
      continue;
    buildBand(stage, *reduction);
    stages.erase(op);
  }
}

} // namespace takt::fusion
