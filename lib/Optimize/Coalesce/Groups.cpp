//===- Groups.cpp - Proves that the groups of a nest do not overlap -------===//
//
// Take the subscripts `base + coarse * x + y + c * size`, where `y` counts the
// `size` iterations of one loop and `x` those of the other. If the values of
// `c` span `m` numbers at most, and `coarse` is at least `m * size`, then `x`,
// `c` and `y` are the digits of a number, and no two iterations share one.
//
// Sizes are known only at run time, so subscripts are compared as polynomials.
// These agree with the program modulo 2^64, or 2^32 if it has narrower numbers.
// The bounds of the memref keep differences too small to wrap.
//
//===----------------------------------------------------------------------===//

#include "Dependence/AccessFacts.h"
#include "Dependence/ConstantValues.h"
#include "Evaluate/Evaluate.h"
#include "Optimize/Coalesce/Coalesce.h"
#include "Optimize/Loops.h"

#include "mlir/Dialect/Affine/IR/AffineOps.h"
#include "mlir/Dialect/Arith/IR/Arith.h"
#include "mlir/Dialect/Utils/StaticValueUtils.h"

#include <map>

using namespace mlir;
using namespace takt;

/// The most parts of a group, as in an FFT of radix 16.
static constexpr int64_t largestRadix = 16;

namespace {
/// Its variables are values, loops for their count of iterations so far, and
/// the operands of shifts for that power of two. Coefficients wrap.
struct Polynomial {
  using Monomial = std::vector<const void *>;
  static Polynomial number(int64_t value);
  static Polynomial variable(const void *key) { return {{{{key}, 1}}}; }
  void add(const Monomial &monomial, uint64_t factor);
  Polynomial operator+(const Polynomial &other) const;
  Polynomial operator*(const Polynomial &other) const;
  Polynomial operator-(const Polynomial &other) const {
    return *this + other * number(-1);
  }
  bool operator==(const Polynomial &other) const = default;
  /// What `key` is multiplied by.
  Polynomial factorOf(const void *key) const;
  /// The whole number, from `least` to `most`, that times `unit` gives this.
  std::optional<int64_t> over(const Polynomial &unit, int64_t least,
                              int64_t most) const;

  std::map<Monomial, uint64_t> terms;
};
using MaybePolynomial = std::optional<Polynomial>;

class GroupProof {
public:
  /// `fine` is one of the two loops.
  GroupProof(scf::ForOp outer, scf::ForOp inner, scf::ForOp fine)
      : outer(outer), inner(inner), fine(fine) {}
  /// For the subscripts of `accesses` in one dimension. The first of them runs
  /// in every iteration.
  bool holds(ArrayRef<Operation *> accesses, unsigned dimension);

private:
  MaybePolynomial of(Value value, unsigned depth = 0);
  MaybePolynomial of(AffineExpr expr, affine::AffineApplyOp apply,
                     unsigned depth);
  MaybePolynomial expand(Value value, unsigned depth);
  MaybePolynomial powerOf(OpOperand &amount, unsigned depth);
  bool isSteady(const Polynomial &polynomial);
  Value variableOf(const Polynomial &polynomial);
  std::optional<int64_t> radixOfQuotient(Value size, const Polynomial &coarse);
  std::optional<int64_t> radixOfCarried(Value size, Value coarse);
  std::optional<int64_t> radixOf(const Polynomial &size,
                                 const Polynomial &coarse);
  bool cannotWrap(int64_t extent, const Polynomial &coarse, int64_t parts);

  scf::ForOp outer, inner, fine;
  /// The variables that are values, and what some are assumed to be.
  SmallVector<Value> variables;
  DenseMap<Value, Polynomial> assumed;
  SmallVector<std::pair<Polynomial, OpOperand *>> shifts;
  bool isNarrow = false;
};
} // namespace

Polynomial Polynomial::number(int64_t value) {
  Polynomial result;
  result.add({}, value);
  return result;
}

void Polynomial::add(const Monomial &monomial, uint64_t factor) {
  terms[monomial] += factor;
  if (terms[monomial] == 0)
    terms.erase(monomial);
}

Polynomial Polynomial::operator+(const Polynomial &other) const {
  Polynomial sum = *this;
  for (const auto &[monomial, factor] : other.terms)
    sum.add(monomial, factor);
  return sum;
}

Polynomial Polynomial::operator*(const Polynomial &other) const {
  Polynomial product;
  for (const auto &[left, first] : terms)
    for (const auto &[right, second] : other.terms) {
      Monomial monomial;
      std::ranges::merge(left, right, std::back_inserter(monomial));
      product.add(monomial, first * second);
    }
  return product;
}

