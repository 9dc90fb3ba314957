//===- CountedLoops.cpp - From while loops to for loops -------------------===//
//
// Upstream's uplifting of `scf.while` takes only a signed "less than" at the
// top of the loop, and ignores overflow.
//
//===----------------------------------------------------------------------===//

#include "FrontEnd/Induction.h"
#include "FrontEnd/Lowerings.h"

#include "mlir/Dialect/Arith/IR/Arith.h"
#include "mlir/Dialect/SCF/IR/SCF.h"
#include "mlir/Dialect/UB/IR/UBOps.h"

using namespace mlir;
using namespace takt;
using namespace takt::frontend;

namespace {
struct ForBounds {
  Value begin, end;
  /// If set, the old counter is this plus or minus the new one.
  Value base;
};
} // namespace

static Value plus(ImplicitLocOpBuilder &builder, Value value, int64_t amount) {
  Type type = value.getType();
  APInt bits = APInt(64, amount).trunc(widthOf(type));
  return builder.createOrFold<arith::AddIOp>(
      value, arith::ConstantOp::create(builder, IntegerAttr::get(type, bits)));
}

static Value asIndex(ImplicitLocOpBuilder &builder, Value value,
                     bool isUnsigned) {
  Type index = builder.getIndexType();
  if (value.getType() == index)
    return value;
  if (!isUnsigned)
    return builder.createOrFold<arith::IndexCastOp>(index, value);
  return builder.createOrFold<arith::IndexCastUIOp>(index, value);
}

/// How far the tested value moves until the test fails, less up to one step.
/// `first` and `limit` are that value's first one and the exclusive bound.
static Value distanceOf(ImplicitLocOpBuilder &builder,
                        const Induction &induction, Value tested, Value first,
                        Value limit) {
  auto difference = [&](Value from, Value to) {
    return induction.step > 0 ? builder.createOrFold<arith::SubIOp>(to, from)
                              : builder.createOrFold<arith::SubIOp>(from, to);
  };
  if (induction.form == Induction::Modular)
    return asIndex(builder, difference(tested, induction.bound), true);
  Value distance = difference(first, limit);
  Value zero = arith::ConstantIndexOp::create(builder, 0);
  if (induction.form == Induction::Guarded)
    return builder.createOrFold<arith::SelectOp>(
        builder.createOrFold<arith::CmpIOp>(induction.predicate, tested,
                                            induction.bound),
        distance, zero);
  if (induction.testsLast && induction.mayStartPastBound)
    return builder.createOrFold<arith::MaxSIOp>(distance, zero);
  return distance;
}

/// In indices. If the test is at the bottom, there is one more iteration.
static ForBounds boundsOf(ImplicitLocOpBuilder &builder,
                          const Induction &induction) {
  bool isUnsigned = induction.isUnsigned();
  int64_t direction = induction.step > 0 ? 1 : -1;
  int64_t extra = induction.testsLast ? std::abs(induction.step) : 0;
  Value tested = plus(builder, induction.start, induction.offset);
  Value first = asIndex(builder, tested, isUnsigned);
  Value limit = plus(builder, asIndex(builder, induction.bound, isUnsigned),
                     induction.isInclusive() ? direction : 0);
  if (induction.form != Induction::Direct)
    return {arith::ConstantIndexOp::create(builder, 0),
            plus(builder, distanceOf(builder, induction, tested, first, limit),
                 extra),
            asIndex(builder, induction.start, isUnsigned)};
  if (induction.testsLast && induction.mayStartPastBound)
    limit = builder.createOrFold<arith::MaxSIOp>(limit, first);
  return {plus(builder, first, -induction.offset),
          plus(builder, limit, extra - induction.offset), nullptr};
}

/// A narrow counter keeps its type where it can, since subscripts then show
/// that it does not wrap.
static ForBounds narrowed(ImplicitLocOpBuilder &builder,
                          const Induction &induction, ForBounds bounds) {
  Type type = induction.counter.getType();
  if (type.isIndex())
    return bounds;
  if (induction.predicate == arith::CmpIPredicate::slt &&
      induction.form == Induction::Direct && induction.offset == 0 &&
      !induction.testsLast)
    return {induction.start, induction.bound, nullptr};
  int64_t room = llvm::maxIntN(widthOf(type)) - std::abs(induction.step);
  ForBounds narrow = bounds;
  for (Value *value : {&narrow.begin, &narrow.end, &narrow.base}) {
    if (!*value)
      continue;
    std::optional<int64_t> constant = getConstantIntValue(*value);
    if (!constant || *constant > room || *constant < -room)
      return bounds;
    *value = arith::ConstantIntOp::create(builder, type, *constant);
  }
  return narrow;
}

