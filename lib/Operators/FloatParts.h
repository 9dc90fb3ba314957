//===- FloatParts.h - The first and last steps of float logic ---*- C++ -*-===//

#ifndef TAKT_LIB_OPERATORS_FLOATPARTS_H
#define TAKT_LIB_OPERATORS_FLOATPARTS_H

#include "Operators/Float.h"

namespace takt::operators {

struct FloatParts {
  /// The names of the nets begin with `name`.
  FloatParts(FloatFormat format, const Net &bits, llvm::StringRef name);

  Net sign, magnitude, fraction;
  /// The fraction after its leading digit.
  Net significand;
  /// Biased. That of a subnormal number is 1, like the least normal one's.
  Net exponent;
  /// An infinity or a NaN.
  Net isSpecial;
  Net isNaN, isInfinite, isZero;
};

/// The NaN that an operation gives, if it gives one.
struct NaNResult {
  Net occurs = netlist::no, sign = netlist::no;
  /// Zero if it gives none.
  Net fraction = {};
};
NaNResult firstNaN(llvm::ArrayRef<FloatParts> operands, const Net &isInvalid);

/// `bits` with the highest of its `fractionBits` set if `isNaN`.
Net quietIf(const Net &isNaN, const Net &bits, unsigned fractionBits);

/// A magnitude that lacks only its rounding. Here and below, an exponent is one
/// less than the biased one of the highest digit, which is added to it in the
/// end. So that of a subnormal number is zero.
struct Unrounded {
  Net exponent;
  /// The significand, and one more digit.
  Net digits;
  /// Whether any digit after those is one.
  Net sticky;
};

/// Normalises `value`, as far as `exponent`, which has no sign, allows. It has
/// at most `reach` leading zeros, unless it is zero. `sticky` stands for digits
/// after it.
Unrounded fitFloat(FloatFormat format, const Net &value, const Net &exponent,
                   unsigned reach, const Net &sticky);
/// The same for an exponent with a sign. One shifter serves both directions.
Unrounded fitTinyFloat(FloatFormat format, const Net &value,
                       const Net &exponent, unsigned reach, const Net &sticky);

/// Whether a value is too large even before it is rounded. `exponent` has a
/// sign, and belongs to the digit `first`. If that is zero, the next is one.
Net overflowsFloat(FloatFormat format, const Net &exponent, const Net &first);

/// What a rounding mode does to the magnitude of a number with this sign.
struct RoundingRule {
  RoundingRule(const Net &mode, const Net &sign);

  Net isNearest, tiesAway, isOutward;
};

/// Rounds `number`, unless the result is the NaN, or else infinite.
Net packFloat(FloatFormat format, const Net &sign, const Unrounded &number,
              const Net &isInfinite, const NaNResult &nan = {},
              const Net &mode = roundingMode(Rounding::NearestEven));

} // namespace takt::operators

#endif // TAKT_LIB_OPERATORS_FLOATPARTS_H
