//===- CountedLoops.cpp - From branches to for loops ----------------------===//
//
// Upstream lifts branches to `scf.while`. Its step from there to `scf.for`
// takes only a signed "less than" at the top of the loop, so that step is made
// here.
//
//===----------------------------------------------------------------------===//

#include "FrontEnd/Lowerings.h"

#include "mlir/Conversion/ControlFlowToSCF/ControlFlowToSCF.h"
#include "mlir/Dialect/Arith/IR/Arith.h"
#include "mlir/Dialect/SCF/IR/SCF.h"
#include "mlir/Dialect/UB/IR/UBOps.h"
#include "mlir/IR/Matchers.h"
#include "mlir/Pass/Pass.h"
#include "mlir/Transforms/Passes.h"
#include "mlir/Transforms/RegionUtils.h"

using namespace mlir;
using namespace takt;
using namespace takt::frontend;

namespace {
/// A loop goes on while `counter + offset` has not reached `bound`, or, if it
/// is inclusive, has not passed it.
struct Count {
  BlockArgument counter;
  Value start, bound;
  int64_t step = 0, offset = 0;
  bool isInclusive = false, isUnsigned = false;
  /// The test is `!=`, so the counter may wrap on its way.
  bool isExact = false;

  unsigned width() const {
    Type type = counter.getType();
    return type.isIndex() ? 64 : type.getIntOrFloatBitWidth();
  }
};

/// The `for` loop's own counter.
struct Span {
  Value begin, end;
  /// If the loop counts down, the old counter is this minus the new one.
  Value top;
};
} // namespace

/// Sums of a few numbers of this many bits cannot overflow.
static constexpr unsigned safeBits = 60;

static std::optional<int64_t> smallConstant(Value value) {
  std::optional<int64_t> constant = getConstantIntValue(value);
  return constant && llvm::isIntN(safeBits, *constant) ? constant
                                                       : std::nullopt;
}

