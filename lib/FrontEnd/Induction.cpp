//===- Induction.cpp - Induction variables of while loops -----------------===//
//
// Counters wrap, and `scf.for` does not. So the ranges of the start and the
// bound decide whether, and in which form, a loop can be counted. The ranges of
// a loop that counts down are negated, so that one argument serves both kinds.
//
//===----------------------------------------------------------------------===//

#include "FrontEnd/Induction.h"

#include "Model/Arithmetic.h"

#include "mlir/Dialect/Affine/IR/AffineOps.h"
#include "mlir/Dialect/MemRef/IR/MemRef.h"
#include "mlir/Dialect/Tensor/IR/Tensor.h"

using namespace mlir;
using namespace takt;
using namespace takt::frontend;

namespace {
/// Both ends are included.
struct Interval {
  Wide low, high;

  bool isPoint() const { return low == high; }
  bool fitsIndex() const { return low >= INT64_MIN && high <= INT64_MAX; }
  Interval operator+(Wide amount) const {
    return {low + amount, high + amount};
  }
  Interval operator-() const { return {-high, -low}; }
};

/// A value that is the counter plus a constant.
struct Increment {
  int64_t amount = 0;
  /// Overflow flags make it undefined to wrap in that sense.
  bool noSignedWrap = true, noUnsignedWrap = true;
};

/// What the tested value, its exclusive bound and their type can hold.
struct LoopRanges {
  Interval first, limit, type;
  Wide stride;
  bool cannotWrap;

  Wide modulus() const { return type.high - type.low + 1; }
  /// How far the counter can get in a loop that ends.
  Wide reach() const;
  bool neverEndsIfItMisses() const;
};
} // namespace

/// A loop with more iterations is taken never to end: at 200 MHz they would
/// take most of a year.
static constexpr Wide mostTrips = Wide(1) << 52;
/// Sums of two steps or offsets of this many bits cannot overflow.
static constexpr unsigned widestStep = 62;
/// The work doubles with each level of operands.
static constexpr unsigned deepestOperand = 8;

Wide LoopRanges::reach() const { return stride * mostTrips; }

/// A counter that steps over its bound and wraps either meets the same values
/// again, or needs too long for a second lap. Programs do use narrow counters
/// that go round for ever, so those are left alone.
bool LoopRanges::neverEndsIfItMisses() const {
  return modulus() > UINT32_MAX &&
         (llvm::isPowerOf2_64(uint64_t(stride)) || reach() <= modulus());
}

static ConstantIntRanges rangeOf(Value value, unsigned depth = 0);

static ConstantIntRanges counterRangeOf(LoopLikeOpInterface loop,
                                        unsigned width, unsigned depth) {
  auto signedRangeOf = [&](std::optional<OpFoldResult> part) -> Interval {
    if (!part)
      return {llvm::minIntN(width), llvm::maxIntN(width)};
    if (std::optional<int64_t> constant = getConstantIntValue(*part))
      return {*constant, *constant};
    ConstantIntRanges range = rangeOf(cast<Value>(*part), depth + 1);
    return {range.smin().getSExtValue(), range.smax().getSExtValue()};
  };
  Interval lower = signedRangeOf(loop.getSingleLowerBound());
  Wide last = std::min(signedRangeOf(loop.getSingleUpperBound()).high - 1,
                       lower.high + signedRangeOf(loop.getSingleStep()).high *
                                        mostTrips);
  return ConstantIntRanges::fromSigned(
      APInt(width, int64_t(lower.low), /*isSigned=*/true),
      APInt(width, int64_t(std::max(lower.low, last)), /*isSigned=*/true));
}

static ConstantIntRanges rangeOf(Value value, unsigned depth) {
  unsigned width = widthOf(value.getType());
  ConstantIntRanges range = ConstantIntRanges::maxRange(width);
  if (depth > deepestOperand || width == 0 || width > 64)
    return range;
  if (scf::ForOp loop = scf::getForInductionVarOwner(value))
    return loop.getUnsignedCmp() ? range : counterRangeOf(loop, width, depth);
  if (affine::AffineForOp loop = affine::getForInductionVarOwner(value))
    return counterRangeOf(loop, width, depth);
  Operation *op = value.getDefiningOp();
  if (isa_and_nonnull<memref::DimOp, tensor::DimOp>(op))
    return ConstantIntRanges::fromSigned(APInt::getZero(width), range.smax());
  if (isa_and_nonnull<arith::AddIOp, arith::ConstantOp, arith::ExtSIOp,
                      arith::ExtUIOp, arith::IndexCastOp, arith::IndexCastUIOp,
                      arith::MaxSIOp, arith::MinSIOp, arith::MulIOp,
                      arith::SubIOp>(op))
    cast<InferIntRangeInterface>(op).inferResultRanges(
        llvm::map_to_vector(
            op->getOperands(),
            [&](Value used) { return rangeOf(used, depth + 1); }),
        [&](Value, const ConstantIntRanges &inferred) { range = inferred; });
  return range;
}

