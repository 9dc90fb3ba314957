//===- Lanes.cpp - Copies operations for the lanes of a tile --------------===//

#include "Optimize/Wide/Lanes.h"

#include "Optimize/Legality.h"
#include "Optimize/Loops.h"
#include "Optimize/Rewrites/Rewrites.h"
#include "Optimize/Wide/Partitions.h"
#include "Optimize/Wrapping.h"

#include "mlir/Dialect/Arith/IR/Arith.h"

using namespace mlir;
using namespace mlir::affine;
using namespace takt;

LaneWriter::LaneWriter(const Band &band, const Widening &widening,
                       OpBuilder &outside, OpBuilder &inside)
    : band(band), widening(widening), outside(outside), inside(inside),
      loops(widening.loopsOf(band)) {}

std::vector<Lane> LaneWriter::lanesOn(AxisSet axes, const Lane &base) const {
  std::vector<Lane> lanes = {base};
  for (auto [axis, factor] : enumerate(widening.factors))
    if (axes >> axis & 1)
      for (Lane &lane : std::exchange(lanes, {}))
        for (lane[axis] = 0; lane[axis] < factor; ++lane[axis])
          lanes.push_back(lane);
  return lanes;
}

int64_t LaneWriter::numberOf(const Lane &lane, AxisSet axes) const {
  int64_t number = 0;
  for (auto [axis, factor] : enumerate(widening.factors))
    if (axes >> axis & 1)
      number = number * factor + lane[axis];
  return number;
}

Predicate LaneWriter::atStep(Predicate::Step step) const {
  return {Lane(band.axes.size()),
          loops & band.reductions() ? step : Predicate::Any};
}

Predicate LaneWriter::predicateOf(const Lane &lane, AxisSet axes) const {
  Predicate predicate = atStep(Predicate::Any);
  for (auto [number, axis, factor] : enumerate(band.axes, widening.factors)) {
    if (!(axes >> number & 1))
      continue;
    // All lanes that the last tile lacks share one predicate.
    if (!axis.isStatic)
      predicate.reach[number] = lane[number];
    else if (lane[number] > (axis.trips - 1) % factor)
      predicate.reach[number] = factor - 1;
  }
  return predicate;
}

Value LaneWriter::counterOf(unsigned axis, int64_t offset) {
  Value &counter = counters[{axis, offset}];
  if (!counter)
    counter = AffineApplyOp::create(
        loops >> axis & 1 ? inside : outside, band.axes[axis].loop.getLoc(),
        inside.getAffineDimExpr(0) + offset, origins[axis]);
  return counter;
}

const LaneWriter::Condition &
LaneWriter::conditionOf(const Predicate &predicate) {
  Condition &condition = conditions[predicate];
  if (condition.set)
    return condition;
  auto dimension = [&](Value value) {
    condition.operands.push_back(value);
    return inside.getAffineDimExpr(condition.operands.size() - 1);
  };
  SmallVector<AffineExpr> constraints;
  for (auto [number, axis] : enumerate(band.axes)) {
    bool isStep = (loops & band.reductions()) >> number & 1;
    AffineExpr origin = dimension(origins[number]);
    if (isStep && predicate.step == Predicate::First)
      constraints.push_back(-origin);
    AffineMap bound = axis.loop.getUpperBoundMap();
    for (unsigned result : llvm::seq(bound.getNumResults())) {
      AffineExpr left =
          dimension(AffineApplyOp::create(outside, axis.loop.getLoc(),
                                          bound.getSubMap(result),
                                          axis.loop.getUpperBoundOperands())) -
          origin;
      if (predicate.reach[number] > 0)
        constraints.push_back(left - 1 - predicate.reach[number]);
      if (isStep && predicate.step == Predicate::Last)
        constraints.push_back(widening.factors[number] - left);
    }
  }
  auto map = AffineMap::get(condition.operands.size(), 0, constraints,
                            inside.getContext());
  fullyComposeAffineMapAndOperands(&map, &condition.operands);
  canonicalizeIfReadable(map, condition.operands);
  condition.set =
      IntegerSet::get(map.getNumDims(), map.getNumSymbols(), map.getResults(),
                      SmallVector<bool>(map.getNumResults(), false));
  return condition;
}

