//===- IndexUnits.cpp - Puts costly index arithmetic on units -------------===//

#include "Optimize/IndexUnits.h"

#include "Dependence/ConstantValues.h"
#include "Dependence/IndexExprs.h"
#include "Optimize/Loops.h"
#include "Target/PathDelays.h"

#include "mlir/Dialect/Affine/IR/AffineOps.h"
#include "mlir/Dialect/Arith/IR/Arith.h"
#include "mlir/Dialect/MemRef/IR/MemRef.h"
#include "mlir/Dialect/SCF/IR/SCF.h"
#include "mlir/IR/IntegerSet.h"

#include <map>

using namespace mlir;
using namespace mlir::affine;
using namespace takt;

namespace {
/// Expressions whose dimensions are `operands`.
struct Formulas {
  AffineExpr add(OpFoldResult operand);
  Variation variationOf(AffineExpr expr) const;
  bool needsUnit(AffineExpr expr) const;
  bool needsUnits() const;
  /// Without the operands that `exprs` do not use.
  std::pair<AffineMap, SmallVector<Value>>
  mapOf(ArrayRef<AffineExpr> exprs) const;

  MLIRContext *context;
  SmallVector<AffineExpr> results = {};
  SmallVector<Value> operands = {};
};

class IndexIssuer {
public:
  IndexIssuer(Operation *root, const Target &target)
      : root(root), target(target), builder(root->getContext()) {}
  LogicalResult run();

private:
  Value issue(Operation *op);
  Value valueOf(AffineExpr expr, const Formulas &formulas, Location location);
  Value compute(bool divides, AffineExpr lhs, AffineExpr rhs,
                const Formulas &formulas, Operation *user);
  AffineExpr expand(AffineExpr expr, Formulas &formulas, Operation *user);
  void rewrite(Operation *op);
  Operation *rebuildAccess(Operation *op, const Formulas &subscripts);
  Operation *rebuildLoop(AffineForOp loop, ArrayRef<Formulas> bounds);
  Operation *rebuildBranch(AffineIfOp branch, const Formulas &tests);

  Operation *root;
  const Target &target;
  OpBuilder builder;
  /// A quotient serves its remainder too.
  std::map<std::vector<const void *>, Value> computed;
  bool hasAllUnits = true;
};
} // namespace

AffineExpr Formulas::add(OpFoldResult operand) {
  auto value = dyn_cast<Value>(operand);
  if (std::optional<int64_t> constant = value ? ConstantValues().valueOf(value)
                                              : getConstantIntValue(operand))
    return getAffineConstantExpr(*constant, context);
  operands.push_back(value);
  return getAffineDimExpr(operands.size() - 1, context);
}

Variation Formulas::variationOf(AffineExpr expr) const {
  Variation most = Variation::Fixed;
  expr.walk([&](AffineExpr part) {
    if (auto dim = dyn_cast<AffineDimExpr>(part))
      most = std::max(most, takt::variationOf(operands[dim.getPosition()]));
  });
  return most;
}

/// Speaks of the outermost operator alone.
bool Formulas::needsUnit(AffineExpr expr) const {
  auto binary = dyn_cast<AffineBinaryOpExpr>(expr);
  if (!binary || expr.getKind() == AffineExprKind::Add)
    return false;
  auto constant = dyn_cast<AffineConstantExpr>(binary.getRHS());
  if (expr.getKind() != AffineExprKind::Mul)
    return !constant || (!llvm::isPowerOf2_64(constant.getValue()) &&
                         variationOf(binary.getLHS()) != Variation::Steps);
  if (constant || isa<AffineConstantExpr>(binary.getLHS()))
    return false;
  Variation a = variationOf(binary.getLHS()), b = variationOf(binary.getRHS());
  return std::min(a, b) != Variation::Fixed ||
         std::max(a, b) != Variation::Steps;
}

bool Formulas::needsUnits() const {
  bool found = false;
  for (AffineExpr result : results)
    result.walk([&](AffineExpr part) { found = found || needsUnit(part); });
  return found;
}

std::pair<AffineMap, SmallVector<Value>>
Formulas::mapOf(ArrayRef<AffineExpr> exprs) const {
  AffineMap map = AffineMap::get(operands.size(), 0, exprs, context);
  SmallVector<Value> used = operands;
  canonicalizeMapAndOperands(&map, &used);
  return {map, used};
}