/// How much `value` is above `counter` in every iteration.
static std::optional<int64_t> offsetFrom(Value value, Value counter,
                                         scf::WhileOp loop) {
  if (auto passed = dyn_cast<BlockArgument>(value);
      passed && passed.getOwner() == loop.getAfterBody())
    value = loop.getConditionOp().getArgs()[passed.getArgNumber()];
  if (value == counter)
    return 0;
  Operation *op = value.getDefiningOp();
  if (!isa_and_nonnull<arith::AddIOp, arith::SubIOp>(op) ||
      offsetFrom(op->getOperand(0), counter, loop) != 0)
    return std::nullopt;
  std::optional<int64_t> amount = smallConstant(op->getOperand(1));
  return amount && isa<arith::SubIOp>(op) ? -*amount : amount;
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

static bool isNotNegative(Value value) {
  if (scf::ForOp loop = scf::getForInductionVarOwner(value))
    return isNotNegative(loop.getLowerBound());
  if (auto sum = value.getDefiningOp<arith::AddIOp>())
    return smallConstant(sum.getRhs()) >= 0 && isNotNegative(sum.getLhs());
  return smallConstant(value) >= 0;
}

/// Whether the counter meets its bound as it would if integers did not wrap.
/// A loop that is not seen to run for ever is taken to end.
static bool endsAsCounted(const Count &count) {
  unsigned width = count.width();
  int64_t stride = std::abs(count.step);
  std::optional<int64_t> start = smallConstant(count.start),
                         bound = smallConstant(count.bound);
  if ((!start && matchPattern(count.start, m_Constant())) ||
      (!bound && matchPattern(count.bound, m_Constant())))
    return false;
  if (count.isExact && stride == 1 && (width < 64 || !start || !bound))
    return true;
  if (count.isExact) {
    if (!start || !bound || !llvm::isIntN(width, *start + count.offset))
      return false;
    int64_t distance = *bound - *start - count.offset;
    return distance % count.step == 0 && distance / count.step >= 0;
  }
  int64_t overshoot = stride - (count.isInclusive ? 0 : 1);
  if (overshoot == 0)
    return true;
  // With a power of two, a counter that wraps never gets past the bound.
  if (!bound)
    return width == 64 || (width >= 32 && llvm::isPowerOf2_64(stride));
  if (count.isUnsigned && *bound < 0)
    *bound &= int64_t(llvm::maxUIntN(std::min(width, safeBits)));
  int64_t last = *bound + (count.step > 0 ? overshoot : -overshoot);
  return count.isUnsigned ? last >= 0 && llvm::isUIntN(width, last)
                          : llvm::isIntN(width, last);
}

static std::optional<Count> countOf(scf::WhileOp loop, arith::CmpIOp test,
                                    BlockArgument counter, unsigned side) {
  unsigned number = counter.getArgNumber();
  std::optional<int64_t> offset =
      offsetFrom(test->getOperand(side), counter, loop);
  std::optional<int64_t> step =
      offsetFrom(loop.getYieldOp().getOperand(number), counter, loop);
  if (!offset || step.value_or(0) == 0)
    return std::nullopt;
  StringRef relation = stringifyEnum(test.getPredicate());
  Count count = {counter,
                 loop.getInits()[number],
                 test->getOperand(1 - side),
                 *step,
                 *offset,
                 relation != "ne" && relation.ends_with("e"),
                 relation.starts_with("u"),
                 relation == "ne"};
  bool isBelow = relation.contains('l') == (side == 0);
  if (relation == "eq" || (!count.isExact && isBelow != (*step > 0)) ||
      count.width() < 2 || (count.width() > safeBits && count.width() != 64) ||
      !endsAsCounted(count) || !hoist(count.bound, loop))
    return std::nullopt;
  return count;
}

static std::optional<Count> findCount(scf::WhileOp loop) {
  if (auto test =
          loop.getConditionOp().getCondition().getDefiningOp<arith::CmpIOp>())
    for (BlockArgument counter : loop.getBeforeArguments())
      for (unsigned side : {0, 1})
        if (std::optional<Count> count = countOf(loop, test, counter, side))
          return count;
  return std::nullopt;
}

static Value plus(ImplicitLocOpBuilder &builder, Value value, int64_t amount) {
  Type type = value.getType();
  APInt bits = APInt(64, amount)
                   .trunc(type.isIndex() ? 64 : type.getIntOrFloatBitWidth());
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

/// In indices. If the test is at the bottom, there is one more iteration.
static Span spanOf(ImplicitLocOpBuilder &builder, const Count &count,
                   bool testsLast) {
  bool rises = count.step > 0;
  Value tested = plus(builder, count.start, count.offset);
  Value first = asIndex(builder, tested, count.isUnsigned);
  Value limit = plus(builder, asIndex(builder, count.bound, count.isUnsigned),
                     count.isInclusive ? (rises ? 1 : -1) : 0);
  if (count.isExact && count.width() < 64) {
    Value low = rises ? tested : count.bound,
          high = rises ? count.bound : tested;
    Value distance =
        asIndex(builder, builder.createOrFold<arith::SubIOp>(high, low), true);
    limit = rises ? builder.createOrFold<arith::AddIOp>(first, distance)
                  : builder.createOrFold<arith::SubIOp>(first, distance);
  }
  // An index has no room for unsigned numbers of 64 bits. If the lower end is
  // one of the large ones, a signed test would miss that there is nothing to
  // do.
  if (count.isUnsigned && count.width() == 64 &&
      !isNotNegative(rises ? first : count.bound))
    limit = rises ? builder.createOrFold<arith::MaxUIOp>(limit, first)
                  : builder.createOrFold<arith::MinUIOp>(limit, first);
  Value start = plus(builder, first, -count.offset);
  int64_t extra = testsLast ? std::abs(count.step) : 0;
  if (rises) {
    if (testsLast)
      limit = builder.createOrFold<arith::MaxSIOp>(limit, first);
    return {start, plus(builder, limit, extra - count.offset), nullptr};
  }
  if (testsLast)
    limit = builder.createOrFold<arith::MinSIOp>(limit, first);
  return {
      arith::ConstantIndexOp::create(builder, 0),
      plus(builder, builder.createOrFold<arith::SubIOp>(first, limit), extra),
      start};
}

/// A narrow counter keeps its type where it can, since subscripts then show
/// that it does not wrap.
static Span narrowed(ImplicitLocOpBuilder &builder, const Count &count,
                     bool testsLast, Span span) {
  Type type = count.counter.getType();
  if (type.isIndex())
    return span;
  if (count.step == 1 && count.offset == 0 && !testsLast &&
      !count.isInclusive && !count.isUnsigned && !count.isExact)
    return {count.start, count.bound, nullptr};
  Span narrow = span;
  for (Value *value : {&narrow.begin, &narrow.end, &narrow.top}) {
    if (!*value)
      continue;
    std::optional<int64_t> constant = smallConstant(*value);
    if (!constant || !llvm::isIntN(count.width(),
                                   std::abs(*constant) + std::abs(count.step)))
      return span;
    *value = arith::ConstantIntOp::create(builder, type, *constant);
  }
  return narrow;
}

/// Clones one of the two parts of a `while` loop, and returns what it hands on.
static SmallVector<Value> clonePart(OpBuilder &builder, Block *part,
                                    ValueRange arguments) {
  SmallVector<Value> values = cloneBody(builder, *part, arguments);
  if (isa<scf::ConditionOp>(part->getTerminator()))
    values.erase(values.begin());
  return values;
}

static scf::ForOp replaceByFor(scf::WhileOp loop, const Count &count,
                               bool testsLast) {
  ImplicitLocOpBuilder builder(loop.getLoc(), loop);
  Span span =
      narrowed(builder, count, testsLast, spanOf(builder, count, testsLast));
  // If the test is last, the results are carried out of the last iteration.
  SmallVector<Value> inits(loop.getInits());
  size_t numCarried = inits.size();
  if (testsLast)
    for (Type type : loop.getResultTypes())
      inits.push_back(ub::PoisonOp::create(builder, type));
  auto buildBody = [&](OpBuilder &inner, Location location, Value counter,
                       ValueRange carried) {
    if (span.top)
      counter = arith::SubIOp::create(inner, location, span.top, counter);
    if (Type type = count.counter.getType(); counter.getType() != type)
      counter = arith::IndexCastOp::create(inner, location, type, counter);
    SmallVector<Value> arguments(carried.take_front(numCarried));
    arguments[count.counter.getArgNumber()] = counter;
    SmallVector<Value> passed =
        clonePart(inner, loop.getBeforeBody(), arguments);
    SmallVector<Value> next = clonePart(inner, loop.getAfterBody(), passed);
    if (testsLast)
      llvm::append_range(next, passed);
    scf::YieldOp::create(inner, location, next);
  };
  Value step = arith::ConstantOp::create(
      builder,
      builder.getIntegerAttr(span.begin.getType(), std::abs(count.step)));
  auto counted =
      scf::ForOp::create(builder, span.begin, span.end, step, inits, buildBody);
  SmallVector<Value> results(counted.getResults().drop_front(numCarried));
  if (!testsLast)
    results = clonePart(builder, loop.getBeforeBody(), counted.getResults());
  // A result that is carried anyway need not be carried twice.
  ValueRange yielded = counted.getYieldedValues();
  if (testsLast)
    for (auto [result, value] : zip(results, yielded.drop_front(numCarried)))
      result = counted.getResult(llvm::find(yielded, value) - yielded.begin());
  loop->replaceAllUsesWith(results);
  loop.erase();
  return counted;
}

static bool isOppositeOf(Operation *op, Value condition) {
  if (auto negation = dyn_cast_or_null<arith::XOrIOp>(op))
    return negation.getLhs() == condition &&
           matchPattern(negation.getRhs(), m_One());
  auto test = dyn_cast_or_null<arith::CmpIOp>(op);
  auto other = condition.getDefiningOp<arith::CmpIOp>();
  return test && other &&
         llvm::equal(test.getOperands(), other.getOperands()) &&
         test.getPredicate() == arith::invertPredicate(other.getPredicate());
}

/// A loop that leaves when its test holds has its body in an `else`, where
/// upstream does not look for it.
static void turnBranchesAround(scf::WhileOp loop) {
  Value goesOn = loop.getConditionOp().getCondition();
  Operation *test = goesOn.getDefiningOp();
  for (scf::IfOp branch :
       to_vector(loop.getBeforeBody()->getOps<scf::IfOp>())) {
    if (!branch.elseBlock() || !isOppositeOf(test, branch.getCondition()))
      continue;
    if (test->getBlock() == branch->getBlock() && branch->isBeforeInBlock(test))
      test->moveBefore(branch);
    branch.getConditionMutable().assign(goesOn);
    Region body;
    body.takeBody(branch.getElseRegion());
    branch.getElseRegion().takeBody(branch.getThenRegion());
    branch.getThenRegion().takeBody(body);
  }
}

/// Outer loops come first, since the bounds of inner ones use their counters.
static void makeForLoops(Operation *root) {
  for (Region &region : root->getRegions())
    for (Operation &nested : make_early_inc_range(region.getOps())) {
      Operation *op = &nested;
      if (auto loop = dyn_cast<scf::WhileOp>(op)) {
        bool testsLast = loop.getAfterBody()->without_terminator().empty();
        // Otherwise the first part is repeated after the loop.
        bool hasPureTest = all_of(*loop.getBeforeBody(), [](Operation &part) {
          return isMemoryEffectFree(&part) && !KeptAttributes::isMarked(&part);
        });
        std::optional<Count> count =
            testsLast || hasPureTest ? findCount(loop) : std::nullopt;
        if (count)
          op = replaceByFor(loop, *count, testsLast);
      }
      makeForLoops(op);
    }
}

LogicalResult frontend::liftBranches(ModuleOp module, Ops ops) {
  for (Operation *function : functionsOf(ops)) {
    IRRewriter rewriter(function);
    std::ignore = eraseUnreachableBlocks(rewriter, function->getRegions());
    // C front ends keep counters in memory. Attributes on accesses need those.
    WalkResult marks = function->walk([](Operation *op) {
      return WalkResult(failure(KeptAttributes::isMarked(op)));
    });
    if (!marks.wasInterrupted() && failed(runPass(createMem2Reg(), function)))
      return failure();
    if (failed(runPass(createLiftControlFlowToSCFPass(), function)) ||
        failed(runPass(createCanonicalizerPass(), function)))
      return failure();
    function->walk(turnBranchesAround);
    if (failed(runPass(createCanonicalizerPass(), function)))
      return failure();
    makeForLoops(function);
    // This drops the values that are carried for nothing.
    eraseDeadOps(function);
    SmallVector<Operation *> loops;
    function->walk([&](scf::ForOp loop) { loops.push_back(loop); });
    RewritePatternSet patterns(module.getContext());
    scf::ForOp::getCanonicalizationPatterns(patterns, module.getContext());
    rewriteOnly(loops, std::move(patterns));
    eraseDeadOps(function);
  }
  return success();
}
