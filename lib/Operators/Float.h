//===- Float.h - IEEE 754 arithmetic, as logic ------------------*- C++ -*-===//
//
// All of it gives the bits that the simulator gives, on subnormal numbers too.
// Results are rounded to the nearest, with ties to even, unless a mode is
// given. The first operand that is a NaN goes through, made quiet, and an
// invalid operation gives the positive quiet NaN.
//
// What selects among related operations is a net, so that one datapath can
// serve them all. A constant there folds the others away.
//
//===----------------------------------------------------------------------===//

#ifndef TAKT_LIB_OPERATORS_FLOAT_H
#define TAKT_LIB_OPERATORS_FLOAT_H

#include "Operators/Datapath.h"

namespace takt::operators {

struct FloatFormat {
  unsigned width() const { return 1 + exponentBits + fractionBits; }
  unsigned precision() const { return fractionBits + 1; }
  int bias() const { return (1 << (exponentBits - 1)) - 1; }

  unsigned exponentBits, fractionBits;
};

/// The formats for which the widths within the operators are enough.
inline constexpr FloatFormat binary16 = {5, 10}, bfloat16 = {8, 7},
                             binary32 = {8, 23}, binary64 = {11, 52};

enum class Rounding : uint8_t { NearestEven, Down, Up, ToZero, NearestAway };
inline Net roundingMode(Rounding mode) {
  return netlist::constant(3, int(mode));
}

Net floatAdd(FloatFormat format, const Net &a, const Net &b,
             const Net &subtracts);
Net floatMultiply(FloatFormat format, const Net &a, const Net &b,
                  Datapath &datapath);
/// `a * b + c`, rounded once.
Net floatMultiplyAdd(FloatFormat format, const Net &a, const Net &b,
                     const Net &c, Datapath &datapath);
Net floatDivide(FloatFormat format, const Net &a, const Net &b,
                Datapath &datapath);
/// The root of a number below zero is the negative quiet NaN.
Net floatRoot(FloatFormat format, const Net &a, Datapath &datapath);
/// One over the rounded root.
Net floatReciprocalRoot(FloatFormat format, const Net &a, Datapath &datapath);

/// Exactly one of them holds.
struct FloatOrder {
  Net isLess, isEqual, isGreater, isUnordered;
};
FloatOrder floatCompare(FloatFormat format, const Net &a, const Net &b);
/// The minimum or the maximum, with minus zero below zero. If it `skipsNaN`, a
/// number wins over a NaN, and of two NaNs the second.
Net floatExtreme(FloatFormat format, const Net &a, const Net &b,
                 const Net &isMaximum, const Net &skipsNaN);
Net floatClamp(FloatFormat format, const Net &a, const Net &least,
               const Net &most);

struct FloatClass {
  Net isNaN, isInfinite, isFinite, isNormal;
};
FloatClass floatClassify(FloatFormat format, const Net &a);

/// A whole number in the same format. `mode` is a `roundingMode`.
Net floatRoundToWhole(FloatFormat format, const Net &a, const Net &mode);
Net floatConvert(FloatFormat from, FloatFormat to, const Net &a,
                 const Net &mode);
Net floatFromInteger(FloatFormat format, const Net &a, const Net &isSigned);
/// Rounds towards zero. What does not fit gives the nearest integer that does,
/// and a NaN gives zero.
Net floatToInteger(FloatFormat format, const Net &a, unsigned width,
                   const Net &isSigned);

} // namespace takt::operators

#endif // TAKT_LIB_OPERATORS_FLOAT_H
