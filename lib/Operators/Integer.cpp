//===- Integer.cpp - Integer multipliers and dividers ---------------------===//

#include "Operators/Integer.h"

#include "Netlist/Delay.h"

#include <algorithm>

using namespace takt;
using namespace takt::netlist;
using namespace takt::operators;

static Net isBelowZero(const Net &value, Signedness signedness) {
  return signedness == Signedness::Signed ? value.high(1) : no;
}

Net operators::integerProduct(Datapath &datapath, const Net &a, const Net &b,
                              Signedness signedness) {
  unsigned width = a.width();
  Net product = datapath.share("product", {a, b}, [&](const Nets &factors) {
    return Nets{datapath.multiply(factors[0], factors[1])};
  })[0];
  // Read as unsigned, a negative factor is too large by 2 to the `width`.
  Net excess = (b & isBelowZero(a, signedness).sext(width)) +
               (a & isBelowZero(b, signedness).sext(width));
  return concat({product.high(width) - excess, product.low(width)});
}

/// A step of restoring division. The bits of the dividend move into the
/// remainder, and those of the quotient take their place.
static Nets takeQuotientBit(const Nets &state) {
  const Net &rest = state[0], &digits = state[1], &divisor = state[2];
  unsigned width = divisor.width();
  // Unrolled, the first steps have short remainders.
  unsigned bits = std::min(plainlyActiveBits(rest).end + 1, width);
  Net shifted = concat({rest.low(bits - 1), digits.high(1)});
  Net difference = shifted.zext(bits + 1) - divisor.low(bits).zext(bits + 1);
  Net goesIn = ~(difference.high(1) | divisor.high(width - bits).any());
  return {mux(goesIn, difference.low(bits), shifted).named("rest").zext(width),
          concat({digits.low(width - 1), goesIn.named("digit")}), divisor};
}

/// `magnitude` plus `increment`, negated if `negates`, in one adder.
static Net giveSign(const Net &magnitude, const Net &negates,
                    const Net &increment = no) {
  unsigned width = magnitude.width();
  return (magnitude ^ negates.sext(width)) + (negates ^ increment).zext(width);
}

/// The quotient and the remainder of the magnitudes.
static Nets divideMagnitudes(Datapath &datapath, const Net &a, const Net &b,
                             Signedness signedness) {
  Nets magnitudes = {giveSign(a, isBelowZero(a, signedness)).named("dividend"),
                     giveSign(b, isBelowZero(b, signedness)).named("divisor")};
  return datapath.share("division", magnitudes, [&](const Nets &operands) {
    unsigned width = operands[0].width();
    Nets last = datapath.iterate({zeros(width), operands[0], operands[1]},
                                 width, takeQuotientBit);
    return Nets{last[1], last[0]};
  });
}

Net operators::integerQuotient(Datapath &datapath, const Net &a, const Net &b,
                               Signedness signedness,
                               QuotientRounding rounding) {
  Nets division = divideMagnitudes(datapath, a, b, signedness);
  Net isNegative = isBelowZero(a, signedness) ^ isBelowZero(b, signedness);
  Net roundsAway = rounding == QuotientRounding::Down ? isNegative
                   : rounding == QuotientRounding::Up ? ~isNegative
                                                      : no;
  return giveSign(division[0], isNegative, roundsAway & division[1].any());
}

Net operators::integerRemainder(Datapath &datapath, const Net &a, const Net &b,
                                Signedness signedness) {
  return giveSign(divideMagnitudes(datapath, a, b, signedness)[1],
                  isBelowZero(a, signedness));
}
