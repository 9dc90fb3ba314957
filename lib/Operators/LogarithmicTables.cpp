//===- LogarithmicTables.cpp - Curves of the logarithmic units ------------===//

#include "Operators/LogarithmicTables.h"

#include <algorithm>
#include <array>

using namespace takt;
using namespace takt::operators;
using llvm::APInt;

/// Fixed point, so that the tables do not depend on the machine's C library.
using Real = __int128_t;
static constexpr unsigned realFraction = 60;
static constexpr Real realOne = Real(1) << realFraction;

/// The bits of t, which fit one multiplier block, as do those of c1 and c2.
static constexpr unsigned offsetBits = 18;
static constexpr unsigned c0Bits = 31, c1Bits = 18, c2Bits = 14;
static constexpr unsigned c1Fraction = 24, c2Fraction = 27;

static Real realProduct(Real a, Real b) { return a * b >> realFraction; }

/// ln x = 2 artanh((x - 1) / (x + 1)), for x from 1 to 2.
static Real naturalLog(Real x) {
  Real z = (x - realOne) * realOne / (x + realOne), sum = 0;
  Real square = realProduct(z, z);
  for (int n = 1; z > 0; n += 2, z = realProduct(z, square))
    sum += z / n;
  return 2 * sum;
}

static Real logOfTwo() {
  static const Real value = naturalLog(2 * realOne);
  return value;
}

/// For x above 0 and up to 2.
static Real binaryLog(Real x) {
  Real whole = 0;
  for (; x < realOne; x *= 2)
    whole -= realOne;
  return whole + naturalLog(x) * realOne / logOfTwo();
}

/// 2^-x, as a product of repeated square roots of 1/2.
static Real halfToThe(Real x) {
  static const auto roots = [] {
    std::array<int64_t, realFraction> all = {};
    APInt root(128, uint64_t(realOne / 2));
    for (int64_t &entry : all) {
      root = root.shl(realFraction).sqrt();
      entry = root.getSExtValue();
    }
    return all;
  }();
  Real power = realOne;
  for (unsigned bit = 0; bit < realFraction; ++bit)
    if (x >> (realFraction - 1 - bit) & 1)
      power = realProduct(power, roots[bit]);
  return power >> unsigned(x >> realFraction);
}

static uint64_t nearestWith(unsigned fraction, Real x) {
  return uint64_t(((x >> (realFraction - fraction - 1)) + 1) >> 1);
}

/// The word for the segment of `curve` that begins at `start`.
static APInt fitParabola(Real (*curve)(Real), Real start, Real length) {
  // Close to Chebyshev's nodes, in sixteenths.
  constexpr std::array<int, 3> nodes = {1, 8, 15};
  std::array<Real, 3> y = {};
  for (size_t i = 0; i < nodes.size(); ++i)
    y[i] = curve(start + length * nodes[i] / 16);
  Real chord = (y[0] - y[2]) * 8 / 7;
  Real bend = (y[0] - 2 * y[1] + y[2]) * 128 / 49;
  // c2 makes up for most of what c1 is off. Rounding up keeps it positive.
  constexpr Real c1Step = realOne >> c1Fraction, c2Step = realOne >> c2Fraction;
  Real c1 = std::min<Real>((chord + bend) / c1Step + 1, (1 << c1Bits) - 1);
  Real c2 = nearestWith(c2Fraction, c1 * c1Step - chord);
  for (size_t i = 0; i < nodes.size(); ++i)
    y[i] += (16 * c1 * c1Step - c2 * c2Step * nodes[i]) * nodes[i] / 256;
  uint64_t c0 =
      nearestWith(logarithmic::curveFraction, (y[0] + 2 * y[1] + y[2]) / 4);
  return {c0Bits + c1Bits + c2Bits,
          (c0 << c1Bits | uint64_t(c1)) << c2Bits | uint64_t(c2)};
}

/// `x` is the number of a segment, followed by t. The square is made while the
/// table is read, so only one multiplier follows that.
static Net interpolate(Datapath &datapath, llvm::StringRef name, const Net &x,
                       APInt (*segment)(int64_t)) {
  using logarithmic::curveFraction;
  Net t = x.low(offsetBits);
  Net word = datapath.lookup(name, x.high(x.width() - offsetBits),
                             c0Bits + c1Bits + c2Bits, segment);
  auto term = [&](const Net &factor, unsigned fraction, const Net &power) {
    return datapath.multiply(factor, power)
        .high(factor.width() + curveFraction - fraction)
        .zext(32);
  };
  Net square = datapath.multiply(t, t).high(offsetBits).named("square");
  return (word.high(c0Bits).zext(32) +
          term(word.low(c2Bits), c2Fraction, square) -
          term(word.slice(c2Bits, c1Bits), c1Fraction, t))
      .named("curve");
}

static APInt adderSegment(int64_t address) {
  constexpr int64_t perRow = 128, lastRow = 15;
  int64_t row = address / perRow;
  bool isSum = row > logarithmic::closeRow;
  Real (*curve)(Real) = [](Real d) {
    return -binaryLog(realOne - halfToThe(d));
  };
  if (row == logarithmic::closeRow)
    curve = [](Real d) { return -binaryLog(realProduct(d, logOfTwo())); };
  if (isSum)
    curve = [](Real d) { return binaryLog(realOne + halfToThe(d)); };
  Real start = row == lastRow ? 0 : 16 * realOne >> (isSum ? row % 4 : row);
  Real length = (row == lastRow ? 4 * realOne : start) / perRow;
  return fitParabola(curve, start + address % perRow * length, length);
}

Net logarithmic::adderCurve(Datapath &datapath, const Net &row,
                            const Net &place) {
  return interpolate(datapath, "lns_add", netlist::concat({row, place}),
                     adderSegment);
}

Net logarithmic::closeCorrection(Datapath &datapath, const Net &distance) {
  constexpr unsigned width = 11;
  return datapath.lookup("lns_close", distance, width, [](int64_t address) {
    Real middle = (2 * address + 1) * (realOne >> 17);
    Real square = realProduct(middle, middle);
    return APInt(width, nearestWith(curveFraction,
                                    realProduct(square, logOfTwo()) / 24));
  });
}

static constexpr Real conversionSegment =
    realOne >> (logarithmic::argumentFraction - offsetBits);

/// All conversions of a unit in one direction read one table.
static Net sharedCurve(Datapath &datapath, llvm::StringRef name, const Net &x,
                       APInt (*segment)(int64_t)) {
  auto build = [&](const Nets &at) -> Nets {
    return {interpolate(datapath, name, at.front(), segment)};
  };
  return datapath.share(name, {x}, build).front();
}

Net logarithmic::logCurve(Datapath &datapath, const Net &x) {
  return sharedCurve(datapath, "lns_log", x, [](int64_t address) {
    return fitParabola(
        [](Real at) { return realOne - binaryLog(realOne + at); },
        address * conversionSegment, conversionSegment);
  });
}

Net logarithmic::powerCurve(Datapath &datapath, const Net &x) {
  return sharedCurve(datapath, "lns_power", x, [](int64_t address) {
    return fitParabola(halfToThe, address * conversionSegment,
                       conversionSegment);
  });
}
