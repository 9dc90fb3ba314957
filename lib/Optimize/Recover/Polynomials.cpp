//===- Polynomials.cpp - Integers as sums of products ---------------------===//

#include "Optimize/Recover/Polynomials.h"

#include "Dependence/IndexExprs.h"
#include "Dependence/Polyhedra.h"
#include "Dependence/ViewPlaces.h"
#include "Evaluate/Evaluate.h"
#include "Optimize/Loops.h"

#include "mlir/Dialect/Affine/IR/AffineOps.h"

using namespace mlir;
using namespace mlir::affine;
using namespace takt;

void Polynomial::add(const Monomial &monomial, int64_t factor) {
  constexpr size_t mostTerms = 32, highestDegree = 5;
  constexpr unsigned factorBits = 30;
  isKnown &= llvm::isInt<2 * factorBits>(factor);
  if (isKnown) {
    int64_t sum = terms[monomial] += factor;
    if (sum == 0)
      terms.erase(monomial);
    isKnown = llvm::isInt<factorBits>(sum) && terms.size() <= mostTerms &&
              monomial.size() <= highestDegree;
  }
  if (!isKnown)
    terms.clear();
}

Polynomial Polynomial::of(const Monomial &monomial, int64_t factor) {
  Polynomial product;
  product.add(monomial, factor);
  return product;
}

Polynomial Polynomial::unknown() {
  Polynomial result;
  result.isKnown = false;
  return result;
}

Polynomial Polynomial::operator+(const Polynomial &other) const {
  Polynomial sum = other.isKnown ? *this : other;
  for (const auto &[monomial, factor] : other.terms)
    sum.add(monomial, factor);
  return sum;
}

Polynomial Polynomial::operator*(const Polynomial &other) const {
  Polynomial product;
  product.isKnown = isKnown && other.isKnown;
  for (const auto &[left, first] : terms)
    for (const auto &[right, second] : other.terms) {
      Monomial both;
      std::ranges::merge(left, right, std::back_inserter(both));
      product.add(both, first * second);
    }
  return product;
}

bool Polynomial::isLinear() const {
  return isKnown && llvm::all_of(terms, [](const auto &term) {
           return term.first.size() <= 1;
         });
}

bool Polynomial::isConstant() const { return *this == factorOf({}); }

int64_t Polynomial::factorOf(const Monomial &monomial) const {
  auto term = terms.find(monomial);
  return term == terms.end() ? 0 : term->second;
}

NestPolynomials::NestPolynomials(Operation *nest) {
  nest->walk<WalkOrder::PreOrder>([&](Operation *op) {
    if (isFor(op))
      addCounter(op);
  });
}

NestPolynomials::Reading NestPolynomials::variableFor(Value value) {
  unsigned number = llvm::find_if(variables,
                                  [&](const Variable &variable) {
                                    return variable.value == value;
                                  }) -
                    variables.begin();
  if (number == variables.size())
    variables.push_back({value});
  return {Polynomial::of({number})};
}

Polynomial NestPolynomials::boundOf(Value bound) {
  Reading reading = widen(bound, /*isUnsigned=*/false, 0);
  if (!reading.value.isLinear())
    reading = isTopLevelValue(bound) ? variableFor(bound) : Reading();
  return relyOn(reading);
}

void NestPolynomials::addCounter(Operation *loop) {
  Value counter = counterOf(loop);
  Polynomial step = constantStepOf(loop).value_or(INT64_MAX), first, end;
  if (!step.isKnown || loop->hasAttr("unsignedCmp") ||
      bitWidthOf(counter.getType()) > 64)
    return;
  bool hasOneStart = true;
  if (auto mapped = dyn_cast<AffineForOp>(loop)) {
    // Each of several bounds holds. That of a tile comes first, as a rule.
    auto lastOf = [&](AffineBound bound) {
      AffineMap map = bound.getMap();
      return relyOn(read(map.getResults().back(), map.getNumDims(),
                         bound.getOperands(), 0));
    };
    first = lastOf(mapped.getLowerBound());
    end = lastOf(mapped.getUpperBound());
    hasOneStart = mapped.getLowerBoundMap().getNumResults() == 1;
  } else {
    first = boundOf(loop->getOperand(0));
    end = boundOf(loop->getOperand(1));
  }
  if (!first.isLinear() || !end.isLinear())
    return;
  Polynomial last = end - 1;
  if (Polynomial span = last - first; hasOneStart && span.isConstant())
    last = last - span.factorOf({}) % step.factorOf({});
  readings[counter] = variableFor(counter);
  variables.back() = {counter, loop, first, last, end};
}

NestPolynomials::Reading NestPolynomials::widen(Value value, bool isUnsigned,
                                                unsigned depth) {
  Reading reading = read(value, depth);
  if (std::exchange(reading.mayHaveWrapped, false) || isUnsigned)
    reading.mustFit.insert({value, isUnsigned});
  return reading;
}

NestPolynomials::Reading NestPolynomials::read(AffineExpr expr,
                                               unsigned numDims,
                                               ValueRange operands,
                                               unsigned depth) {
  if (auto dim = dyn_cast<AffineDimExpr>(expr))
    return read(operands[dim.getPosition()], depth);
  if (auto symbol = dyn_cast<AffineSymbolExpr>(expr))
    return read(operands[numDims + symbol.getPosition()], depth);
  if (auto constant = dyn_cast<AffineConstantExpr>(expr))
    return {constant.getValue()};
  bool isSum = expr.getKind() == AffineExprKind::Add;
  if (!isSum && expr.getKind() != AffineExprKind::Mul)
    return {};
  auto binary = cast<AffineBinaryOpExpr>(expr);
  Reading lhs = read(binary.getLHS(), numDims, operands, depth);
  Reading rhs = read(binary.getRHS(), numDims, operands, depth);
  lhs.value = isSum ? lhs.value + rhs.value : lhs.value * rhs.value;
  lhs.mayHaveWrapped |= rhs.mayHaveWrapped;
  lhs.mustFit.insert_range(rhs.mustFit);
  return lhs;
}

