//===- Wrapping.cpp - Where affine maps leave 64 bits ---------------------===//

#include "Optimize/Wrapping.h"

#include "Dialect/OpKinds.h"
#include "Evaluate/Evaluate.h"
#include "Model/Arithmetic.h"
#include "Optimize/Loops.h"

#include "mlir/Dialect/Affine/IR/AffineOps.h"
#include "mlir/Dialect/MemRef/IR/MemRef.h"
#include "mlir/IR/IntegerSet.h"
#include "llvm/Support/SaveAndRestore.h"

using namespace mlir;
using namespace mlir::affine;
using namespace takt;

/// No loop has more iterations, and no array more elements: at 200 MHz they
/// would take most of a year.
static constexpr int64_t longestRun = int64_t(1) << 52;
/// Longer chains of operations are not looked into, so the stack stays small.
static constexpr unsigned longestChain = 32;

bool takt::isReadable(ArrayRef<AffineExpr> exprs) {
  return none_of(exprs, [](AffineExpr expr) {
    return expr
        .walk([](AffineExpr part) {
          return WalkResult(failure(part == INT64_MIN));
        })
        .wasInterrupted();
  });
}

bool takt::isReadable(Operation *root) {
  WalkResult walk = root->walk([](Operation *op) {
    return WalkResult(success(all_of(mapsOf(op), [](const auto &use) {
      return isReadable(use.first.getResults());
    })));
  });
  return !walk.wasInterrupted();
}

void takt::canonicalizeIfReadable(AffineMap &map,
                                  SmallVectorImpl<Value> &operands) {
  AffineMap folded = map;
  SmallVector<Value> left(operands.begin(), operands.end());
  canonicalizeMapAndOperands(&folded, &left);
  if (!isReadable(folded.getResults()))
    return;
  map = folded;
  operands = std::move(left);
}

bool WrapAnalysis::isInside(Value value) const {
  return any_of(roots, [&](Operation *root) {
    return root->isAncestor(value.getParentRegion()->getParentOp());
  });
}

ValueBounds WrapAnalysis::rangeOfInput(Value value) {
  ValueBounds range = value.getDefiningOp<memref::DimOp>()
                          ? ValueBounds{0, longestRun}
                          : indices.boundsOf(value);
  if (isInside(value))
    return range;
  inputs[value] = range;
  ValueBounds limit = limits.lookup(value);
  // Where the two have nothing in common, the roots do not run.
  return {std::clamp(range.low, limit.low, limit.high),
          std::clamp(range.high, limit.low, limit.high)};
}

static unsigned positionOf(AffineExpr input, unsigned numDims) {
  auto dim = dyn_cast<AffineDimExpr>(input);
  return dim ? dim.getPosition()
             : numDims + cast<AffineSymbolExpr>(input).getPosition();
}

std::optional<ValueBounds>
WrapAnalysis::rangeOf(AffineExpr expr, unsigned numDims, ValueRange operands) {
  auto binary = dyn_cast<AffineBinaryOpExpr>(expr);
  if (!binary)
    return isa<AffineConstantExpr>(expr)
               ? boundsOver(expr, numDims, nullptr)
               : rangeOf(operands[positionOf(expr, numDims)]);
  std::optional<ValueBounds> lhs = rangeOf(binary.getLHS(), numDims, operands);
  std::optional<ValueBounds> rhs = rangeOf(binary.getRHS(), numDims, operands);
  if (!lhs || !rhs)
    return std::nullopt;
  AffineExprKind kind = expr.getKind();
  // A divisor is positive.
  if (kind == AffineExprKind::Mod)
    return ValueBounds{0, std::max<int64_t>(rhs->high, 1) - 1};
  if (kind != AffineExprKind::Add && kind != AffineExprKind::Mul &&
      (rhs->low != rhs->high || rhs->low <= 0))
    return ValueBounds{std::min<int64_t>(lhs->low, 0),
                       std::max<int64_t>(lhs->high, 0)};
  MLIRContext *context = expr.getContext();
  return boundsOver(getAffineBinaryOpExpr(kind, getAffineSymbolExpr(0, context),
                                          getAffineSymbolExpr(1, context)),
                    0, [&](unsigned at) { return at == 0 ? *lhs : *rhs; });
}