Polynomial Polynomial::factorOf(const void *key) const {
  Polynomial result;
  for (const auto &[monomial, factor] : terms) {
    Monomial others = monomial;
    if (auto at = llvm::find(others, key); at != others.end()) {
      others.erase(at);
      result.add(others, factor);
    }
  }
  return result;
}

std::optional<int64_t> Polynomial::over(const Polynomial &unit, int64_t least,
                                        int64_t most) const {
  for (int64_t times = least; times <= most; ++times)
    if (*this == unit * number(times))
      return times;
  return std::nullopt;
}

/// The name in `arith` of what makes `value`, if that is its only result.
static StringRef arithNameOf(Value value) {
  Operation *op = value.getDefiningOp();
  if (!op || op->getNumResults() != 1)
    return "";
  auto issue = dyn_cast<IssueOp>(op);
  StringRef name = issue ? issue.getMeaning() : op->getName().getStringRef();
  return name.consume_front("arith.") ? name : "";
}

static MaybePolynomial combine(StringRef name, const MaybePolynomial &left,
                               const MaybePolynomial &right) {
  constexpr size_t mostTerms = 16;
  if (!left || !right || left->terms.size() + right->terms.size() > mostTerms)
    return std::nullopt;
  if (name == "addi")
    return *left + *right;
  return name == "subi" ? *left - *right : *left * *right;
}

MaybePolynomial GroupProof::of(AffineExpr expr, affine::AffineApplyOp apply,
                               unsigned depth) {
  if (auto constant = dyn_cast<AffineConstantExpr>(expr))
    return Polynomial::number(constant.getValue());
  if (auto dim = dyn_cast<AffineDimExpr>(expr))
    return of(apply->getOperand(dim.getPosition()), depth);
  if (auto symbol = dyn_cast<AffineSymbolExpr>(expr))
    return of(apply.getSymbolOperands()[symbol.getPosition()], depth);
  auto binary = cast<AffineBinaryOpExpr>(expr);
  bool adds = expr.getKind() == AffineExprKind::Add;
  if (!adds && expr.getKind() != AffineExprKind::Mul)
    return std::nullopt;
  return combine(adds ? "addi" : "muli", of(binary.getLHS(), apply, depth),
                 of(binary.getRHS(), apply, depth));
}

/// A shift by a little more than one seen before is a multiple of that.
MaybePolynomial GroupProof::powerOf(OpOperand &amount, unsigned depth) {
  constexpr int64_t farthest = 30;
  MaybePolynomial exponent = of(amount.get(), depth);
  if (!exponent || !isSteady(*exponent))
    return std::nullopt;
  Polynomial one = Polynomial::number(1);
  if (std::optional<int64_t> bits = exponent->over(one, 0, farthest))
    return Polynomial::number(int64_t(1) << *bits);
  for (const auto &[earlier, key] : shifts)
    if (std::optional<int64_t> bits =
            (*exponent - earlier).over(one, 0, farthest))
      return Polynomial::variable(key) *
             Polynomial::number(int64_t(1) << *bits);
  shifts.emplace_back(*exponent, &amount);
  return Polynomial::variable(&amount);
}

MaybePolynomial GroupProof::expand(Value value, unsigned depth) {
  for (scf::ForOp loop : {outer, inner})
    if (value == loop.getInductionVar())
      return combine("addi", of(loop.getLowerBound(), depth),
                     combine("muli", of(loop.getStep(), depth),
                             Polynomial::variable(loop.getOperation())));
  if (auto apply = value.getDefiningOp<affine::AffineApplyOp>())
    return of(apply.getAffineMap().getResult(0), apply, depth);
  Operation *op = value.getDefiningOp();
  StringRef name = arithNameOf(value);
  if (llvm::is_contained<StringRef>(
          {"index_cast", "index_castui", "extsi", "extui", "trunci"}, name))
    return of(op->getOperand(0), depth);
  if (!llvm::is_contained<StringRef>({"addi", "subi", "muli", "shli"}, name))
    return std::nullopt;
  MaybePolynomial left = of(op->getOperand(0), depth);
  return combine(name, left,
                 name == "shli" ? powerOf(op->getOpOperand(1), depth)
                                : of(op->getOperand(1), depth));
}

MaybePolynomial GroupProof::of(Value value, unsigned depth) {
  constexpr unsigned deepest = 10, narrow = 32, wide = 64;
  unsigned bits = bitWidthOf(value.getType());
  if (bits < narrow || bits > wide)
    return std::nullopt;
  isNarrow |= bits < wide;
  if (std::optional<int64_t> constant = getConstantIntValue(value))
    return Polynomial::number(*constant);
  if (auto entry = assumed.find(value); entry != assumed.end())
    return entry->second;
  if (depth < deepest)
    if (MaybePolynomial expanded = expand(value, depth + 1))
      return expanded;
  if (!outer.isDefinedOutsideOfLoop(value))
    return std::nullopt;
  variables.push_back(value);
  return Polynomial::variable(value.getAsOpaquePointer());
}