static Interval intervalOf(const ConstantIntRanges &range, bool isUnsigned) {
  if (isUnsigned)
    return {range.umin().getZExtValue(), range.umax().getZExtValue()};
  return {range.smin().getSExtValue(), range.smax().getSExtValue()};
}

static LoopRanges rangesOf(const Induction &induction, bool cannotWrap) {
  bool isUnsigned = induction.isUnsigned();
  LoopRanges ranges = {
      intervalOf(rangeOf(induction.start), isUnsigned) + induction.offset,
      intervalOf(rangeOf(induction.bound), isUnsigned),
      intervalOf(
          ConstantIntRanges::maxRange(widthOf(induction.counter.getType())),
          isUnsigned),
      std::abs(induction.step), cannotWrap};
  auto &[first, limit, type, stride, promised] = ranges;
  if (first.low > type.high)
    first = first + -ranges.modulus();
  else if (first.high < type.low)
    first = first + ranges.modulus();
  else if (cannotWrap)
    first = {std::max(first.low, type.low), std::min(first.high, type.high)};
  else if (first.low < type.low || first.high > type.high)
    first = type;
  if (induction.step < 0)
    for (Interval *interval : {&first, &limit, &type})
      *interval = -*interval;
  limit = limit + (induction.isInclusive() ? 1 : 0);
  return ranges;
}

/// For a test with `!=`: how far the counter may move until it meets the bound,
/// if it does so in its first lap.
static std::optional<Wide> farthestToMeet(const LoopRanges &ranges) {
  if (ranges.first.isPoint() && ranges.limit.isPoint()) {
    Wide distance = (ranges.limit.low - ranges.first.low + ranges.modulus()) %
                    ranges.modulus();
    return distance % ranges.stride == 0 ? std::optional(distance)
                                         : std::nullopt;
  }
  if (ranges.stride > 1 && !ranges.cannotWrap && !ranges.neverEndsIfItMisses())
    return std::nullopt;
  return std::min(ranges.modulus() - 1, ranges.reach());
}

/// The greatest value that the test can see, if nothing wraps.
static Wide lastTested(const LoopRanges &ranges) {
  auto [first, limit, type, stride, cannotWrap] = ranges;
  Wide last = limit.high - 1 + stride;
  if (first.isPoint())
    last -= (last - first.low) % stride;
  return std::max(first.high, last);
}

/// Sets the form, and returns whether there is one.
static bool chooseForm(Induction &induction, LoopRanges ranges) {
  auto &[first, limit, type, stride, cannotWrap] = ranges;
  Wide extra = induction.testsLast ? stride : 0;
  auto canCountTo = [&](Wide end) { return end + extra + stride <= INT64_MAX; };
  bool isExact = induction.predicate == arith::CmpIPredicate::ne;
  if (isExact) {
    std::optional<Wide> farthest = farthestToMeet(ranges);
    if (!farthest)
      return false;
    induction.form = Induction::Modular;
    if (!cannotWrap && first.high > limit.low &&
        first.high + *farthest > type.high && limit.low - *farthest < type.low)
      return canCountTo(*farthest);
  }
  bool hasFixedBound = limit.isPoint();
  limit.high = std::clamp(first.high + ranges.reach(), limit.low, limit.high);
  first.low = std::clamp(limit.low - ranges.reach(), first.low, first.high);
  Wide last = lastTested(ranges);
  bool mayWrap = last > type.high && !isExact && !cannotWrap;
  if (limit.low > type.high ||
      (mayWrap && (hasFixedBound || !ranges.neverEndsIfItMisses())))
    return false;
  limit.high = std::min(limit.high, type.high);
  last = std::min(last, type.high);
  induction.mayStartPastBound = !isExact && first.high > limit.low;

  Interval all = {std::min(first.low, limit.low), std::max(last, limit.high)};
  bool fits = (induction.step > 0 ? all : -all).fitsIndex();
  Interval counted = {first.low, all.high + extra};
  if (!induction.testsLast)
    counted.low = all.low;
  if (induction.step > 0 && fits && (counted + -induction.offset).fitsIndex()) {
    induction.form = Induction::Direct;
    return true;
  }
  Wide shortest = limit.low - first.high;
  induction.form = fits && shortest >= INT64_MIN ? Induction::Normalized
                   : isExact                     ? Induction::Modular
                                                 : Induction::Guarded;
  return canCountTo(
      std::min(limit.high - first.low, std::max(ranges.reach(), shortest)));
}