/// One for each map of `op`.
static SmallVector<Formulas, 2> formulasOf(Operation *op) {
  Formulas own = {op->getContext()};
  if (auto split = dyn_cast<AffineDelinearizeIndexOp>(op)) {
    AffineExpr rest = own.add(split.getLinearIndex());
    for (OpFoldResult size : llvm::to_vector(
             llvm::reverse(llvm::to_vector(split.getEffectiveBasis())))) {
      AffineExpr divisor = own.add(size);
      own.results.push_back(rest % divisor);
      rest = rest.floorDiv(divisor);
    }
    own.results.push_back(rest);
    std::ranges::reverse(own.results);
    return {own};
  }
  if (auto join = dyn_cast<AffineLinearizeIndexOp>(op)) {
    AffineExpr sum = own.add(join.getMultiIndex().front());
    for (auto [index, size] : llvm::zip(join.getMultiIndex().drop_front(),
                                        join.getEffectiveBasis())) {
      sum = sum * own.add(size);
      sum = sum + own.add(index);
    }
    own.results = {sum};
    return {own};
  }
  SmallVector<Formulas, 2> all;
  for (auto [map, operands] : mapsOf(op)) {
    Formulas &formulas = all.emplace_back(own);
    SmallVector<AffineExpr> inputs;
    for (Value operand : operands)
      inputs.push_back(formulas.add(operand));
    for (AffineExpr result : map.getResults())
      formulas.results.push_back(result.replaceDimsAndSymbols(
          inputs, ArrayRef(inputs).drop_front(map.getNumDims())));
  }
  return all;
}

static bool hasCostlyMap(Operation *op) {
  // Most maps are plain sums, and need no look at their operands.
  auto isSum = [](const std::pair<AffineMap, ValueRange> &use) {
    bool onlyAdds = true;
    use.first.walkExprs([&](AffineExpr part) {
      if (auto binary = dyn_cast<AffineBinaryOpExpr>(part))
        onlyAdds &= part.getKind() == AffineExprKind::Add ||
                    (part.getKind() == AffineExprKind::Mul &&
                     isa<AffineConstantExpr>(binary.getRHS()));
    });
    return onlyAdds;
  };
  return (isa<AffineDelinearizeIndexOp, AffineLinearizeIndexOp>(op) ||
          !llvm::all_of(mapsOf(op), isSum)) &&
         llvm::any_of(formulasOf(op), std::mem_fn(&Formulas::needsUnits));
}

/// By MLIR's rules for the operands of affine loops, branches and accesses.
static bool areAffine(AffineMap map, ValueRange operands) {
  return llvm::all_of(operands.take_front(map.getNumDims()),
                      [](Value value) { return isValidDim(value); }) &&
         llvm::all_of(operands.drop_front(map.getNumDims()),
                      [](Value value) { return isValidSymbol(value); });
}

Value IndexIssuer::issue(Operation *op) {
  std::optional<StringRef> unit =
      target.findUnit(op->getName().getStringRef(), op);
  if (unit && !target.isProcessor(*unit) && target.fitsClock(*unit))
    op = issueOn(op, *unit,
                 isa<arith::CmpIOp>(op) ? op->getPropertiesAsAttribute()
                                        : nullptr);
  else
    hasAllUnits = false;
  return op->getResult(0);
}

Value IndexIssuer::valueOf(AffineExpr expr, const Formulas &formulas,
                           Location location) {
  if (auto dim = dyn_cast<AffineDimExpr>(expr))
    return formulas.operands[dim.getPosition()];
  if (auto constant = dyn_cast<AffineConstantExpr>(expr))
    return arith::ConstantIndexOp::create(builder, location,
                                          constant.getValue());
  auto [map, operands] = formulas.mapOf(expr);
  return AffineApplyOp::create(builder, location, map, operands);
}

static bool fitsWord(Value value) {
  ValueBounds bounds = IndexExprs().boundsOf(value);
  return llvm::isInt<32>(bounds.low) && llvm::isInt<32>(bounds.high);
}