/// Moves what computes `value` in front of the loop, if it does not change.
static bool hoist(Value value, scf::WhileOp loop) {
  if (loop.isDefinedOutsideOfLoop(value))
    return true;
  Operation *op = value.getDefiningOp();
  if (!op || op->getNumRegions() > 0 || !isMemoryEffectFree(op) ||
      KeptAttributes::isMarked(op) ||
      !llvm::all_of(op->getOperands(),
                    [&](Value used) { return hoist(used, loop); }))
    return false;
  // It is part of the test, which runs at least once.
  op->moveBefore(loop);
  return true;
}

/// Clones one of the two regions of a `while` loop, and returns what it yields.
static SmallVector<Value> cloneRegion(OpBuilder &builder, Block *body,
                                      ValueRange arguments) {
  SmallVector<Value> values = cloneBody(builder, *body, arguments);
  if (isa<scf::ConditionOp>(body->getTerminator()))
    values.erase(values.begin());
  return values;
}

static scf::ForOp replaceByFor(scf::WhileOp loop, const Induction &induction) {
  bool testsLast = induction.testsLast;
  ImplicitLocOpBuilder builder(loop.getLoc(), loop);
  ForBounds bounds = narrowed(builder, induction, boundsOf(builder, induction));
  // If the test is last, the results are carried out of the last iteration.
  SmallVector<Value> inits(loop.getInits());
  size_t numCarried = inits.size();
  if (testsLast)
    for (Type type : loop.getResultTypes())
      inits.push_back(ub::PoisonOp::create(builder, type));
  auto buildBody = [&](OpBuilder &inner, Location location, Value counter,
                       ValueRange carried) {
    if (bounds.base && induction.step > 0)
      counter =
          inner.createOrFold<arith::AddIOp>(location, counter, bounds.base);
    else if (bounds.base)
      counter = arith::SubIOp::create(inner, location, bounds.base, counter);
    if (Type type = induction.counter.getType(); counter.getType() != type)
      counter = arith::IndexCastOp::create(inner, location, type, counter);
    SmallVector<Value> arguments(carried.take_front(numCarried));
    arguments[induction.counter.getArgNumber()] = counter;
    SmallVector<Value> passed =
        cloneRegion(inner, loop.getBeforeBody(), arguments);
    SmallVector<Value> next = cloneRegion(inner, loop.getAfterBody(), passed);
    if (testsLast)
      llvm::append_range(next,
                         ArrayRef(passed).take_front(loop.getNumResults()));
    scf::YieldOp::create(inner, location, next);
  };
  Value step = arith::ConstantOp::create(
      builder,
      builder.getIntegerAttr(bounds.begin.getType(), std::abs(induction.step)));
  auto counted = scf::ForOp::create(builder, bounds.begin, bounds.end, step,
                                    inits, buildBody);
  SmallVector<Value> results(counted.getResults().drop_front(numCarried));
  if (!testsLast)
    results = cloneRegion(builder, loop.getBeforeBody(), counted.getResults());
  // A result that is carried anyway need not be carried twice.
  ValueRange yielded = counted.getYieldedValues();
  if (testsLast)
    for (auto [result, value] : zip(results, yielded.drop_front(numCarried)))
      result = counted.getResult(llvm::find(yielded, value) - yielded.begin());
  loop->replaceAllUsesWith(ArrayRef(results).take_front(loop.getNumResults()));
  loop.erase();
  return counted;
}

scf::ForOp frontend::makeForLoop(scf::WhileOp loop) {
  // A test at the top is repeated after the loop.
  bool hasPureTest = all_of(*loop.getBeforeBody(), [](Operation &part) {
    return isMemoryEffectFree(&part) && !KeptAttributes::isMarked(&part);
  });
  std::optional<Induction> induction = findInduction(loop);
  if (induction && (induction->testsLast || hasPureTest) &&
      hoist(induction->bound, loop))
    return replaceByFor(loop, *induction);
  return nullptr;
}

/// Outer loops come first, since the bounds of inner ones use their counters.
void frontend::makeForLoops(Operation *root) {
  for (Region &region : root->getRegions())
    for (Operation &nested : make_early_inc_range(region.getOps())) {
      auto loop = dyn_cast<scf::WhileOp>(nested);
      scf::ForOp counted = loop ? makeForLoop(loop) : nullptr;
      makeForLoops(counted ? counted.getOperation() : &nested);
    }
}