Value LaneWriter::choose(const Predicate &predicate, Value chosen,
                         function_ref<Value(OpBuilder &)> otherwise) {
  if (predicate.isTrue())
    return chosen;
  const Condition &condition = conditionOf(predicate);
  Location location = band.root->getLoc();
  auto branch =
      AffineIfOp::create(inside, location, chosen.getType(), condition.set,
                         condition.operands, /*withElseRegion=*/true);
  OpBuilder side = OpBuilder::atBlockEnd(branch.getThenBlock());
  AffineYieldOp::create(side, location, chosen);
  side.setInsertionPointToEnd(branch.getElseBlock());
  AffineYieldOp::create(side, location, otherwise(side));
  return branch.getResult(0);
}

/// Moves `op`, which was written last, into a branch, and returns that. Where
/// it does not run, its results are zero.
Operation *LaneWriter::putUnder(const Predicate &predicate, Operation *op) {
  const Condition &condition = conditionOf(predicate);
  bool hasResults = op->getNumResults() > 0;
  auto branch = dyn_cast_or_null<AffineIfOp>(op->getPrevNode());
  if (hasResults || !branch || branch.hasElse() ||
      branch.getIntegerSet() != condition.set ||
      !llvm::equal(branch.getOperands(), condition.operands))
    branch = AffineIfOp::create(inside, op->getLoc(), op->getResultTypes(),
                                condition.set, condition.operands,
                                /*withElseRegion=*/hasResults);
  if (hasResults) {
    OpBuilder side = OpBuilder::atBlockEnd(branch.getThenBlock());
    AffineYieldOp::create(side, op->getLoc(), op->getResults());
    side.setInsertionPointToEnd(branch.getElseBlock());
    AffineYieldOp::create(
        side, op->getLoc(),
        llvm::map_to_vector(op->getResultTypes(), [&](Type type) -> Value {
          return outside.createOrFold<arith::ConstantOp>(
              op->getLoc(), outside.getZeroAttr(type));
        }));
  }
  op->moveBefore(branch.getThenBlock()->getTerminator());
  return branch;
}

Value LaneWriter::valueOf(Value value, const Lane &lane) {
  if (Value accumulator = replaced.lookup(value))
    return accumulator;
  if (std::optional<unsigned> axis = band.axisOf(value))
    return counterOf(*axis, lane[*axis]);
  auto needs = band.needs.find(value.getDefiningOp());
  return needs == band.needs.end()
             ? value
             : copies.at({needs->first, numberOf(lane, needs->second)})
                   ->getResult(cast<OpResult>(value).getResultNumber());
}

Operation *LaneWriter::copy(Operation *op, const Lane &lane,
                            OpBuilder &builder) {
  IRMapping mapping;
  op->walk([&](Operation *nested) {
    for (Value input : nested->getOperands())
      if (!op->isAncestor(makerOf(input)))
        mapping.map(input, valueOf(input, lane));
  });
  Operation *clone = builder.clone(*op, mapping);
  composeMaps(clone);
  for (Operation *access : accessesIn(clone)) {
    const auto *wanted = find_if(widening.partitions, [&](const auto &entry) {
      return entry.first == accessedMemRef(access);
    });
    askForSlices(access, wanted == widening.partitions.end() ? Slices()
                                                             : wanted->second);
  }
  return clone;
}

void LaneWriter::write(Operation *op, const Lane &lane, Predicate::Step step) {
  AxisSet needs = band.needs.at(op);
  std::pair key(op, numberOf(lane, needs));
  if (copies.contains(key))
    return;
  Operation *clone =
      copy(op, lane, needs & (loops | Band::pinned) ? inside : outside);
  // What has no effect and cannot trap may also run in vain.
  Predicate always = atStep(Predicate::Any), predicate = always;
  if (!isHarmless(op)) {
    predicate = predicateOf(lane, needs);
    if (needs & Band::pinned)
      predicate.step = atStep(step).step;
  }
  bool isShared = !(needs & Band::pinned) && !accessesIn(op).empty();
  for (const Predicate &known : {always, predicate})
    if (Operation *same = isShared ? computed[known].lookup(clone) : nullptr) {
      clone->erase();
      copies[key] = same;
      return;
    }
  copies[key] = predicate.isTrue() ? clone : putUnder(predicate, clone);
  if (isShared)
    computed[predicate][clone] = copies[key];
}
