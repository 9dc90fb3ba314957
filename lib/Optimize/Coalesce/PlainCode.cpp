//===- PlainCode.cpp - Writes the body of a while loop --------------------===//

#include "Optimize/Coalesce/PlainCode.h"

#include "Optimize/Legality.h"
#include "Optimize/Loops.h"
#include "Optimize/Rewrites/Edits.h"

#include "mlir/Dialect/Affine/IR/AffineOps.h"
#include "mlir/Dialect/Arith/IR/Arith.h"
#include "mlir/IR/IntegerSet.h"
#include "mlir/IR/Matchers.h"

using namespace mlir;
using namespace mlir::affine;
using namespace takt;

bool takt::mayBecomeWhile(Operation *loop) {
  if (loop->hasAttr(attr::minII) || loop->hasAttr(attr::maxII))
    return false;
  auto isNumber = [](Type type) { return type.isSignlessIntOrIndexOrFloat(); };
  return !loop->walk([&](Operation *op) {
                bool isBarrier = isa<scf::WhileOp>(op) ? isConstraint(op)
                                                       : findBarrier(op) == op;
                return WalkResult(
                    failure(isBarrier ||
                            !llvm::all_of(op->getResultTypes(), isNumber)));
              })
              .wasInterrupted();
}

static Operation *plainLoopFor(PlainBuilder &builder, AffineForOp loop) {
  auto bound = [&](AffineMap map, ValueRange operands, bool isLower) -> Value {
    if (map.isSingleConstant())
      return builder.number(builder.getIndexType(),
                            map.getSingleConstantResult());
    if (map.getNumResults() == 1)
      return AffineApplyOp::create(builder, map, operands);
    if (isLower)
      return AffineMaxOp::create(builder, map, operands);
    return AffineMinOp::create(builder, map, operands);
  };
  Value first =
      bound(loop.getLowerBoundMap(), loop.getLowerBoundOperands(), true);
  Value end =
      bound(loop.getUpperBoundMap(), loop.getUpperBoundOperands(), false);
  Value step = builder.number(first.getType(), loop.getStepAsInt());
  return scf::ForOp::create(builder, first, end, step, loop.getInits());
}

static Operation *plainBranchFor(PlainBuilder &builder, AffineIfOp branch) {
  auto [map, operands] = mapsOf(branch).front();
  Value all = builder.flag(true), zero = builder.zero(builder.getIndexType());
  for (auto [at, equals] :
       llvm::enumerate(branch.getIntegerSet().getEqFlags())) {
    Value value = AffineApplyOp::create(builder, map.getSubMap(at), operands);
    auto predicate =
        equals ? arith::CmpIPredicate::eq : arith::CmpIPredicate::sge;
    all = builder.both(all,
                       arith::CmpIOp::create(builder, predicate, value, zero));
  }
  return scf::IfOp::create(builder, branch.getResultTypes(), all,
                           /*addThenBlock=*/false, /*addElseBlock=*/false);
}

scf::ForOp takt::makePlain(Operation *loop) {
  Operation *result = loop;
  loop->walk([&](Operation *op) {
    PlainBuilder builder(op);
    if (isa<AffineLoadOp, AffineStoreOp>(op)) {
      replaceAccess(builder, op, accessedMemRef(op), subscriptsOf(builder, op));
    } else if (isa<AffineYieldOp>(op)) {
      scf::YieldOp::create(builder, op->getOperands());
      op->erase();
    } else if (isa<AffineForOp, AffineIfOp>(op)) {
      Operation *plain = isFor(op)
                             ? plainLoopFor(builder, cast<AffineForOp>(op))
                             : plainBranchFor(builder, cast<AffineIfOp>(op));
      for (auto [from, to] :
           llvm::zip_equal(op->getRegions(), plain->getRegions()))
        to.takeBody(from);
      plain->setDiscardableAttrs(op->getDiscardableAttrDictionary());
      // The integer set of an `affine.if` counts as discardable.
      plain->removeDiscardableAttr(AffineIfOp::getConditionAttrStrName());
      result = op == loop ? plain : result;
      op->replaceAllUsesWith(plain);
      op->erase();
    }
  });
  return cast<scf::ForOp>(result);
}

