//===- Quotients.cpp - Products and shifts for divisions by constants -----===//
//
// Every kind of division is brought back to that of a natural number by a
// positive one. For powers of two, Dependence/IndexExprs.cpp knows the forms.
//
//===----------------------------------------------------------------------===//

#include "Evaluate/Evaluate.h"
#include "Optimize/Integers/Arithmetic.h"
#include "Optimize/Integers/Integers.h"

#include "llvm/Support/DivisionByConstantInfo.h"

using namespace mlir;
using namespace takt;

namespace {
/// Divides values of one type by a positive constant, which may be as large as
/// the magnitude of the least signed number.
struct ConstantDivider {
  Value upperHalf(Value x, const APInt &factor);
  Value ofNatural(Value x);
  Value roundDown(Value x);
  Value raiseNegative(Value x);
  Value roundUp(Value x);
  Value remainder(Value x);

  Formula &formula;
  Type type;
  APInt divisor;
  Multiplier multiplier;
  bool mayBeNegative;
  /// Enough for the divisor, and for a dividend without its sign.
  unsigned magnitudeBits;
};
} // namespace

Value ConstantDivider::upperHalf(Value x, const APInt &factor) {
  Type word = x.getType();
  unsigned bits = multiplier.wordBits, half = bits / 2;
  auto times = [&](Value value, const APInt &constant) {
    return formula.apply("muli", value,
                         formula.constant(value.getType(), constant));
  };
  if (multiplier.kind == Multiplier::Extended)
    return formula.upperProduct(x, formula.constant(word, factor));
  if (multiplier.kind == Multiplier::DoubleWidth) {
    Value wide =
        formula.resize(x, IntegerType::get(word.getContext(), 2 * bits));
    return formula.resize(formula.shift("shrui", times(wide, factor), bits),
                          word);
  }
  auto low = [&](Value value) {
    return formula.mask(value, APInt::getLowBitsSet(bits, half));
  };
  auto high = [&](Value value) { return formula.shift("shrui", value, half); };
  // Long multiplication with two digits. No partial sum overflows.
  Value x0 = low(x), x1 = high(x);
  APInt f0 = factor.getLoBits(half), f1 = factor.lshr(half);
  Value carry = high(times(x0, f0));
  Value first = formula.apply("addi", times(x1, f0), carry);
  Value rest = low(first);
  Value second = formula.apply("addi", times(x0, f1), rest);
  return formula.reduce("addi", {times(x1, f1), high(first), high(second)});
}

Value ConstantDivider::ofNatural(Value x) {
  unsigned bits = multiplier.wordBits;
  auto magic = llvm::UnsignedDivisionByConstantInfo::get(
      divisor.zextOrTrunc(bits), bits - magnitudeBits);
  x = formula.resize(x, IntegerType::get(type.getContext(), bits));
  Value quotient =
      upperHalf(formula.shift("shrui", x, magic.PreShift), magic.Magic);
  if (magic.IsAdd)
    quotient = formula.apply(
        "addi", formula.shift("shrui", formula.apply("subi", x, quotient), 1),
        quotient);
  return formula.resize(formula.shift("shrui", quotient, magic.PostShift),
                        type);
}

Value ConstantDivider::roundDown(Value x) {
  if (divisor.isPowerOf2())
    return formula.shift(mayBeNegative ? "shrsi" : "shrui", x,
                         divisor.logBase2());
  if (!mayBeNegative)
    return ofNatural(x);
  // For a negative x, the quotient is the complement of that of its complement.
  Value sign = formula.shift("shrsi", x, bitWidthOf(type) - 1);
  return formula.apply("xori", ofNatural(formula.apply("xori", x, sign)), sign);
}

/// Rounding the result down rounds `x` towards zero.
Value ConstantDivider::raiseNegative(Value x) {
  if (!mayBeNegative)
    return x;
  Value sign = formula.shift("shrsi", x, bitWidthOf(type) - 1);
  return formula.apply("addi", x, formula.mask(sign, divisor - 1));
}

/// Adding `divisor - 1` could overflow, so a positive number is lowered.
Value ConstantDivider::roundUp(Value x) {
  using arith::CmpIPredicate;
  Value zero = formula.constant(type, 0), minusOne = formula.constant(type, -1);
  Value isPositive = formula.compare(
      mayBeNegative ? CmpIPredicate::sgt : CmpIPredicate::ne, x, zero);
  Value offset =
      formula.select(isPositive, minusOne, formula.constant(type, divisor - 1));
  Value quotient = roundDown(formula.apply("addi", x, offset));
  return formula.apply("subi", quotient,
                       formula.select(isPositive, minusOne, zero));
}

Value ConstantDivider::remainder(Value x) {
  if (divisor.isPowerOf2())
    return mayBeNegative
               ? formula.apply("subi", x,
                               formula.mask(raiseNegative(x), -divisor))
               : formula.mask(x, divisor - 1);
  Value quotient = roundDown(raiseNegative(x));
  Value multiple = sumOfShifts(formula, quotient, divisor, fewShifts);
  if (!multiple)
    multiple = formula.apply("muli", quotient, formula.constant(type, divisor));
  return formula.apply("subi", x, multiple);
}

bool takt::isDivision(IssueOp op) {
  return llvm::is_contained({"arith.divsi", "arith.divui", "arith.remsi",
                             "arith.remui", "arith.floordivsi",
                             "arith.ceildivsi", "arith.ceildivui"},
                            op.getMeaning());
}

Value takt::divideByConstant(Formula &formula, IssueOp op, const APInt &divisor,
                             Multiplier multiplier) {
  StringRef name = op.getMeaning();
  Value x = op->getOperand(0);
  bool isSigned = name.ends_with("si"),
       flips = isSigned && divisor.isNegative();
  if (divisor.isZero() || (flips && divisor.isAllOnes()))
    return nullptr;
  APInt magnitude = flips ? -divisor : divisor;
  llvm::ConstantRange values = possibleValuesOf(x);
  // Subscripts keep their sign in a form that the dependence analysis reads.
  bool mayBeNegative =
      isSigned && (magnitude.isPowerOf2() || !values.isAllNonNegative());
  unsigned bits = std::max(mayBeNegative ? values.getMinSignedBits() - 1
                                         : values.getActiveBits(),
                           magnitude.getActiveBits());
  if (!magnitude.isPowerOf2() && bits > multiplier.wordBits)
    return nullptr;
  ConstantDivider divider = {formula,    x.getType(),   magnitude,
                             multiplier, mayBeNegative, bits};
  if (name.starts_with("arith.rem"))
    return divider.remainder(x);
  Value quotient;
  if (name.starts_with("arith.div"))
    quotient = divider.roundDown(divider.raiseNegative(x));
  else if (name.starts_with("arith.ceil") != flips)
    quotient = divider.roundUp(x);
  else
    quotient = divider.roundDown(x);
  return flips ? formula.negate(quotient) : quotient;
}
