//===- Lns.cpp - Arithmetic on logarithmic numbers ------------------------===//

#include "Evaluate/Lns.h"

#include "llvm/ADT/APFloat.h"
#include "llvm/ADT/APSInt.h"

#include <algorithm>
#include <bit>
#include <cmath>
#include <limits>
#include <vector>

namespace takt::lns {

/// Has `point` bits of fraction. The C library rounds differently from machine
/// to machine, and integers do not.
using Fixed = __int128_t;
static constexpr int point = 62;
static constexpr Fixed unity = Fixed(1) << point;
static constexpr Fixed ln2 = 0x2C5C'85FD'F473'DE6B;

/// Curves have so many bits of fraction, and so many more than a logarithm.
static constexpr int curveBits = 28, guard = curveBits - Number::fractionBits;

static int64_t roundOff(Fixed x, int dropped) {
  return int64_t((x + (Fixed(1) << (dropped - 1))) >> dropped);
}

/// Each squaring gives one more of the `bits` of fraction.
static Fixed log2Of(Fixed x, int bits = point) {
  Fixed log = 0;
  for (; x < unity; x *= 2)
    log -= unity;
  for (; x >= 2 * unity; x /= 2)
    log += unity;
  auto rest = uint64_t(x);
  for (int bit = 1; bit <= bits; ++bit) {
    rest = uint64_t(__uint128_t(rest) * rest >> point);
    uint64_t carry = rest >> (point + 1);
    log += int64_t(carry << (point - bit));
    rest >>= carry;
  }
  return log;
}

/// By Taylor's series, for x below 1.
static Fixed exp2Of(Fixed x) {
  Fixed argument = (x & (unity - 1)) * ln2 >> point, sum = 0;
  for (int64_t term = unity, n = 1; term > 0; ++n) {
    sum += term;
    term = int64_t(term * argument >> point) / n;
  }
  return sum >> int(-(x >> point));
}

Number Number::ofLog(bool negative, int64_t log) {
  return {negative, int32_t(std::clamp<int64_t>(log, zero, infinity))};
}

Number Number::nearest(double value) {
  if (std::isnan(value))
    return notANumber;
  bool negative = std::signbit(value);
  if (value == 0 || std::abs(value) >= 0x1p128)
    return {negative, value == 0 ? zero : infinity};
  int exponent = 0;
  auto significand =
      int64_t(std::ldexp(std::frexp(std::abs(value), &exponent), point));
  int64_t log =
      roundOff(log2Of(significand, fractionBits + 1) + exponent * unity,
               point - fractionBits);
  return ofLog(negative, std::min<int64_t>(log, infinity - 1));
}

double Number::value() const {
  if (isNaN())
    return std::numeric_limits<double>::quiet_NaN();
  double magnitude = isZero() ? 0 : std::numeric_limits<double>::infinity();
  if (isFinite() && !isZero())
    magnitude = std::ldexp(
        double(int64_t(exp2Of(log * (unity >> fractionBits) & (unity - 1)))),
        (log >> fractionBits) - point);
  return negative ? -magnitude : magnitude;
}

namespace {
/// A falling, convex function, as parabolas over segments of equal length.
class Curve {
public:
  Curve(Fixed (*function)(Fixed), Fixed from, Fixed to, int segmentBits);
  /// The value at the share `place` / 2^`bits` of the range.
  int64_t at(uint64_t place, int bits) const;

private:
  /// With 28, 24 and 27 bits of fraction.
  struct Parabola {
    int64_t height, fall, bend;
  };
  int segmentBits;
  std::vector<Parabola> parabolas;
};
} // namespace

Curve::Curve(Fixed (*function)(Fixed), Fixed from, Fixed to, int segmentBits)
    : segmentBits(segmentBits) {
  Fixed sixteenth = (to - from) >> (segmentBits + 4);
  for (Fixed x = from; x < to; x += 16 * sixteenth) {
    Fixed left = function(x + sixteenth), middle = function(x + 8 * sixteenth),
          right = function(x + 15 * sixteenth);
    // The slope at 0 of the parabola through the three points.
    Fixed slope = (184 * left - 256 * middle + 72 * right) / 49;
    int64_t fall =
        std::min<int64_t>(int64_t(slope >> (point - 24)) + 1, 0x3FFFF);
    Fixed keptFall = Fixed(fall) << (point - 24);
    int64_t bend = roundOff(keptFall - (left - right) * 8 / 7, point - 27);
    Fixed keptBend = Fixed(bend) << (point - 27);
    // With the weights 1, 2, 1, t averages 1/2 and its square 177/512.
    Fixed height =
        (left + 2 * middle + right) / 4 + keptFall / 2 - keptBend * 177 / 512;
    parabolas.push_back({roundOff(height, point - curveBits), fall, bend});
  }
}

int64_t Curve::at(uint64_t place, int bits) const {
  constexpr int tBits = 18;
  auto scaled = int64_t(__uint128_t(place) << (segmentBits + tBits) >> bits);
  const auto &[height, fall, bend] = parabolas[scaled >> tBits];
  int64_t t = scaled % (1 << tBits);
  return height - (fall * t >> 14) + (bend * (t * t >> tBits) >> 17);
}

/// A curve for each octave from 2^`first` to 2^5.
static std::vector<Curve> octavesOf(Fixed (*function)(Fixed), int first) {
  std::vector<Curve> curves;
  for (Fixed from = Fixed(1) << (point + first); from < 32 * unity; from *= 2)
    curves.emplace_back(function, from, 2 * from, 7);
  return curves;
}

static int topBitOf(uint64_t x) { return int(std::bit_width(x)) - 1; }

/// Reads `curve` as if it spanned the octave of `x`.
static int64_t withinOctave(const Curve &curve, uint64_t x) {
  return curve.at(x - std::bit_floor(x), topBitOf(x));
}

/// log2(1 + 2^-d)
static int64_t gainOfSum(int64_t d) {
  auto function = [](Fixed x) { return log2Of(unity + exp2Of(-x)); };
  static const Curve start(function, 0, 4 * unity, 7);
  static const std::vector<Curve> octaves = octavesOf(function, 2);
  int octave = topBitOf(d) - Number::fractionBits;
  return octave < 2 ? start.at(d, Number::fractionBits + 2)
                    : withinOctave(octaves[octave - 2], d);
}

/// -log2(1 - 2^-d)
static int64_t lossOfDifference(int64_t d) {
  static const std::vector<Curve> octaves =
      octavesOf([](Fixed x) { return -log2Of(unity - exp2Of(-x)); }, -6);
  static const Curve pole([](Fixed x) { return -log2Of(x * ln2 >> point); },
                          unity / 128, unity / 64, 7);
  int octave = topBitOf(d) - Number::fractionBits;
  if (octave >= -6)
    return withinOctave(octaves[octave + 6], d);
  // In units of 2^-17, the middle of the step of 2^-16 in which d lies.
  int64_t coarse = d >> 6 | 1;
  return withinOctave(pole, d) + (int64_t(-7 - octave) << curveBits) +
         (d << guard) / 2 -
         roundOff(ln2 * coarse * coarse / 24, point + 34 - curveBits);
}

Number operator+(Number a, Number b) {
  if (a.log < b.log)
    std::swap(a, b);
  bool subtracts = a.negative != b.negative;
  int64_t distance = int64_t(a.log) - b.log;
  if (a.isNaN() || (subtracts && b.isInfinite()))
    return notANumber;
  if (subtracts && distance == 0)
    return {false, Number::zero};
  if (a.isInfinite() || b.isZero() || distance >> Number::fractionBits >= 32)
    return a;
  int64_t change =
      subtracts ? -lossOfDifference(distance) : gainOfSum(distance);
  return Number::ofLog(a.negative, a.log + roundOff(change, guard));
}

Number operator*(Number a, Number b) {
  if (a.log < b.log)
    std::swap(a, b);
  bool negative = a.negative != b.negative;
  if (a.isNaN() || (a.isInfinite() && b.isZero()))
    return notANumber;
  if (a.isInfinite() || b.isZero())
    return {negative, b.isZero() ? b.log : a.log};
  return Number::ofLog(negative, int64_t(a.log) + b.log);
}

Number operator/(Number a, Number b) {
  if (b.isZero() || b.isInfinite())
    return a * Number{b.negative, b.isZero() ? Number::infinity : Number::zero};
  if (b.isNaN() || a.isZero() || !a.isFinite())
    return a * b;
  return Number::ofLog(a.negative != b.negative, int64_t(a.log) - b.log);
}

Number squareRoot(Number a) {
  if (a.isZero())
    return a;
  if (a.isNaN() || a.negative)
    return notANumber;
  return a.isInfinite() ? a : Number{false, a.log >> 1};
}

double rankOf(Number a) {
  if (a.isNaN())
    return a.value();
  return (a.negative ? -1 : 1) * (double(a.log) - Number::zero);
}

Number least(Number a, Number b, bool skipsNaN) {
  if (a.isNaN() || b.isNaN()) {
    Number other = a.isNaN() ? b : a;
    return skipsNaN && !other.isNaN() ? other : notANumber;
  }
  return rankOf(a) < rankOf(b) || (rankOf(a) == rankOf(b) && a.negative) ? a
                                                                         : b;
}

Number greatest(Number a, Number b, bool skipsNaN) {
  Number negated = least(-a, -b, skipsNaN);
  return negated.isNaN() ? negated : -negated;
}

/// log2(log2(radix)), in the units of a curve.
static int64_t logOfLog(Radix radix) {
  static const int64_t ofE = roundOff(-log2Of(ln2), point - curveBits),
                       ofTen = roundOff(log2Of(log2Of(10 * unity)),
                                        point - curveBits);
  if (radix == Radix::Two)
    return 0;
  return radix == Radix::E ? ofE : ofTen;
}

/// `magnitude` times 2^`exponent`, over log2(`radix`).
static Number fromScaled(bool negative, uint64_t magnitude, int64_t exponent,
                         Radix radix = Radix::Two) {
  static const Curve rest([](Fixed x) { return unity - log2Of(x); }, unity,
                          2 * unity, 9);
  if (magnitude == 0)
    return {negative, Number::zero};
  int64_t above = (exponent + topBitOf(magnitude) + 1) << curveBits;
  return Number::ofLog(
      negative,
      roundOff(above - withinOctave(rest, magnitude) - logOfLog(radix), guard));
}

/// The magnitude of `a` times log2(`radix`), with so many significant `bits`.
static double magnitudeOf(Number a, int bits, Radix radix = Radix::Two) {
  constexpr int placeBits = curveBits - 1;
  static const Curve power([](Fixed x) { return exp2Of(-x); }, 0, unity, 9);
  int64_t down = -(int64_t(a.log) << (guard - 1)) - logOfLog(radix) / 2;
  int64_t significand = power.at(down & ((1 << placeBits) - 1), placeBits);
  if (bits < curveBits)
    significand = roundOff(significand, curveBits - bits);
  return std::ldexp(double(significand), -int(down >> placeBits) - bits);
}

Number logarithm(Number a, Radix radix) {
  if (a.isZero())
    return {true, Number::infinity};
  if (a.isNaN() || a.negative)
    return notANumber;
  if (a.isInfinite())
    return a;
  return fromScaled(a.log < 0, std::abs(a.log), -Number::fractionBits, radix);
}

Number exponential(Number a, Radix radix) {
  if (a.isNaN())
    return notANumber;
  double magnitude = std::min(magnitudeOf(a, curveBits, radix), 256.0);
  int64_t log = std::llround(std::ldexp(magnitude, Number::fractionBits));
  return Number::ofLog(false, a.negative ? -log : log);
}

Number fromInteger(const llvm::APInt &value, bool isSigned) {
  llvm::APInt magnitude = isSigned ? value.abs() : value;
  unsigned dropped = std::max(magnitude.getActiveBits(), 64U) - 64;
  return fromScaled(isSigned && value.isNegative(),
                    magnitude.lshr(dropped).getZExtValue(), dropped);
}

static double withBits(Number a, int bits) {
  if (a.isZero() || !a.isFinite())
    return a.value();
  return (a.negative ? -1 : 1) * magnitudeOf(a, bits);
}

llvm::APInt toInteger(Number a, unsigned width, bool isSigned) {
  llvm::APSInt whole(width, !isSigned);
  bool isExact = false;
  llvm::APFloat(withBits(a, 22))
      .convertToInteger(whole, llvm::APFloat::rmTowardZero, &isExact);
  return whole;
}

Number fromDouble(double value) {
  if (!std::isfinite(value))
    return Number::nearest(value);
  int exponent = 0;
  double significand = std::frexp(std::abs(value), &exponent);
  return fromScaled(std::signbit(value), uint64_t(std::ldexp(significand, 53)),
                    exponent - 53);
}

double toDouble(Number a) { return withBits(a, 24); }

} // namespace takt::lns