std::optional<ValueBounds>
WrapAnalysis::extremeOf(AffineMap map, ValueRange operands, bool greatest) {
  SmallVector<int64_t, 2> lows, highs;
  for (AffineExpr expr : map.getResults())
    if (auto range = rangeOf(expr, map.getNumDims(), operands)) {
      lows.push_back(range->low);
      highs.push_back(range->high);
    }
  if (lows.size() < map.getNumResults())
    return std::nullopt;
  return greatest ? ValueBounds{*max_element(lows), *max_element(highs)}
                  : ValueBounds{*min_element(lows), *min_element(highs)};
}

/// It sees through all that the polyhedral model takes for whole numbers.
std::optional<ValueBounds> WrapAnalysis::workOut(Value value) {
  if (AffineForOp loop = getForInductionVarOwner(value);
      loop && isInside(value)) {
    auto first = extremeOf(loop.getLowerBoundMap(),
                           loop.getLowerBoundOperands(), /*greatest=*/true);
    auto end = extremeOf(loop.getUpperBoundMap(), loop.getUpperBoundOperands(),
                         /*greatest=*/false);
    if (!first || !end)
      return std::nullopt;
    Wide last = std::min(Wide(end->high) - 1,
                         first->high + Wide(loop.getStepAsInt()) * longestRun);
    return ValueBounds{first->low, int64_t(std::max<Wide>(first->low, last))};
  }
  Operation *op = value.getDefiningOp();
  if (!op || !value.getType().isIndex())
    return rangeOfInput(value);
  if (isa<AffineApplyOp, AffineMinOp, AffineMaxOp>(op))
    return extremeOf(mapsOf(op).front().first, op->getOperands(),
                     isa<AffineMaxOp>(op));
  if (llvm::is_contained({"arith.addi", "arith.subi", "arith.muli"},
                         meaningName(op)))
    if (std::optional<IndexExpr> rule = indices.exprOf(value);
        rule && !rule->truncates)
      return rangeOf(rule->expr, rule->operands.size(), rule->operands);
  return rangeOfInput(value);
}

std::optional<ValueBounds> WrapAnalysis::rangeOf(Value value) {
  if (auto entry = known.find(value); entry != known.end())
    return entry->second;
  llvm::SaveAndRestore nesting(depth, depth + 1);
  std::optional<ValueBounds> range =
      depth < longestChain ? workOut(value) : rangeOfInput(value);
  return known[value] = range;
}

bool WrapAnalysis::resultMayWrap(AffineMap map, ValueRange operands) {
  return map.getNumResults() > 0 &&
         !extremeOf(map, operands, /*greatest=*/true);
}

bool WrapAnalysis::dividendMayWrap(AffineMap map, ValueRange operands) {
  bool mayWrap = false;
  map.walkExprs([&](AffineExpr expr) {
    auto binary = dyn_cast<AffineBinaryOpExpr>(expr);
    if (!binary || expr.getKind() == AffineExprKind::Add ||
        expr.getKind() == AffineExprKind::Mul)
      return;
    // The low bits are right in any case.
    auto divisor = dyn_cast<AffineConstantExpr>(binary.getRHS());
    if (expr.getKind() != AffineExprKind::Mod || !divisor ||
        !llvm::isPowerOf2_64(divisor.getValue()))
      mayWrap |= !rangeOf(binary.getLHS(), map.getNumDims(), operands);
  });
  return mayWrap;
}

bool WrapAnalysis::mayWrap() {
  // It does not stop at the first, so that `inputs` is complete.
  bool found = false;
  for (Operation *root : roots)
    root->walk<WalkOrder::PreOrder>([&](Operation *op) {
      bool compares =
          isa<AffineForOp, AffineIfOp, AffineMinOp, AffineMaxOp>(op);
      for (auto [map, operands] : mapsOf(op))
        found |= compares ? resultMayWrap(map, operands)
                          : dividendMayWrap(map, operands);
    });
  return found;
}
