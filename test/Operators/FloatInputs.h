//===- FloatInputs.h - Operands at which float logic goes wrong -*- C++ -*-===//

#ifndef TAKT_TEST_OPERATORS_FLOATINPUTS_H
#define TAKT_TEST_OPERATORS_FLOATINPUTS_H

#include "llvm/ADT/APFloat.h"

#include <random>

namespace takt::test {

using Row = llvm::SmallVector<llvm::APInt, 4>;

inline std::vector<llvm::APInt> edgeIntegers(unsigned width) {
  using llvm::APInt;
  APInt sign = APInt::getSignMask(width);
  return {APInt(width, 0), APInt(width, 1), -APInt(width, 1), sign, ~sign};
}

inline std::vector<llvm::APInt> edgeFloats(const llvm::fltSemantics &format) {
  using llvm::APFloat;
  llvm::APInt payload(8, 5);
  APFloat subnormal = APFloat::getSmallestNormalized(format);
  subnormal.next(/*nextDown=*/true);
  std::vector<APFloat> values = {APFloat::getZero(format),
                                 APFloat::getSmallest(format),
                                 subnormal,
                                 APFloat::getSmallestNormalized(format),
                                 APFloat::getLargest(format),
                                 APFloat::getInf(format),
                                 APFloat::getQNaN(format, false, &payload),
                                 APFloat::getSNaN(format)};
  for (const char *text :
       {"0.5", "1", "2.5", "128", "65520", "0x1p31", "0x1p63", "0x1p64"})
    values.emplace_back(format, text);
  std::vector<llvm::APInt> edges;
  for (const APFloat &value : values)
    edges.insert(edges.end(),
                 {value.bitcastToAPInt(), (-value).bitcastToAPInt()});
  return edges;
}

/// Every row with one value of each column.
inline std::vector<Row>
combinations(llvm::ArrayRef<std::vector<llvm::APInt>> columns) {
  std::vector<Row> rows(1);
  for (const std::vector<llvm::APInt> &column : columns)
    for (const Row &row : std::exchange(rows, {}))
      for (const llvm::APInt &value : column)
        rows.emplace_back(row).push_back(value);
  return rows;
}

/// Uniform bits would seldom give ties, cancellation, or results at the ends of
/// the range.
class RandomOperands {
public:
  explicit RandomOperands(uint64_t seed) : random(seed) {}

  int between(int low, int high) {
    return low + int(random() % unsigned(high - low + 1));
  }

  /// Often with a run of equal bits at either end.
  llvm::APInt integer(unsigned width) {
    llvm::APInt bits =
        llvm::APInt(192, {random(), random(), random()}).zextOrTrunc(width);
    if (between(0, 1))
      bits.clearLowBits(random() % width);
    if (between(0, 3) == 0)
      bits.flipBit(random() % width);
    if (between(0, 3) == 0)
      bits.flipAllBits();
    return between(0, 2) ? bits : bits.ashr(random() % width);
  }

  llvm::APFloat real(const llvm::fltSemantics &format) {
    using llvm::APFloat;
    int least = APFloat::semanticsMinExponent(format);
    switch (between(0, 7)) {
    case 0:
      return around(format, least);
    case 1:
      return around(format, APFloat::semanticsMaxExponent(format));
    case 2:
      return around(format, 0);
    case 3:
      return around(format, between(-160, 160));
    default:
      return {format, integer(APFloat::semanticsSizeInBits(format))};
    }
  }

  /// With an exponent close enough to this one for the digits to meet.
  llvm::APFloat around(const llvm::fltSemantics &format, int exponent) {
    using llvm::APFloat;
    int precision = int(APFloat::semanticsPrecision(format));
    int spread = between(0, 1) ? 1 : between(1, 2) * (precision + 3);
    APFloat value(format, integer(APFloat::semanticsSizeInBits(format)));
    if (!value.isFiniteNonZero())
      return value;
    return scalbn(value, exponent + between(-spread, spread) - ilogb(value),
                  APFloat::rmTowardZero);
  }

  /// Of either sign, and often with only its last digits changed.
  llvm::APFloat near(const llvm::APFloat &other) {
    const llvm::fltSemantics &format = other.getSemantics();
    if (other.isFiniteNonZero() && between(0, 2))
      return around(format, ilogb(other));
    llvm::APInt bits = (between(0, 1) ? other : -other).bitcastToAPInt();
    return {format, bits + between(0, 4) - 2};
  }

private:
  std::mt19937_64 random;
};

} // namespace takt::test

#endif // TAKT_TEST_OPERATORS_FLOATINPUTS_H
