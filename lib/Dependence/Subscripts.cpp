//===- Subscripts.cpp - Tells addresses apart -----------------------------===//

#include "Dependence/Subscripts.h"

#include "Evaluate/Evaluate.h"
#include "Model/Arithmetic.h"

#include "mlir/Dialect/Affine/IR/AffineOps.h"
#include "mlir/IR/IntegerSet.h"

#include <numeric>

using namespace mlir;
using namespace takt;

static constexpr int64_t modulus = int64_t(1) << 32;

static int64_t coefficientOf(const LinearForm &form, unsigned atom) {
  for (auto [candidate, coefficient] : form.terms)
    if (candidate == atom)
      return coefficient;
  return 0;
}

/// The greatest common divisor test. An atom that `isCommon` has one value on
/// both sides; any other may have two.
static bool neverEqual(const LinearForm &a, const LinearForm &b,
                       function_ref<bool(unsigned)> isCommon) {
  int64_t divisor = a.wraps || b.wraps ? modulus : 0;
  for (auto [own, other] : {std::pair(&a, &b), std::pair(&b, &a)})
    for (auto [atom, coefficient] : own->terms)
      divisor = std::gcd(
          divisor,
          coefficient - (isCommon(atom) ? coefficientOf(*other, atom) : 0));
  int64_t difference = a.constant - b.constant;
  return divisor == 0 ? difference != 0 : difference % divisor != 0;
}

/// The least positive `n` with `n * stride = difference` modulo 2^32, if any.
static std::optional<int64_t> leastSolution(int64_t stride,
                                            int64_t difference) {
  int64_t common = std::gcd(stride, modulus), cycle = modulus / common;
  if (difference % common != 0)
    return std::nullopt;
  if (cycle == 1)
    return 1;
  uint64_t inverse =
      APInt(64, stride / common, true).multiplicativeInverse().getZExtValue();
  auto least =
      int64_t(uint64_t(difference / common) * inverse % uint64_t(cycle));
  return least ? least : cycle;
}

/// The dividend and the divisor of a signed remainder. Where the sign is not
/// known, it has two pieces, which cost isl too many steps.
static std::optional<std::pair<Value, int64_t>> splitRemainder(Value value) {
  Operation *op = value ? value.getDefiningOp() : nullptr;
  if (!op ||
      !llvm::is_contained({"arith.remsi", "arith.subi"}, meaningName(op)))
    return std::nullopt;
  std::optional<IndexExpr> rule = IndexExprs().exprOf(value);
  if (!rule || !rule->truncates)
    return std::nullopt;
  return std::pair(
      rule->operands.front(),
      cast<AffineConstantExpr>(cast<AffineBinaryOpExpr>(rule->expr).getRHS())
          .getValue());
}

void Subscripts::appendGuards(Operation *op, std::vector<int64_t> &key) {
  for (; auto test = dyn_cast<affine::AffineIfOp>(op->getParentOp());
       op = test) {
    IntegerSet set = test.getIntegerSet();
    SmallVector<LinearForm> conditions;
    for (AffineExpr expr : set.getConstraints())
      conditions.push_back(
          formOf(expr, set.getNumDims(), test->getOperands(), 0));
    if (llvm::any_of(conditions, std::mem_fn(&LinearForm::wraps)))
      break;
    key.push_back(std::ssize(conditions));
    key.push_back(op->getParentRegion()->getRegionNumber());
    for (auto [form, isEquality] : zip_equal(conditions, set.getEqFlags())) {
      // `8 * i - 5 >= 0` and `8 * i - 6 >= 0` both say `i - 1 >= 0`.
      int64_t divisor = isEquality || form.terms.empty() ? 1 : 0;
      for (auto [atom, coefficient] : form.terms)
        divisor = std::gcd(divisor, coefficient);
      for (auto &[atom, coefficient] : form.terms)
        coefficient /= divisor;
      key.push_back(isEquality);
      key.push_back(floorDiv(form.constant, divisor));
      appendTerms(form, key);
    }
  }
  key.push_back(-1);
  key.push_back(int64_t(reinterpret_cast<intptr_t>(op->getBlock())));
}

bool Subscripts::areComparable(const Address &first, const Address &second) {
  return first.base && first.base == second.base &&
         first.subscripts.size() == second.subscripts.size();
}

bool Subscripts::areApart(const Address &first, const Address &second) {
  if (!areComparable(first, second))
    return false;
  for (auto [a, b] : zip_equal(first.subscripts, second.subscripts))
    if (neverEqual(a, b, [](unsigned) { return true; }))
      return true;
  return false;
}

bool Subscripts::alwaysMeet(const Address &earlier, const Address &later,
                            int64_t distance) const {
  if (!areComparable(earlier, later) ||
      (distance > 0 && (earlier.baseVaries || !step)))
    return false;
  for (auto [a, b] : zip_equal(earlier.subscripts, later.subscripts))
    if (a.wraps || b.wraps || a.terms != b.terms ||
        (distance > 0 && varies(a, /*counterToo=*/false)) ||
        a.constant - b.constant !=
            coefficientOf(a, counter) * distance * step.value_or(0))
      return false;
  return true;
}

std::optional<int64_t> Subscripts::leastDistance(const Address &earlier,
                                                 const Address &later) const {
  if (range && range->count <= 1)
    return std::nullopt;
  if (!areComparable(earlier, later) || earlier.baseVaries)
    return 1;
  if (earlier.isFresh && alwaysMeet(earlier, later, 0))
    return std::nullopt;
  // By how much the counter must have advanced, if some subscript tells.
  std::optional<int64_t> advance;
  // The iterations that subscripts which may wrap keep them apart for.
  int64_t least = 1;
  // Equal remainders have dividends that differ by a multiple of the divisor.
  auto periodOf = [&](const LinearForm &form) -> int64_t {
    auto parts = splitRemainder(atoms[form.terms.front().first].value);
    auto dividend = parts ? forms.find(parts->first) : forms.end();
    if (!step || dividend == forms.end() || dividend->second.wraps ||
        varies(dividend->second, /*counterToo=*/false))
      return 1;
    return parts->second /
           std::gcd(coefficientOf(dividend->second, counter) * *step,
                    parts->second);
  };
  for (auto [a, b] : zip_equal(earlier.subscripts, later.subscripts)) {
    if (neverEqual(a, b, [&](unsigned atom) { return !atoms[atom].varies; }))
      return std::nullopt;
    if (a.terms.size() == 1 && a.terms == b.terms && a.constant == b.constant &&
        !a.wraps && !b.wraps)
      least = std::max(least, periodOf(a));
    int64_t stride = coefficientOf(a, counter);
    if (stride == 0 || a.terms != b.terms || varies(a, /*counterToo=*/false))
      continue;
    if (a.wraps || b.wraps) {
      std::optional<int64_t> first =
          step ? leastSolution(stride * *step, a.constant - b.constant) : 1;
      if (!first || (range && *first >= range->count))
        return std::nullopt;
      least = std::max(least, *first);
      continue;
    }
    int64_t needed = (a.constant - b.constant) / stride;
    if (needed <= 0 || needed != advance.value_or(needed))
      return std::nullopt;
    advance = needed;
  }
  if (!advance || !step)
    return least;
  if (*advance % *step != 0 || (range && *advance / *step >= range->count))
    return std::nullopt;
  return *advance / *step;
}
