//===- Logarithmic.cpp - Units for logarithmic numbers --------------------===//

#include "Operators/Logarithmic.h"

#include "Operators/Bits.h"
#include "Operators/LogarithmicTables.h"

#include "llvm/Support/MathExtras.h"

#include <algorithm>
#include <array>

namespace takt::operators::logarithmic {

using netlist::concat;
using netlist::constant;
using netlist::no;
using netlist::ones;
using netlist::yes;
using netlist::zeros;

static constexpr unsigned logBits = 31, logFraction = 23;
static constexpr unsigned guardBits = curveFraction - logFraction;
/// The least logarithm and the two greatest, so that magnitudes keep their
/// order.
static constexpr int64_t zeroCode = -(1 << 30), infinityCode = (1 << 30) - 2,
                         nanCode = (1 << 30) - 1;

static Net signOf(const Net &a) { return a.high(1); }
static Net logOf(const Net &a) { return a.low(logBits); }

Net isZero(const Net &a) { return eq(logOf(a), zeroCode); }
Net isInfinite(const Net &a) { return eq(logOf(a), infinityCode); }
Net isNaN(const Net &a) { return eq(logOf(a), nanCode); }

Net negate(const Net &a) { return concat({~signOf(a), logOf(a)}); }

namespace {
/// What a result is, whatever its logarithm. A later one overrides an earlier.
struct Specials {
  Net zero = no, infinite = no, nan = no;
};
} // namespace

/// `log` has 31 bits or more, and overflows to infinity or underflows to zero.
static Net encode(const Net &sign, const Net &log, const Specials &is) {
  constexpr unsigned lowBits = logBits - 1;
  Net top = log.high(log.width() - lowBits);
  Net isSmall = log.high(1) & (~top.all() | ~log.low(lowBits).any());
  Net isLarge = ~log.high(1) & (top.any() | log.slice(1, lowBits - 1).all());
  Net isHigh = is.nan | is.infinite | (isLarge & ~is.zero);
  Net code = concat({~isHigh, isHigh.sext(lowBits - 1), is.nan});
  return concat({sign & ~is.nan,
                 mux(isHigh | is.zero | isSmall, code, log.low(logBits))});
}

Net multiply(const Net &a, const Net &b) {
  Net zero = isZero(a) | isZero(b), infinite = isInfinite(a) | isInfinite(b);
  return encode(signOf(a) ^ signOf(b), logOf(a).sext(32) + logOf(b).sext(32),
                {zero, infinite, isNaN(a) | isNaN(b) | (zero & infinite)});
}

Net divide(const Net &a, const Net &b) {
  Net zero = isZero(a) | isInfinite(b), infinite = isInfinite(a) | isZero(b);
  return encode(signOf(a) ^ signOf(b), logOf(a).sext(32) - logOf(b).sext(32),
                {zero, infinite, isNaN(a) | isNaN(b) | (zero & infinite)});
}

static Net isNegativeOrNaN(const Net &a) {
  return isNaN(a) | (signOf(a) & ~isZero(a));
}

static Net halfLogOf(const Net &a) {
  return a.slice(1, logBits - 1).sext(logBits);
}

Net squareRoot(const Net &a) {
  return encode(signOf(a), halfLogOf(a),
                {isZero(a), isInfinite(a), isNegativeOrNaN(a)});
}

Net reciprocalRoot(const Net &a) {
  return encode(signOf(a), -halfLogOf(a),
                {isInfinite(a), isZero(a), isNegativeOrNaN(a)});
}

/// The result is the larger logarithm plus log2(1 + 2^-d) or log2(1 - 2^-d),
/// where d is the distance of the two. The second has a pole at 0, so segments
/// shrink with d: each octave has a row of the table. Below 2^-6 it is taken as
/// log2(d ln 2) - d / 2 + d^2 ln 2 / 24, so that one row serves all octaves.
static Net buildAdder(Datapath &datapath, const Net &a, const Net &b) {
  // From a distance of 32, the smaller operand changes nothing.
  constexpr unsigned nearBits = 5 + logFraction, closeBits = logFraction - 6;
  constexpr unsigned totalBits = logBits + 1 + guardBits, placeBits = 25;
  Net subtracts = (signOf(a) ^ signOf(b)).named("subtracts");
  Net ahead = logOf(a).sext(32) - logOf(b).sext(32);
  Net larger = mux(ahead.high(1), b, a).named("larger");
  Net distance = mux(ahead.high(1), logOf(b) - logOf(a), ahead.low(logBits))
                     .named("distance");
  Net counts = ~(distance.high(logBits - nearBits).any() | isZero(a) |
                 isZero(b) | isInfinite(a) | isInfinite(b));

  // A sum has one row for all below 4, where it is read like 4 to 8.
  Net isFirstRow = ~subtracts & ~distance.slice(placeBits, 3).any();
  Shifted scaled =
      normalize(distance.low(nearBits) | isFirstRow.zext(nearBits) << placeBits,
                nearBits - 1, placeBits + 1, "distance");
  const Net &octave = scaled.count;
  Net isClose = ~distance.slice(closeBits, nearBits - closeBits).any();
  Net row = mux(subtracts, mux(isClose, constant(4, closeRow), octave.low(4)),
                concat({ones(2), octave.low(2) | isFirstRow.sext(2)}));
  Net curve = adderCurve(datapath, row, scaled.bits.low(placeBits));

  // What does not wait for the multipliers is added up beside them.
  Net usesClose = (subtracts & isClose & counts).named("close");
  auto ifClose = [&](const Net &term) {
    return onlyIf(usesClose, term).zext(totalBits);
  };
  // Half a unit rounds, and the last bit completes the negation of the curve.
  Net base =
      concat({logOf(larger).sext(32), yes, zeros(guardBits - 2), subtracts}) -
      ifClose(concat({octave - closeRow, zeros(curveFraction - closeBits - 4),
                      distance.low(closeBits), zeros(4)})) +
      ifClose(closeCorrection(datapath, distance.slice(closeBits - 10, 10)));
  Net total =
      base + invertedIf(subtracts, onlyIf(counts, curve)).sext(totalBits);

  Net cancels = subtracts & eq(logOf(a), logOf(b));
  return encode(signOf(larger) & ~cancels, total.high(32).named("log"),
                {cancels, no, isNaN(a) | isNaN(b) | (cancels & isInfinite(a))});
}

Net add(Datapath &datapath, const Net &a, const Net &b) {
  auto build = [&](const Nets &x) -> Nets {
    return {buildAdder(datapath, x[0], x[1])};
  };
  return datapath.share("lns_sum", {a, b}, build).front();
}

/// For numbers other than NaN, with minus zero before plus zero.
static Net precedes(const Net &a, const Net &b) {
  return mux(signOf(a) ^ signOf(b), signOf(a),
             mux(signOf(a), lts(logOf(b), logOf(a)), lts(logOf(a), logOf(b))));
}

Order compare(const Net &a, const Net &b) {
  Net unordered = isNaN(a) | isNaN(b);
  Net same = eq(a, b) | (isZero(a) & isZero(b)), before = precedes(a, b);
  Net differ = ~unordered & ~same;
  return {differ & before, ~unordered & same, differ & ~before, unordered};
}

static Net chooseExtreme(const Net &prefersA, const Net &a, const Net &b,
                         bool skipsNaN) {
  Net nan = constant(32, nanCode);
  if (!skipsNaN)
    return mux(isNaN(a) | isNaN(b), nan, mux(prefersA, a, b));
  return mux(isNaN(a) & isNaN(b), nan,
             mux(isNaN(b) | (prefersA & ~isNaN(a)), a, b));
}

Net minimum(const Net &a, const Net &b, bool skipsNaN) {
  return chooseExtreme(precedes(a, b), a, b, skipsNaN);
}

Net maximum(const Net &a, const Net &b, bool skipsNaN) {
  return chooseExtreme(~precedes(a, b), a, b, skipsNaN);
}

/// log2(log2(base)), with `curveFraction` bits of fraction.
static int64_t scaleOf(Base base) {
  constexpr std::array<int64_t, 3> scales = {0, 141'939'642, 464'935'806};
  return scales[size_t(base)];
}

/// The logarithm of 1.`fraction` times 2 to the signed `exponent`, less
/// `scale`.
static Net logOfScaled(Datapath &datapath, const Net &fraction,
                       const Net &exponent, int64_t scale = 0) {
  Net whole =
      concat({exponent.sext(exponent.width() + 1), zeros(curveFraction)});
  Net total =
      whole + ((int64_t(1) << curveFraction) + (1 << (guardBits - 1)) - scale) -
      logCurve(datapath, fraction.high(argumentFraction)).sext(whole.width());
  return total.high(total.width() - guardBits);
}

/// For the magnitude of `value`, whose lowest `fraction` bits follow the point.
static Net logOfFixed(Datapath &datapath, const Net &value,
                      const Net &isNegative, unsigned fraction,
                      int64_t scale = 0) {
  Shifted scaled =
      normalize(mux(isNegative, -value, value), std::max(value.width() - 1, 1U),
                argumentFraction + 1, "magnitude");
  unsigned width = std::max(scaled.count.width() + 1, 8U);
  return logOfScaled(datapath, scaled.bits.low(argumentFraction),
                     constant(width, value.width() - 1 - fraction) -
                         scaled.count.zext(width),
                     scale);
}

Net logarithm(Datapath &datapath, const Net &a, Base base) {
  Net isBelowOne = logOf(a).high(1);
  return encode(
      isBelowOne,
      logOfFixed(datapath, logOf(a), isBelowOne, logFraction, scaleOf(base)),
      {~logOf(a).any(), isZero(a) | isInfinite(a), isNegativeOrNaN(a)});
}

Net fromInteger(Datapath &datapath, const Net &value, bool isSigned) {
  Net sign = isSigned ? value.high(1) : no;
  return encode(sign, logOfFixed(datapath, value, sign, 0), {~value.any()});
}

Net fromDouble(Datapath &datapath, const Net &value) {
  // Zeros and subnormals underflow, and infinities overflow.
  Net exponent = value.slice(52, 11), fraction = value.low(52);
  return encode(value.high(1),
                logOfScaled(datapath, fraction, exponent.zext(12) - 1023),
                {.nan = exponent.all() & fraction.any()});
}

namespace {
/// A magnitude: `significand`, from 1/2 to 1, times 2 to the signed `exponent`.
struct Linear {
  /// The significand, rounded to so many bits of fraction.
  Net rounded(unsigned fraction) const {
    return (significand + (1 << (curveFraction - fraction - 1)))
        .high(fraction + 1);
  }