/// As everywhere, sums and products in 64 bits are taken not to wrap.
NestPolynomials::Reading NestPolynomials::lookThrough(Operation *op,
                                                      unsigned depth) {
  if (auto apply = dyn_cast<AffineApplyOp>(op))
    return read(apply.getMap().getResult(0), apply.getMap().getNumDims(),
                apply.getOperands(), depth);
  StringRef name = meaningName(op);
  if (!name.consume_front("arith.") || op->getNumOperands() == 0)
    return {};
  unsigned bits = bitWidthOf(op->getResult(0).getType());
  Value input = op->getOperand(0);
  if (llvm::is_contained(
          {"extsi", "extui", "index_cast", "index_castui", "trunci"}, name)) {
    unsigned before = bitWidthOf(input.getType());
    if (before < bits)
      return widen(input, name.ends_with("ui"), depth);
    Reading reading = read(input, depth);
    reading.mayHaveWrapped |= before > bits;
    return reading;
  }
  AffineExpr a, b;
  bindDims(op->getContext(), a, b);
  std::optional<int64_t> factor =
      name == "shli" ? factorOfShift(op) : std::nullopt;
  AffineExpr expr = factor           ? a * *factor
                    : name == "addi" ? a + b
                    : name == "subi" ? a - b
                    : name == "muli" ? a * b
                                     : AffineExpr();
  if (!expr)
    return {};
  Reading reading = read(expr, 2, op->getOperands(), depth);
  reading.mayHaveWrapped |= bits < 64 && !promisesNoWrap(op);
  return reading;
}

NestPolynomials::Reading NestPolynomials::read(Value value, unsigned depth) {
  constexpr unsigned deepestOperand = 32;
  if (auto known = readings.find(value); known != readings.end())
    return known->second;
  if (!value.getType().isIntOrIndex() || bitWidthOf(value.getType()) > 64)
    return {};
  Reading reading;
  if (std::optional<int64_t> constant = smallConstantOf(value))
    reading.value = *constant;
  else if (value.getDefiningOp() && depth < deepestOperand)
    reading = lookThrough(value.getDefiningOp(), depth + 1);
  if (!reading.value.isKnown && isTopLevelValue(value))
    reading = variableFor(value);
  return readings[value] = reading;
}

Polynomial NestPolynomials::relyOn(const Reading &reading) {
  for (auto [value, isUnsigned] : reading.mustFit)
    if (reading.value.isKnown && relied.insert({value, isUnsigned}).second) {
      unsigned bits = bitWidthOf(value.getType());
      fits.push_back(
          {readings.lookup(value).value, isUnsigned ? 0 : llvm::minIntN(bits),
           isUnsigned ? int64_t(llvm::maxUIntN(bits)) : llvm::maxIntN(bits)});
    }
  return reading.value;
}

Polynomial NestPolynomials::subscriptOf(Operation *access, unsigned axis) {
  auto [memref, map, operands] = placeOf(access, /*behindViews=*/false);
  return relyOn(read(map.getResult(axis), map.getNumDims(), operands, 0));
}

Polynomial NestPolynomials::extremeOf(Polynomial linear, bool greatest) const {
  for (unsigned number = variables.size(); number-- > 0;)
    if (int64_t factor = linear.factorOf({number});
        factor != 0 && variables[number].loop) {
      const Variable &counter = variables[number];
      linear =
          linear - Polynomial::of({number}, factor) +
          ((factor > 0) == greatest ? counter.last : counter.first) * factor;
    }
  return linear;
}

bool NestPolynomials::allFit(ArrayRef<unsigned> limited, int64_t limit) const {
  // Doubles are exact up to 2^53, and saturate in effect beyond that.
  constexpr double largestExact = 1e15;
  using Range = std::pair<double, double>;
  std::vector<Range> ranges;
  auto rangeOf = [&](const Polynomial &polynomial) {
    Range sum = {polynomial.isKnown ? 0 : -endless, 0};
    for (const auto &[monomial, factor] : polynomial.terms) {
      Range product = {factor, factor};
      for (unsigned number : monomial) {
        auto [low, high] = ranges[number];
        product = std::minmax({product.first * low, product.first * high,
                               product.second * low, product.second * high});
      }
      if (std::max(-product.first, product.second) > largestExact)
        return Range(-1e20, 1e20);
      sum = {sum.first + product.first, sum.second + product.second};
    }
    return sum;
  };
  IndexExprs indices;
  for (auto [number, variable] : llvm::enumerate(variables)) {
    ValueBounds own = indices.boundsOf(variable.value);
    Range range = {own.low, own.high};
    if (variable.loop)
      range = {std::max(range.first, rangeOf(variable.first).first),
               std::min(range.second, rangeOf(variable.last).second)};
    else if (llvm::is_contained(limited, number))
      range = {0, limit};
    ranges.push_back(range);
  }
  return llvm::all_of(fits, [&](const Fit &fit) {
    auto [low, high] = rangeOf(fit.value);
    return low >= double(fit.low) && high <= double(fit.high);
  });
}
