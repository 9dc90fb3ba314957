//===- FloatParts.cpp - The first and last steps of float logic -----------===//

#include "Operators/FloatParts.h"

#include "Operators/Bits.h"

using namespace takt;
using namespace takt::netlist;
using namespace takt::operators;

FloatParts::FloatParts(FloatFormat format, const Net &bits,
                       llvm::StringRef name)
    : sign(bits.high(1)), magnitude(bits.low(format.width() - 1)),
      fraction(bits.low(format.fractionBits)) {
  Net field = magnitude.high(format.exponentBits);
  Net leading = ~eq(field, 0).named(name + "_below_normal");
  Net hasFraction = ~eq(fraction, 0).named(name + "_no_fraction");
  significand = concat({leading, fraction}).named(name + "_significand");
  exponent = concat({field.high(field.width() - 1), field.bit(0) | ~leading})
                 .named(name + "_exponent");
  isSpecial = field.all().named(name + "_special");
  isNaN = (isSpecial & hasFraction).named(name + "_nan");
  isInfinite = (isSpecial & ~hasFraction).named(name + "_infinite");
  isZero = (~leading & ~hasFraction).named(name + "_zero");
}

NaNResult operators::firstNaN(llvm::ArrayRef<FloatParts> operands,
                              const Net &isInvalid) {
  unsigned width = operands.front().fraction.width();
  NaNResult nan = {isInvalid.named("invalid"), no, zeros(width)};
  for (const FloatParts &operand : llvm::reverse(operands))
    nan = {operand.isNaN | nan.occurs,
           mux(operand.isNaN, operand.sign, nan.sign),
           mux(operand.isNaN, operand.fraction, nan.fraction)};
  return {nan.occurs.named("nan"), nan.sign.named("nan_sign"),
          quietIf(nan.occurs, nan.fraction.named("payload"), width)};
}

Net operators::quietIf(const Net &isNaN, const Net &bits,
                       unsigned fractionBits) {
  return concat({bits.high(bits.width() - fractionBits),
                 bits.bit(fractionBits - 1) | isNaN,
                 bits.low(fractionBits - 1)});
}

Unrounded operators::fitFloat(FloatFormat format, const Net &value,
                              const Net &exponent, unsigned reach,
                              const Net &sticky) {
  Shifted normal =
      normalize(value, reach, format.precision() + 1, "normal", exponent);
  return {(exponent - normal.count.zext(exponent.width())).named("exponent"),
          normal.bits, (normal.sticky | sticky).named("sticky")};
}

Unrounded operators::fitTinyFloat(FloatFormat format, const Net &value,
                                  const Net &exponent, unsigned reach,
                                  const Net &sticky) {
  // The value starts below the last digit that counts, and stays there if its
  // exponent is too low even for that.
  unsigned padding = format.precision() + 1;
  Net padded = (exponent + padding).named("padded_exponent");
  return fitFloat(
      format, concat({zeros(padding), value}),
      onlyIf(~padded.high(1), padded.low(padded.width() - 1)).named("limit"),
      padding + reach, sticky);
}

Net operators::overflowsFloat(FloatFormat format, const Net &exponent,
                              const Net &first) {
  int infinite = 2 * format.bias();
  return (~mux(first, lts(exponent, infinite), lts(exponent, infinite + 1)))
      .named("overflows");
}

RoundingRule::RoundingRule(const Net &mode, const Net &sign) {
  auto is = [&](Rounding other) { return eq(mode, roundingMode(other)); };
  tiesAway = is(Rounding::NearestAway);
  isNearest = is(Rounding::NearestEven) | tiesAway;
  isOutward = mux(sign, is(Rounding::Down), is(Rounding::Up));
}

Net operators::packFloat(FloatFormat format, const Net &sign,
                         const Unrounded &number, const Net &isInfinite,
                         const NaNResult &nan, const Net &mode) {
  auto [exponentBits, fractionBits] = format;
  Net isSpecial = (isInfinite | nan.occurs).named("special");
  Net leading = number.digits.high(1), half = number.digits.bit(0);
  RoundingRule rule(mode, sign);
  Net isPastTie = rule.tiesAway | number.sticky | number.digits.bit(1);
  Net roundsUp = (~isSpecial & mux(rule.isNearest, half & isPastTie,
                                   rule.isOutward & (half | number.sticky)))
                     .named("rounds_up");
  Net field = mux(isSpecial, ones(exponentBits),
                  onlyIf(leading, number.exponent.zext(exponentBits)));
  Net fraction = onlyIf(~isSpecial, number.digits.slice(1, fractionBits));

  // One sum adds the leading digit to the exponent, rounds, and lets that carry
  // into the exponent, up to infinity. It brings in a NaN's payload for free.
  Net carried = (leading & ~isSpecial).zext(exponentBits);
  Net payload = nan.fraction.zext(fractionBits);
  Net magnitude = roundsUp.isZero()
                      ? concat({field + carried, fraction | payload})
                      : concat({field, fraction}).named("unrounded") +
                            concat({carried, payload.high(fractionBits - 1),
                                    payload.bit(0) | roundsUp});
  return concat({mux(nan.occurs, nan.sign, sign).named("sign"),
                 magnitude.named("rounded")});
}
