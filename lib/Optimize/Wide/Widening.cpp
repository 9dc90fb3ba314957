//===- Widening.cpp - Runs many iterations of a band at once --------------===//
//
// The pipeline runs the tiles of the parallel axes, in each the steps of the
// reduction, and in each of those the tiles that take turns. The first step
// starts from the prologue's values, and the last one runs the epilogue.
//
//===----------------------------------------------------------------------===//

#include "Optimize/Wide/Widening.h"

#include "Optimize/Loops.h"
#include "Optimize/Rewrites/Rewrites.h"
#include "Optimize/Wide/Lanes.h"
#include "Optimize/Wide/Partitions.h"

#include "mlir/Dialect/Arith/IR/Arith.h"
#include "mlir/Dialect/MemRef/IR/MemRef.h"
#include "mlir/IR/IntegerSet.h"

using namespace mlir;
using namespace mlir::affine;
using namespace takt;

namespace {
class WideWriter {
public:
  WideWriter(OpBuilder &builder, const Band &band, const Widening &widening)
      : band(band), widening(widening), loops(widening.loopsOf(band)),
        location(band.root->getLoc()), outside(builder), inside(builder),
        writer(band, widening, outside, inside),
        lanes(writer.lanesOn(band.parallel(), Lane(band.axes.size()))) {}

  SmallVector<Value> run();

private:
  /// For each accumulator, its value in one lane.
  using Sums = SmallVector<Value, 1>;

  bool carriesSums() const { return loops & band.reductions(); }
  int64_t turnsOf(unsigned axis) const {
    return widening.interleaved.empty() ? 1 : widening.interleaved[axis];
  }
  void makeAccumulators();
  Value openLoop(unsigned axis, AffineMap bound, ValueRange operands,
                 int64_t step);
  void openLoops();
  void openTurns(unsigned axis);
  AffineMap placeOf(const Lane &lane) const;
  Sums begin(size_t lane);
  Sums stepInOrder(Sums sums, const Lane &lane);
  Sums stepByTrees(Sums sums, const Lane &lane);
  Value combine(const Accumulator &sum, SmallVector<Value> terms);
  void finish(ArrayRef<Sums> sums);

  const Band &band;
  const Widening &widening;
  AxisSet loops;
  Location location;
  OpBuilder outside, inside;
  LaneWriter writer;
  /// Those of the parallel axes.
  std::vector<Lane> lanes;
  SmallVector<AffineForOp> nest;
  /// The sums, if they are in registers: by lane, and then by accumulator.
  SmallVector<Value> carried;
  /// Else a buffer for each accumulator, and its subscripts but for the lane.
  SmallVector<Value> buffers, turns;
};
} // namespace

AxisSet Widening::loopsOf(const Band &band) const {
  AxisSet loops = 0;
  for (auto [number, axis] : enumerate(band.axes))
    if (!axis.isStatic || factors[number] < axis.trips)
      loops |= 1U << number;
  return loops;
}

/// In order, the terms of a tile must follow each other in the program.
bool Widening::keepsSums(const Band &band) const {
  if (band.mayReorderSums())
    return true;
  for (unsigned axis = band.numParallel; axis < factors.size(); ++axis)
    if (factors[axis] > 1)
      return loopsOf(band) >> (axis + 1) == 0;
  return true;
}

int64_t Widening::lanesOn(AxisSet axes) const {
  int64_t lanes = 1;
  for (auto [axis, factor] : enumerate(factors))
    lanes *= axes >> axis & 1 ? factor : 1;
  return lanes;
}

void WideWriter::makeAccumulators() {
  if (!carriesSums())
    return;
  if (widening.interleaved.empty()) {
    // A nest with results may have no iteration, and then gives its inits.
    for (size_t lane = 0; lane < lanes.size(); ++lane)
      for (const Accumulator &sum : band.accumulators)
        carried.push_back(band.root->getNumResults() > 0
                              ? sum.init
                              : arith::ConstantOp::create(
                                    outside, location,
                                    outside.getZeroAttr(sum.init.getType())));
    return;
  }
  SmallVector<int64_t> shape;
  for (unsigned axis : llvm::seq(band.numParallel))
    shape.push_back(widening.factors[axis] * turnsOf(axis));
  for (const Accumulator &sum : band.accumulators)
    buffers.push_back(memref::AllocOp::create(
        outside, location, MemRefType::get(shape, sum.init.getType())));
}

