//===- FloatConvert.cpp - Floats to other formats, and to whole numbers ---===//

#include "Operators/Bits.h"
#include "Operators/Float.h"
#include "Operators/FloatParts.h"

using namespace takt;
using namespace takt::netlist;
using namespace takt::operators;

// The number stays where it is, and a mask marks the digits after its point.
Net operators::floatRoundToWhole(FloatFormat format, const Net &a,
                                 const Net &mode) {
  FloatParts x(format, a, "a");
  RoundingRule rule(mode, x.sign);
  unsigned width = x.magnitude.width();
  Net mask = shiftRightSticky(ones(format.fractionBits),
                              x.exponent - format.bias(), "mask")
                 .bits.zext(width);
  Net unit = concat({mask, yes}).low(width) & ~mask;
  Net isOdd = (x.significand & unit.low(format.precision())).any().named("odd");
  // Just under a half, and the carry makes it a half if a tie goes up.
  Net sum = addWithCarry(
      x.magnitude, mux(rule.isNearest, mask >> 1, onlyIf(rule.isOutward, mask)),
      rule.isNearest & mask.bit(0) & (rule.tiesAway | isOdd));

  Net reachesOne = mux(rule.isNearest,
                       eq(x.exponent, format.bias() - 1) &
                           (rule.tiesAway | x.fraction.any()),
                       rule.isOutward & ~x.isZero)
                       .named("reaches_one");
  Net one = constant(width, format.bias()) << format.fractionBits;
  Net whole = mux(ltu(x.exponent, format.bias()).named("below_one"),
                  onlyIf(reachesOne, one), sum.named("sum") & ~mask);
  return concat(
      {x.sign, quietIf(x.isNaN, whole.named("whole"), format.fractionBits)});
}

Net operators::floatConvert(FloatFormat from, FloatFormat to, const Net &a,
                            const Net &mode) {
  FloatParts x(from, a, "a");
  Net exponent =
      x.exponent.zext(std::max(from.exponentBits, to.exponentBits) + 2) +
      (to.bias() - from.bias() - 1);
  NaNResult nan = {
      x.isNaN, x.sign,
      quietIf(x.isNaN, highBits(onlyIf(x.isNaN, x.fraction), to.fractionBits),
              to.fractionBits)};
  if (to.exponentBits >= from.exponentBits) {
    unsigned reach = to.bias() == from.bias() ? 0 : from.fractionBits;
    return packFloat(to, x.sign,
                     fitFloat(to, x.significand, exponent, reach, no),
                     x.isSpecial, nan, mode);
  }
  Net overflows = overflowsFloat(to, exponent, yes);
  Net rounded =
      packFloat(to, x.sign, fitTinyFloat(to, x.significand, exponent, 0, no),
                overflows, nan, mode);
  RoundingRule rule(mode, x.sign);
  Net largest =
      concat({x.sign, ones(to.exponentBits - 1), no, ones(to.fractionBits)});
  return mux(overflows & ~x.isSpecial & ~rule.isNearest & ~rule.isOutward,
             largest, rounded);
}

static Net negatedIf(const Net &condition, const Net &value) {
  return invertedIf(condition, value) + condition.zext(value.width());
}

/// How many of `width` digits before the point a finite number can have.
static unsigned wholeDigits(FloatFormat format, unsigned width) {
  return std::min<unsigned>(width, format.bias() + 1);
}

Net operators::floatFromInteger(FloatFormat format, const Net &a,
                                const Net &isSigned) {
  Net sign = isSigned & a.high(1);
  Net magnitude = negatedIf(sign, a).named("magnitude");
  unsigned digits = wholeDigits(format, a.width());
  Net exponent = constant(format.exponentBits, digits + format.bias() - 2);
  return packFloat(
      format, sign,
      fitFloat(format, magnitude.low(digits), exponent, digits - 1, no),
      magnitude.high(a.width() - digits).any());
}

Net operators::floatToInteger(FloatFormat format, const Net &a, unsigned width,
                              const Net &isSigned) {
  FloatParts x(format, a, "a");
  unsigned digits = wholeDigits(format, width);
  Net distance =
      constant(format.exponentBits, digits + format.bias() - 1) - x.exponent;
  Net magnitude = shiftRightSticky(highBits(x.significand, digits),
                                   distance.named("distance"), "whole")
                      .bits;
  auto fitsIn = [&](unsigned count) {
    return ltu(x.exponent, wholeDigits(format, count) + format.bias());
  };
  Net fits = mux(isSigned, fitsIn(width - 1), fitsIn(width)).named("fits");
  Net bound = invertedIf(x.sign, concat({~isSigned, ones(width - 1)}));
  Net value = negatedIf(x.sign & isSigned, magnitude.zext(width));
  return onlyIf(~x.isNaN & (isSigned | ~x.sign),
                mux(fits, value.named("value"), bound));
}
