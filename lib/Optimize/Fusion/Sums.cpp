//===- Sums.cpp - Subscripts as sums of loop counters ---------------------===//

#include "Optimize/Fusion/Sums.h"

#include "mlir/Dialect/Affine/IR/AffineOps.h"
#include "mlir/Dialect/Utils/StaticValueUtils.h"

using namespace mlir;
using namespace mlir::affine;

namespace takt::fusion {

static bool isModest(int64_t number) {
  constexpr int64_t largest = int64_t(1) << 28;
  return -largest <= number && number <= largest;
}

static bool isModest(const Sum &sum) {
  constexpr size_t mostTerms = 16;
  return sum.terms.size() <= mostTerms && isModest(sum.constant) &&
         llvm::all_of(sum.terms,
                      [](auto term) { return isModest(term.second); });
}

int64_t Sum::factorOf(Value value) const {
  for (auto [own, factor] : terms)
    if (own == value)
      return factor;
  return 0;
}

void Sum::add(const Sum &other, int64_t factor) {
  constant += factor * other.constant;
  for (auto added : other.terms) {
    auto *own = llvm::find_if(
        terms, [&](auto term) { return term.first == added.first; });
    if (own == terms.end())
      terms.emplace_back(added.first, factor * added.second);
    else
      own->second += factor * added.second;
  }
  llvm::erase_if(terms, [](auto term) { return term.second == 0; });
}

bool Sum::operator==(const Sum &other) const {
  return constant == other.constant && terms.size() == other.terms.size() &&
         llvm::all_of(terms, [&](auto term) {
           return other.factorOf(term.first) == term.second;
         });
}

/// Succeeds if the terms that `divisor` does not divide never carry.
static std::optional<Sum> divide(const Sum &dividend, int64_t divisor,
                                 bool wantsRest) {
  Sum quotient, rest = {{}, dividend.constant};
  for (auto [value, factor] : dividend.terms)
    if (factor % divisor == 0)
      quotient.terms.emplace_back(value, factor / divisor);
    else
      rest.terms.emplace_back(value, factor);
  std::optional<Interval> range = rangeOf(rest);
  if (!range || !rangeOf(dividend))
    return std::nullopt;
  quotient.constant = llvm::divideFloorSigned(range->first, divisor);
  if (quotient.constant != llvm::divideFloorSigned(range->last, divisor))
    return std::nullopt;
  rest.constant -= quotient.constant * divisor;
  return wantsRest ? rest : quotient;
}

static std::optional<Sum> combine(AffineExprKind kind, Sum left,
                                  const Sum &right) {
  if (kind == AffineExprKind::Add) {
    left.add(right, 1);
    return left;
  }
  if (!right.terms.empty())
    return std::nullopt;
  if (kind == AffineExprKind::Mul) {
    Sum product;
    product.add(left, right.constant);
    return product;
  }
  if (kind == AffineExprKind::CeilDiv || right.constant <= 0)
    return std::nullopt;
  return divide(left, right.constant, kind == AffineExprKind::Mod);
}

/// `steps` limits the work, since chains of `affine.apply` may branch.
static std::optional<Sum> sumOf(AffineExpr expr, unsigned numDims,
                                ValueRange operands, int &steps) {
  if (--steps < 0)
    return std::nullopt;
  std::optional<Sum> sum;
  if (auto constant = dyn_cast<AffineConstantExpr>(expr)) {
    sum = Sum{{}, constant.getValue()};
  } else if (auto binary = dyn_cast<AffineBinaryOpExpr>(expr)) {
    auto left = sumOf(binary.getLHS(), numDims, operands, steps);
    auto right = sumOf(binary.getRHS(), numDims, operands, steps);
    if (left && right)
      sum = combine(expr.getKind(), std::move(*left), *right);
  } else {
    auto dim = dyn_cast<AffineDimExpr>(expr);
    Value value =
        operands[dim ? dim.getPosition()
                     : numDims + cast<AffineSymbolExpr>(expr).getPosition()];
    if (auto apply = value.getDefiningOp<AffineApplyOp>())
      sum = sumOf(apply.getMap().getResult(0), apply.getMap().getNumDims(),
                  apply.getMapOperands(), steps);
    else if (std::optional<int64_t> known = getConstantIntValue(value))
      sum = Sum{{}, *known};
    else
      sum = Sum{{{value, 1}}};
  }
  return sum && isModest(*sum) ? sum : std::nullopt;
}

std::optional<Sums> sumsOf(AffineMap map, ValueRange operands) {
  constexpr int mostSteps = 256;
  Sums sums;
  for (AffineExpr expr : map.getResults()) {
    int steps = mostSteps;
    std::optional<Sum> sum = sumOf(expr, map.getNumDims(), operands, steps);
    if (!sum)
      return std::nullopt;
    sums.push_back(std::move(*sum));
  }
  return sums;
}

AffineMap mapOf(ArrayRef<Sum> sums, SmallVectorImpl<Value> &operands,
                MLIRContext *context) {
  SmallVector<AffineExpr> exprs;
  for (const Sum &sum : sums) {
    AffineExpr expr = getAffineConstantExpr(0, context);
    for (auto [value, factor] : sum.terms) {
      if (!llvm::is_contained(operands, value))
        operands.push_back(value);
      unsigned place = llvm::find(operands, value) - operands.begin();
      expr = expr + getAffineDimExpr(place, context) * factor;
    }
    exprs.push_back(expr + sum.constant);
  }
  return AffineMap::get(operands.size(), 0, exprs, context);
}

Value valueOf(const Sum &sum, OpBuilder &builder, Location location) {
  SmallVector<Value> operands;
  AffineMap map = mapOf(sum, operands, builder.getContext());
  if (operands.size() == 1 && map.isIdentity())
    return operands.front();
  return AffineApplyOp::create(builder, location, map, operands);
}

std::optional<Interval> rangeOf(Value counter) {
  AffineForOp loop = getForInductionVarOwner(counter);
  if (!loop || !loop.hasConstantBounds() || loop.getStepAsInt() != 1)
    return std::nullopt;
  int64_t lower = loop.getConstantLowerBound();
  int64_t upper = loop.getConstantUpperBound();
  if (!isModest(lower) || !isModest(upper) || upper <= lower)
    return std::nullopt;
  return Interval{lower, upper - 1};
}

std::optional<Interval> rangeOf(const Sum &sum) {
  Interval whole = {sum.constant, sum.constant};
  for (auto [value, factor] : sum.terms) {
    std::optional<Interval> range = rangeOf(value);
    if (!range)
      return std::nullopt;
    whole.first += factor * (factor > 0 ? range->first : range->last);
    whole.last += factor * (factor > 0 ? range->last : range->first);
  }
  return whole;
}

Spread spreadOf(const Sum &sum) {
  auto digits = sum.terms;
  llvm::stable_sort(digits, [](auto one, auto other) {
    return std::abs(one.second) < std::abs(other.second);
  });
  Spread spread = Spread::Dense;
  int64_t reach = 0;
  for (auto [value, factor] : digits) {
    std::optional<Interval> range = rangeOf(value);
    if (!range)
      return digits.size() == 1 ? Spread::Distinct : Spread::Repeating;
    if (std::abs(factor) <= reach)
      return Spread::Repeating;
    if (std::abs(factor) > reach + 1)
      spread = Spread::Distinct;
    reach += std::abs(factor) * (range->size() - 1);
  }
  return spread;
}

} // namespace takt::fusion