Value WideWriter::openLoop(unsigned axis, AffineMap bound, ValueRange operands,
                           int64_t step) {
  auto loop = AffineForOp::create(
      inside, band.axes[axis].loop.getLoc(), ValueRange(),
      inside.getConstantAffineMap(0), operands, bound, step, carried,
      [](OpBuilder &body, Location place, Value, ValueRange sums) {
        AffineYieldOp::create(body, place, sums);
      });
  if (nest.empty())
    outside.setInsertionPoint(loop);
  else
    nest.back().getBody()->getTerminator()->setOperands(loop.getResults());
  nest.push_back(loop);
  carried = SmallVector<Value>(loop.getRegionIterArgs());
  inside.setInsertionPoint(loop.getBody()->getTerminator());
  return loop.getInductionVar();
}

/// The loop over the tiles of `axis` that take turns.
void WideWriter::openTurns(unsigned axis) {
  const Axis &own = band.axes[axis];
  int64_t span = widening.factors[axis] * turnsOf(axis);
  Value &origin = writer.origins[axis];
  SmallVector<AffineExpr> ends = {inside.getAffineConstantExpr(span)};
  SmallVector<Value> operands;
  AffineMap bound = own.loop.getUpperBoundMap();
  if (!own.isStatic || widening.tilesOf(band, axis) % turnsOf(axis) != 0) {
    operands = own.loop.getUpperBoundOperands();
    operands.insert(operands.begin() + bound.getNumDims(), origin);
    for (AffineExpr end : bound.getResults())
      ends.push_back(end - inside.getAffineDimExpr(bound.getNumDims()));
  }
  turns[axis] =
      openLoop(axis,
               operands.empty() ? inside.getConstantAffineMap(span)
                                : AffineMap::get(bound.getNumDims() + 1,
                                                 bound.getNumSymbols(), ends,
                                                 inside.getContext()),
               operands, widening.factors[axis]);
  origin = AffineApplyOp::create(
      inside, location, inside.getAffineDimExpr(0) + inside.getAffineDimExpr(1),
      ValueRange{origin, turns[axis]});
}

void WideWriter::openLoops() {
  Value zero = arith::ConstantIndexOp::create(outside, location, 0);
  writer.origins.assign(band.axes.size(), zero);
  turns.assign(band.numParallel, zero);
  for (auto [number, axis] : enumerate(band.axes)) {
    int64_t span = widening.factors[number] *
                   (number < band.numParallel ? turnsOf(number) : 1);
    if (!axis.isStatic || span < axis.trips)
      writer.origins[number] =
          openLoop(number, axis.loop.getUpperBoundMap(),
                   axis.loop.getUpperBoundOperands(), span);
  }
  for (unsigned axis : llvm::seq(band.numParallel))
    if (turnsOf(axis) > 1)
      openTurns(axis);
}

AffineMap WideWriter::placeOf(const Lane &lane) const {
  SmallVector<AffineExpr> subscripts;
  for (unsigned axis : llvm::seq(band.numParallel))
    subscripts.push_back(getAffineDimExpr(axis, location.getContext()) +
                         lane[axis]);
  return AffineMap::get(band.numParallel, 0, subscripts, location.getContext());
}

/// The sums of a lane at the start of an iteration.
WideWriter::Sums WideWriter::begin(size_t lane) {
  Sums sums;
  for (auto [number, sum] : enumerate(band.accumulators)) {
    auto resume = [&](OpBuilder &builder) -> Value {
      if (buffers.empty())
        return carried[lane * band.accumulators.size() + number];
      auto load = AffineLoadOp::create(builder, location, buffers[number],
                                       placeOf(lanes[lane]), turns);
      askForSlices(load,
                   ArrayRef(widening.factors).take_front(band.numParallel));
      return load;
    };
    sums.push_back(carriesSums() && band.root->getNumResults() > 0
                       ? resume(inside)
                       : writer.choose(writer.atStep(Predicate::First),
                                       writer.valueOf(sum.init, lanes[lane]),
                                       resume));
  }
  return sums;
}

WideWriter::Sums WideWriter::stepInOrder(Sums sums, const Lane &base) {
  for (const Lane &lane : writer.lanesOn(band.reductions(), base)) {
    for (auto [sum, value] : zip_equal(band.accumulators, sums))
      writer.replaced[sum.carried] = value;
    for (Operation *op : band.body)
      writer.write(op, lane);
    for (auto [sum, value] : zip_equal(band.accumulators, sums))
      value = writer.choose(writer.predicateOf(lane, band.reductions()),
                            writer.valueOf(sum.next, lane),
                            [&](OpBuilder &) { return value; });
  }
  writer.replaced.clear();
  return sums;
}