Value PlainBuilder::number(Type type, int64_t value) {
  return arith::ConstantOp::create(*this, getIntegerAttr(type, value));
}

Value PlainBuilder::zero(Type type) {
  return arith::ConstantOp::create(*this, getZeroAttr(type));
}

Value PlainBuilder::negate(Value condition) {
  return createOrFold<arith::XOrIOp>(condition, flag(true));
}

Value PlainBuilder::both(Value first, Value second) {
  return createOrFold<arith::AndIOp>(first, second);
}

Value PlainBuilder::add(Value first, Value second) {
  return createOrFold<arith::AddIOp>(first, second);
}

Value PlainBuilder::select(Value condition, Value yes, Value no) {
  return createOrFold<arith::SelectOp>(condition, yes, no);
}

Value PlainBuilder::choose(Value condition, Value yes, Value no) {
  if (yes == no)
    return yes;
  auto yield = [](Value value) {
    return [value](OpBuilder &builder, Location location) {
      scf::YieldOp::create(builder, location, value);
    };
  };
  return scf::IfOp::create(*this, condition, yield(yes), yield(no))
      .getResult(0);
}

Value PlainBuilder::isAtLimit(Value counter, Value limit, bool isUnsigned) {
  return createOrFold<arith::CmpIOp>(isUnsigned ? arith::CmpIPredicate::uge
                                                : arith::CmpIPredicate::sge,
                                     counter, limit);
}

CounterRange PlainBuilder::rangeOf(scf::ForOp loop) {
  Value first = loop.getLowerBound(), end = loop.getUpperBound(),
        step = loop.getStep();
  Value limit = createOrFold<arith::SubIOp>(end, step);
  // A longer step may take that below the least number.
  if (!matchPattern(step, m_One()))
    limit = select(isAtLimit(step, createOrFold<arith::SubIOp>(end, first),
                             /*isUnsigned=*/true),
                   first, limit);
  return {first, step, isAtLimit(first, end, loop.getUnsignedCmp()), limit,
          loop.getUnsignedCmp()};
}

/// What has no unit yet was made by this builder.
static bool mayAlwaysRun(Operation *root) {
  return !root->walk([](Operation *op) {
                return WalkResult(success(isHarmless(op) ||
                                          isa<scf::IfOp, scf::YieldOp>(op) ||
                                          classify(op) == OpKind::Other));
              })
              .wasInterrupted();
}

void PlainBuilder::copyIf(Value condition, ArrayRef<Operation *> ops,
                          IRMapping &mapping) {
  for (Operation *op : ops) {
    if (mayAlwaysRun(op)) {
      clone(*op, mapping);
      continue;
    }
    auto zeros = llvm::map_to_vector(op->getResultTypes(),
                                     [&](Type type) { return zero(type); });
    auto branch = scf::IfOp::create(*this, op->getResultTypes(), condition,
                                    /*addThenBlock=*/true,
                                    /*addElseBlock=*/!zeros.empty());
    InsertionGuard restore(*this);
    setInsertionPointToEnd(branch.thenBlock());
    scf::YieldOp::create(*this, clone(*op, mapping)->getResults());
    if (!zeros.empty()) {
      setInsertionPointToEnd(branch.elseBlock());
      scf::YieldOp::create(*this, zeros);
    }
    mapping.map(op->getResults(), branch.getResults());
  }
}

scf::WhileOp PlainBuilder::emptyWhile(ValueRange inits) {
  auto loop = scf::WhileOp::create(*this, inits.getTypes(), inits);
  for (Region &region : loop->getRegions())
    region.emplaceBlock().addArguments(
        inits.getTypes(), SmallVector<Location>(inits.size(), getLoc()));
  return loop;
}

SmallVector<Operation *> takt::operationsOf(Block &block) {
  return llvm::to_vector(make_pointer_range(block.without_terminator()));
}

SmallVector<Value> takt::lookUp(const IRMapping &mapping, ValueRange values) {
  return llvm::map_to_vector(
      values, [&](Value value) { return mapping.lookupOrDefault(value); });
}