bool GroupProof::isSteady(const Polynomial &polynomial) {
  return polynomial.factorOf(outer.getOperation()).terms.empty() &&
         polynomial.factorOf(inner.getOperation()).terms.empty();
}

/// The value that `polynomial` is, or null.
Value GroupProof::variableOf(const Polynomial &polynomial) {
  auto *found = llvm::find_if(variables, [&](Value value) {
    return polynomial == Polynomial::variable(value.getAsOpaquePointer());
  });
  return found == variables.end() ? nullptr : *found;
}

/// The `x` of `x + ((x >> bits - 1) & mask)`, which a signed division by a
/// power of two has become; or null.
static Value beforeRounding(Value raised, int64_t mask) {
  auto operand = [](Value value, StringRef name, unsigned at) -> Value {
    return value && arithNameOf(value) == name
               ? value.getDefiningOp()->getOperand(at)
               : nullptr;
  };
  Value x = operand(raised, "addi", 0), bias = operand(raised, "addi", 1);
  Value sign = operand(bias, "andi", 0);
  return x && operand(sign, "shrsi", 0) == x &&
                 getConstantIntValue(operand(bias, "andi", 1)) == mask &&
                 getConstantIntValue(operand(sign, "shrsi", 1)) ==
                     int64_t(bitWidthOf(x.getType())) - 1
             ? x
             : nullptr;
}

/// Where `size` is `coarse / m`, rounded down.
std::optional<int64_t> GroupProof::radixOfQuotient(Value size,
                                                   const Polynomial &coarse) {
  StringRef name = arithNameOf(size);
  bool isShift = name == "shrsi" || name == "shrui";
  if (!isShift && name != "divsi" && name != "divui" && name != "floordivsi")
    return std::nullopt;
  Value dividend = size.getDefiningOp()->getOperand(0),
        by = size.getDefiningOp()->getOperand(1), other = variableOf(coarse);
  MaybePolynomial amount = of(by);
  bool shiftsSame = isShift && other && arithNameOf(other) == name &&
                    other.getDefiningOp()->getOperand(0) == dividend;
  if (shiftsSame)
    amount = combine("subi", amount, of(other.getDefiningOp()->getOperand(1)));
  std::optional<int64_t> radix =
      amount
          ? amount->over(Polynomial::number(1), 1,
                         isShift ? llvm::Log2_64(largestRadix) : largestRadix)
          : std::nullopt;
  if (radix && isShift)
    radix = int64_t(1) << *radix;
  if (!radix || shiftsSame)
    return radix;
  // A negative dividend is rounded up. Its quotient leaves the loop empty,
  // unless it is cut to fewer bits.
  bool keepsSign = !isNarrow || size.getType().isInteger(32);
  if (of(dividend) == coarse)
    return name != "divsi" || keepsSign ? radix : std::nullopt;
  Value plain =
      name == "shrsi" ? beforeRounding(dividend, *radix - 1) : nullptr;
  return plain && keepsSign && of(plain) == coarse ? radix : std::nullopt;
}

/// Where one loop carries both, by induction over its iterations.
std::optional<int64_t> GroupProof::radixOfCarried(Value size, Value coarse) {
  auto small = dyn_cast<BlockArgument>(size);
  auto large = dyn_cast<BlockArgument>(coarse);
  if (!small || !large || small.getOwner() != large.getOwner() ||
      !isFor(makerOf(size)) || loopCountedBy(size) || loopCountedBy(coarse))
    return std::nullopt;
  auto loop = cast<LoopLikeOpInterface>(makerOf(size));
  auto ratio = [&](OpOperand *part, OpOperand *all) -> std::optional<int64_t> {
    MaybePolynomial unit = of(part->get()), whole = of(all->get());
    return unit && whole ? whole->over(*unit, 1, largestRadix) : std::nullopt;
  };
  std::optional<int64_t> radix =
      ratio(loop.getTiedLoopInit(small), loop.getTiedLoopInit(large));
  if (!radix)
    return std::nullopt;
  assumed[coarse] = Polynomial::variable(size.getAsOpaquePointer()) *
                    Polynomial::number(*radix);
  bool isKept = ratio(loop.getTiedLoopYieldedValue(small),
                      loop.getTiedLoopYieldedValue(large)) == radix;
  assumed.clear();
  return isKept ? radix : std::nullopt;
}