/// As a balanced tree.
Value WideWriter::combine(const Accumulator &sum, SmallVector<Value> terms) {
  for (size_t next = 0; next + 1 < terms.size(); next += 2) {
    auto both = cast<IssueOp>(inside.clone(*sum.steps.front()->getOwner()));
    both->setOperands({terms[next], terms[next + 1]});
    // A partial sum may overflow where the whole did not.
    if (!isa<FloatType>(sum.init.getType()))
      both.removeDetailsAttr();
    terms.push_back(both->getResult(0));
  }
  return terms.back();
}

/// Adds up the terms of a tile first, so that only one step waits for the sum.
WideWriter::Sums WideWriter::stepByTrees(Sums sums, const Lane &base) {
  SmallVector<Operation *> others = band.body;
  for (const Accumulator &sum : band.accumulators)
    for (OpOperand *step : sum.steps)
      llvm::erase(others, step->getOwner());
  std::vector<Lane> tile = writer.lanesOn(band.reductions(), base);
  for (const Lane &lane : tile)
    for (Operation *op : others)
      writer.write(op, lane);
  for (auto [sum, value] : zip_equal(band.accumulators, sums)) {
    // The terms that always count come first.
    std::map<Predicate, SmallVector<Value>> terms;
    for (const Lane &lane : tile)
      for (OpOperand *step : sum.steps)
        terms[writer.predicateOf(lane, band.reductions())].push_back(
            writer.valueOf(
                step->getOwner()->getOperand(1 - step->getOperandNumber()),
                lane));
    Value total;
    for (const auto &[predicate, own] : terms) {
      Value part = combine(sum, own);
      total = !total ? part
                     : writer.choose(predicate, combine(sum, {total, part}),
                                     [&](OpBuilder &) { return total; });
    }
    value = combine(sum, {value, total});
  }
  return sums;
}

/// Keeps the sums for the next step, and ends those that are complete.
void WideWriter::finish(ArrayRef<Sums> sums) {
  SmallVector<Value> yielded;
  for (auto [lane, own] : zip_equal(lanes, sums)) {
    append_range(yielded, own);
    for (auto [value, buffer] : zip(own, buffers))
      askForSlices(AffineStoreOp::create(inside, location, value, buffer,
                                         placeOf(lane), turns),
                   ArrayRef(widening.factors).take_front(band.numParallel));
  }
  if (!carried.empty())
    nest.back().getBody()->getTerminator()->setOperands(yielded);
  for (Operation *op : band.epilogue)
    for (auto [lane, own] : zip_equal(lanes, sums)) {
      for (auto [sum, value] : zip_equal(band.accumulators, own))
        writer.replaced[sum.result] = value;
      writer.write(op, lane, Predicate::Last);
    }
}

SmallVector<Value> WideWriter::run() {
  OpBuilder behind = outside;
  makeAccumulators();
  openLoops();
  // The prologue only reads, and so may run in every step.
  for (Operation *op : band.prologue)
    for (const Lane &lane : lanes)
      writer.write(op, lane);
  std::vector<Sums> sums;
  for (auto [number, lane] : llvm::enumerate(lanes))
    sums.push_back(band.mayReorderSums() ? stepByTrees(begin(number), lane)
                                         : stepInOrder(begin(number), lane));
  finish(sums);
  for (Value buffer : buffers)
    memref::DeallocOp::create(behind, location, buffer);
  if (band.root->getNumResults() == 0)
    return {};
  return nest.empty() ? SmallVector<Value>(ArrayRef(sums.front()))
                      : SmallVector<Value>(nest.front().getResults());
}

SmallVector<Value> takt::writeWide(OpBuilder &builder, const Band &band,
                                   const Widening &widening) {
  SmallVector<AffineExpr> constraints;
  SmallVector<Value> bounds;
  Location location = band.root->getLoc();
  if (band.numParallel > 0 && !band.sumsInMemory)
    for (const Axis &axis : drop_begin(band.axes, band.numParallel))
      if (!axis.isStatic) {
        constraints.push_back(builder.getAffineDimExpr(bounds.size()) - 1);
        bounds.push_back(AffineApplyOp::create(
            builder, location, axis.loop.getUpperBoundMap(),
            axis.loop.getUpperBoundOperands()));
      }
  if (constraints.empty())
    return WideWriter(builder, band, widening).run();
  // The prologue and the epilogue also run around a reduction that is empty.
  auto branch = AffineIfOp::create(
      builder, location,
      IntegerSet::get(bounds.size(), 0, constraints,
                      SmallVector<bool>(bounds.size(), false)),
      bounds, /*withElseRegion=*/true);
  branch.getElseBodyBuilder().clone(*band.root);
  OpBuilder side = branch.getThenBodyBuilder();
  return WideWriter(side, band, widening).run();
}