Value IndexIssuer::compute(bool divides, AffineExpr lhs, AffineExpr rhs,
                           const Formulas &formulas, Operation *user) {
  auto [map, operands] = formulas.mapOf({lhs, rhs});
  Location location = user->getLoc();
  auto isMadeIn = [&](Operation *holder) {
    return llvm::any_of(operands, [&](Value operand) {
      return holder->isAncestor(operand.getParentRegion()->getParentOp());
    });
  };
  // A divisor may be zero where the program does not get to it.
  if (auto divisor = dyn_cast<AffineConstantExpr>(rhs);
      !divides || (divisor && divisor.getValue() > 0))
    while (user->getParentOp() != root && !isMadeIn(user->getParentOp()))
      user = user->getParentOp();
  std::vector<const void *> key = {user->getBlock(), map.getAsOpaquePointer(),
                                   divides ? this : nullptr};
  for (Value operand : operands)
    key.push_back(operand.getAsOpaquePointer());
  Value &result = computed[key];
  if (result)
    return result;

  builder.setInsertionPoint(user);
  Value a = valueOf(lhs, formulas, location),
        b = valueOf(rhs, formulas, location);
  if (!divides)
    return result = issue(arith::MulIOp::create(builder, location, a, b));
  if (!fitsWord(a) || !fitsWord(b))
    return result = issue(arith::FloorDivSIOp::create(builder, location, a, b));
  // A divider as wide as an index is twice as large, and slower.
  Type word = builder.getI32Type();
  a = builder.createOrFold<arith::IndexCastOp>(location, word, a);
  b = builder.createOrFold<arith::IndexCastOp>(location, word, b);
  Value quotient = issue(arith::FloorDivSIOp::create(builder, location, a, b));
  return result = arith::IndexCastOp::create(builder, location,
                                             builder.getIndexType(), quotient);
}

AffineExpr IndexIssuer::expand(AffineExpr expr, Formulas &formulas,
                               Operation *user) {
  auto binary = dyn_cast<AffineBinaryOpExpr>(expr);
  if (!binary)
    return expr;
  AffineExpr lhs = expand(binary.getLHS(), formulas, user);
  AffineExpr rhs = expand(binary.getRHS(), formulas, user);
  if (lhs != binary.getLHS() || rhs != binary.getRHS())
    return expand(getAffineBinaryOpExpr(expr.getKind(), lhs, rhs), formulas,
                  user);
  if (!formulas.needsUnit(expr))
    return expr;
  auto onUnit = [&](bool divides, AffineExpr first) {
    return formulas.add(compute(divides, first, rhs, formulas, user));
  };
  switch (expr.getKind()) {
  case AffineExprKind::Mod:
    return lhs - expand(onUnit(true, lhs) * rhs, formulas, user);
  case AffineExprKind::CeilDiv:
    return onUnit(true, lhs - 1) + 1;
  default:
    return onUnit(expr.getKind() != AffineExprKind::Mul, lhs);
  }
}

Operation *IndexIssuer::rebuildAccess(Operation *op,
                                      const Formulas &subscripts) {
  Location location = op->getLoc();
  Value memref = accessedMemRef(op);
  auto [map, indices] = subscripts.mapOf(subscripts.results);
  if (areAffine(map, indices)) {
    if (isLoad(op))
      return AffineLoadOp::create(builder, location, memref, map, indices);
    return AffineStoreOp::create(builder, location, op->getOperand(0), memref,
                                 map, indices);
  }
  indices.clear();
  for (AffineExpr subscript : subscripts.results)
    indices.push_back(valueOf(subscript, subscripts, location));
  if (isLoad(op))
    return memref::LoadOp::create(builder, location, memref, indices);
  return memref::StoreOp::create(builder, location, op->getOperand(0), memref,
                                 indices);
}

/// From an affine operation to one of `scf`.
static void moveBodies(Operation *from, Operation *to) {
  for (auto [old, region] : llvm::zip(from->getRegions(), to->getRegions())) {
    region.takeBody(old);
    if (region.empty())
      continue;
    Operation *yield = region.front().getTerminator();
    OpBuilder builder(yield);
    scf::YieldOp::create(builder, yield->getLoc(), yield->getOperands());
    yield->erase();
  }
}