/// An `m` for which `coarse` is `m * size`, or more by less than `m`.
std::optional<int64_t> GroupProof::radixOf(const Polynomial &size,
                                           const Polynomial &coarse) {
  if (std::optional<int64_t> radix = coarse.over(size, 1, largestRadix))
    return radix;
  Value small = variableOf(size), large = variableOf(coarse);
  if (small && small.getDefiningOp())
    return radixOfQuotient(small, coarse);
  return small && large ? radixOfCarried(small, large) : std::nullopt;
}

/// No loop has over 2^52 iterations, which is enough for 64 bits. With 32, a
/// fine inner loop is no longer than the `extent` that it goes through. A fine
/// outer one may be, but a step that has wrapped would be negative.
bool GroupProof::cannotWrap(int64_t extent, const Polynomial &coarse,
                            int64_t parts) {
  constexpr int64_t longest = 1 << 20;
  return !isNarrow || (extent >= 0 && extent <= longest &&
                       (fine == inner ||
                        (parts == 2 && isZeroInteger(outer.getLowerBound()) &&
                         !outer.getUnsignedCmp() && !inner.getUnsignedCmp() &&
                         of(inner.getStep()) == coarse)));
}

/// Where an element has `fields` numbers, such as the two of a complex one: the
/// element that `subscript` lies in.
static MaybePolynomial elementOf(const Polynomial &subscript, int64_t fields) {
  Polynomial element;
  for (const auto &[monomial, factor] : subscript.terms) {
    if (!monomial.empty() && int64_t(factor) % fields != 0)
      return std::nullopt;
    element.add(monomial, llvm::divideFloorSigned(int64_t(factor), fields));
  }
  return element;
}

bool GroupProof::holds(ArrayRef<Operation *> accesses, unsigned dimension) {
  constexpr int64_t mostFields = 4;
  MaybePolynomial end = of(fine.getUpperBound());
  MaybePolynomial size = combine("subi", end, of(fine.getLowerBound()));
  MaybePolynomial first = of(accessIndices(accesses.front())[dimension]);
  if (!isOneInteger(fine.getStep()) || !size || !isSteady(*size) || !first)
    return false;
  std::optional<int64_t> fields =
      first->factorOf(fine.getOperation())
          .over(Polynomial::number(1), 1, mostFields);
  first = fields ? elementOf(*first, *fields) : std::nullopt;
  if (!first)
    return false;
  int64_t least = 0, most = 0;
  for (Operation *access : accesses) {
    MaybePolynomial other = of(accessIndices(access)[dimension]);
    other = other ? elementOf(*other, *fields) : std::nullopt;
    std::optional<int64_t> part =
        other ? (*other - *first).over(*size, -largestRadix, largestRadix)
              : std::nullopt;
    if (!part)
      return false;
    least = std::min(least, *part);
    most = std::max(most, *part);
  }
  Polynomial coarse =
      first->factorOf((fine == inner ? outer : inner).getOperation());
  std::optional<int64_t> radix =
      isSteady(coarse) ? radixOf(*size, coarse) : std::nullopt;
  auto type = cast<MemRefType>(accessedMemRef(accesses.front()).getType());
  return radix && most - least < *radix &&
         cannotWrap(type.getDimSize(dimension), coarse, *radix * *fields);
}

SmallVector<Operation *> takt::findStoresInGroups(Operation *outer,
                                                  Operation *inner,
                                                  const Memories &memories) {
  // Every pair is compared.
  constexpr size_t mostAccesses = 160;
  SmallVector<Operation *> all = accessesIn(outer);
  if (all.size() > mostAccesses)
    return {};
  return llvm::filter_to_vector(all, [&](Operation *store) {
    if (!isStore(store))
      return false;
    SmallVector<Operation *> rivals;
    for (Operation *other : all) {
      Aliasing aliasing = aliasingOf(store, other, memories);
      if (aliasing == Aliasing::Never)
        continue;
      if (aliasing != Aliasing::AtEqualSubscripts || !inner->isAncestor(other))
        return false;
      rivals.push_back(other);
    }
    auto isSure = [&](Operation *op) { return op->getParentOp() == inner; };
    std::ranges::stable_partition(rivals, isSure);
    if (rivals.empty() || !isSure(rivals.front()))
      return false;
    for (unsigned axis = 0; axis < accessIndices(store).size(); ++axis)
      for (Operation *fine : {inner, outer})
        if (GroupProof(cast<scf::ForOp>(outer), cast<scf::ForOp>(inner),
                       cast<scf::ForOp>(fine))
                .holds(rivals, axis))
          return true;
    return false;
  });
}