/// How much `value` is above `counter` in every iteration.
static std::optional<Increment> incrementOf(Value value, Value counter,
                                            scf::WhileOp loop) {
  auto behindCondition = [&](Value used) -> Value {
    auto passed = dyn_cast<BlockArgument>(used);
    return passed && passed.getOwner() == loop.getAfterBody()
               ? loop.getConditionOp().getArgs()[passed.getArgNumber()]
               : used;
  };
  if (behindCondition(value) == counter)
    return Increment();
  Operation *op = behindCondition(value).getDefiningOp();
  if (!isa_and_nonnull<arith::AddIOp, arith::SubIOp>(op) ||
      behindCondition(op->getOperand(0)) != counter)
    return std::nullopt;
  std::optional<int64_t> amount = getConstantIntValue(op->getOperand(1));
  if (!amount || !llvm::isIntN(widestStep, *amount))
    return std::nullopt;
  auto flags = cast<arith::ArithIntegerOverflowFlagsInterface>(op);
  // To `nuw` a negative constant is a large one, which steps the other way.
  return Increment{isa<arith::SubIOp>(op) ? -*amount : *amount,
                   flags.hasNoSignedWrap(),
                   flags.hasNoUnsignedWrap() && *amount >= 0};
}

/// The predicate for exchanged operands.
static arith::CmpIPredicate swapped(arith::CmpIPredicate predicate) {
  std::string name = stringifyEnum(predicate).str();
  if (name.size() == 3)
    name[1] = name[1] == 'l' ? 'g' : 'l';
  return *arith::symbolizeCmpIPredicate(name);
}

static std::optional<Induction> inductionOf(scf::WhileOp loop,
                                            arith::CmpIOp test,
                                            BlockArgument counter,
                                            unsigned side) {
  unsigned number = counter.getArgNumber(), width = widthOf(counter.getType());
  if (!counter.getType().isIntOrIndex() || width < 2 || width > 64)
    return std::nullopt;
  std::optional<Increment> offset =
      incrementOf(test->getOperand(side), counter, loop);
  std::optional<Increment> step =
      incrementOf(loop.getYieldOp().getOperand(number), counter, loop);
  if (!offset || !step || step->amount == 0 ||
      !llvm::isIntN(width, std::abs(step->amount)))
    return std::nullopt;
  Induction induction = {counter,
                         loop.getInits()[number],
                         test->getOperand(1 - side),
                         side == 0 ? test.getPredicate()
                                   : swapped(test.getPredicate()),
                         step->amount,
                         offset->amount,
                         loop.getAfterBody()->without_terminator().empty()};
  StringRef relation = stringifyEnum(induction.predicate);
  if (relation != "ne" && !relation.contains(step->amount > 0 ? 'l' : 'g'))
    return std::nullopt;
  bool cannotWrap = induction.isUnsigned()
                        ? offset->noUnsignedWrap && step->noUnsignedWrap
                        : offset->noSignedWrap && step->noSignedWrap;
  if (!chooseForm(induction, rangesOf(induction, cannotWrap)))
    return std::nullopt;
  return induction;
}

std::optional<Induction> frontend::findInduction(scf::WhileOp loop) {
  if (auto test =
          loop.getConditionOp().getCondition().getDefiningOp<arith::CmpIOp>())
    for (BlockArgument counter : loop.getBeforeArguments())
      for (unsigned side : {0, 1})
        if (std::optional<Induction> found =
                inductionOf(loop, test, counter, side))
          return found;
  return std::nullopt;
}