  Net significand, exponent;
};
} // namespace

/// The magnitude of `a`, times log2(`base`).
static Linear linearOf(Datapath &datapath, const Net &a,
                       Base base = Base::Two) {
  constexpr unsigned exponentBits = 10;
  Net log = concat({logOf(a), zeros(argumentFraction - logFraction)})
                .sext(exponentBits + argumentFraction);
  Net negated = constant(log.width(), -(scaleOf(base) / 2)) - log;
  return {powerCurve(datapath, negated.low(argumentFraction))
              .low(curveFraction + 1),
          -negated.high(exponentBits)};
}

Net exponential(Datapath &datapath, const Net &a, Base base) {
  // Beyond 2^7 the result is out of range.
  constexpr int mostExponent = 7;
  Linear x = linearOf(datapath, a, base);
  Net shift = constant(x.exponent.width(), mostExponent) - x.exponent;
  Net doubled = concat({no, x.significand, zeros(3)}) >> shift;
  Net log = (doubled + 1).high(32), isBeyond = shift.high(1);
  return encode(no, mux(signOf(a), -log, log),
                {isBeyond & signOf(a), isBeyond & ~signOf(a), isNaN(a)});
}

Net toInteger(Datapath &datapath, const Net &a, unsigned width, bool isSigned) {
  // The logarithm of 3 may stand for 2.9999999, which must not be cut to 2.
  constexpr unsigned keptBits = 22, mostExponent = 128;
  Linear x = linearOf(datapath, a);
  Net shift = x.exponent.low(llvm::Log2_32(std::min(width, mostExponent)) + 1);
  Net magnitude =
      (x.rounded(keptBits).zext(keptBits + width + 1) << shift).high(width + 1);
  Net saturates = isInfinite(a) | magnitude.high(1 + isSigned).any() |
                  ~lts(x.exponent, std::min(width, mostExponent) + 1);
  Net value = magnitude.low(width), limit = ones(width);
  Net givesZero = isNaN(a) | x.exponent.high(1) | (isSigned ? no : signOf(a));
  if (isSigned) {
    value = mux(signOf(a), -value, value);
    limit = signOf(a).sext(width) ^ llvm::APInt::getSignedMaxValue(width);
  }
  return mux(givesZero, zeros(width), mux(saturates, limit, value));
}

Net toDouble(Datapath &datapath, const Net &a) {
  Linear x = linearOf(datapath, a);
  // The leading bit of the significand carries into the exponent.
  Net finite =
      concat({x.exponent.sext(11) + 1021, zeros(23)}) + x.rounded(24).zext(34);
  Net isHigh = isInfinite(a) | isNaN(a);
  return concat({signOf(a) & ~isNaN(a),
                 mux(isHigh | isZero(a),
                     concat({isHigh.sext(11), isNaN(a), zeros(22)}), finite),
                 zeros(29)});
}

} // namespace takt::operators::logarithmic