Operation *IndexIssuer::rebuildLoop(AffineForOp loop,
                                    ArrayRef<Formulas> bounds) {
  Location location = loop.getLoc();
  auto [lowMap, low] = bounds[0].mapOf(bounds[0].results);
  auto [highMap, high] = bounds[1].mapOf(bounds[1].results);
  if (areAffine(lowMap, low) && areAffine(highMap, high)) {
    loop.setLowerBound(low, lowMap);
    loop.setUpperBound(high, highMap);
    return loop;
  }
  Value first = lowMap.getNumResults() > 1
                    ? AffineMaxOp::create(builder, location, lowMap, low)
                    : valueOf(bounds[0].results[0], bounds[0], location);
  Value end = highMap.getNumResults() > 1
                  ? AffineMinOp::create(builder, location, highMap, high)
                  : valueOf(bounds[1].results[0], bounds[1], location);
  Value step =
      arith::ConstantIndexOp::create(builder, location, loop.getStepAsInt());
  auto plain =
      scf::ForOp::create(builder, location, first, end, step, loop.getInits());
  moveBodies(loop, plain);
  return plain;
}

Operation *IndexIssuer::rebuildBranch(AffineIfOp branch,
                                      const Formulas &tests) {
  Location location = branch.getLoc();
  ArrayRef<bool> isEquality = branch.getIntegerSet().getEqFlags();
  auto [map, operands] = tests.mapOf(tests.results);
  if (areAffine(map, operands)) {
    branch.setConditional(IntegerSet::get(map.getNumDims(), map.getNumSymbols(),
                                          map.getResults(), isEquality),
                          operands);
    return branch;
  }
  Value zero = arith::ConstantIndexOp::create(builder, location, 0), all;
  for (auto [expr, equals] : llvm::zip_equal(tests.results, isEquality)) {
    Value holds = issue(arith::CmpIOp::create(
        builder, location,
        equals ? arith::CmpIPredicate::eq : arith::CmpIPredicate::sge,
        valueOf(expr, tests, location), zero));
    all = all ? issue(arith::AndIOp::create(builder, location, all, holds))
              : holds;
  }
  auto plain =
      scf::IfOp::create(builder, location, branch.getResultTypes(), all,
                        /*addThenBlock=*/false, /*addElseBlock=*/false);
  moveBodies(branch, plain);
  return plain;
}

void IndexIssuer::rewrite(Operation *op) {
  SmallVector<Formulas, 2> all = formulasOf(op);
  for (Formulas &formulas : all)
    for (AffineExpr &result : formulas.results)
      result = expand(result, formulas, op);
  builder.setInsertionPoint(op);
  SmallVector<Operation *> made;
  if (auto loop = dyn_cast<AffineForOp>(op)) {
    made = {rebuildLoop(loop, all)};
  } else if (auto branch = dyn_cast<AffineIfOp>(op)) {
    made = {rebuildBranch(branch, all.front())};
  } else if (isLoadOrStore(op)) {
    made = {rebuildAccess(op, all.front())};
  } else if (isa<AffineMinOp, AffineMaxOp>(op)) {
    auto [map, operands] = all.front().mapOf(all.front().results);
    op->setAttr("map", AffineMapAttr::get(map));
    return op->setOperands(operands);
  } else {
    for (AffineExpr result : all.front().results) {
      auto [map, operands] = all.front().mapOf(result);
      made.push_back(
          AffineApplyOp::create(builder, op->getLoc(), map, operands));
    }
  }
  if (made.front() == op)
    return;
  made.front()->setDiscardableAttrs(op->getDiscardableAttrDictionary());
  SmallVector<Value> results;
  for (Operation *replacement : made)
    llvm::append_range(results, replacement->getResults());
  op->replaceAllUsesWith(results);
  op->erase();
}

LogicalResult IndexIssuer::run() {
  SmallVector<Operation *> ops;
  root->walk<WalkOrder::PreOrder>([&](Operation *op) {
    if (isa_and_nonnull<AffineDialect>(op->getDialect()))
      ops.push_back(op);
  });
  // Yields go with their holders, before their own turn would come.
  llvm::erase_if(ops, llvm::IsaPred<AffineYieldOp>);
  for (Operation *op : ops)
    if (hasCostlyMap(op) || (classify(op) != OpKind::Free &&
                             llvm::any_of(mapsOf(op), [](const auto &use) {
                               return !areAffine(use.first, use.second);
                             })))
      rewrite(op);
  return success(hasAllUnits);
}

bool takt::needsIndexUnits(Operation *root, const Target &target) {
  return target.muxDelay && root->walk([](Operation *op) {
                                  return WalkResult(failure(hasCostlyMap(op)));
                                })
                                .wasInterrupted();
}

LogicalResult takt::issueIndexArithmetic(Operation *root,
                                         const Target &target) {
  return needsIndexUnits(root, target) ? IndexIssuer(root, target).run()
                                       : success();
}
