//===- Lns.h - Arithmetic on logarithmic numbers ----------------*- C++ -*-===//
//
// The bits that docs/numbers.md defines. This is the reference for the units of
// lib/Operators, so it shares nothing with them, not even the tables.
//
//===----------------------------------------------------------------------===//

#ifndef TAKT_LIB_EVALUATE_LNS_H
#define TAKT_LIB_EVALUATE_LNS_H

#include "llvm/ADT/APInt.h"

#include <cstdint>

namespace takt::lns {

struct Number {
  /// Logarithms count in units of 2^-23.
  static constexpr int fractionBits = 23;
  /// Three of them are codes.
  static constexpr int32_t zero = -0x4000'0000, infinity = 0x3FFF'FFFE,
                           nan = 0x3FFF'FFFF;

  static Number ofBits(uint32_t bits) {
    return {bits >> 31 != 0, int32_t(bits << 1) >> 1};
  }
  uint32_t bits() const {
    return uint32_t(negative) << 31 | (uint32_t(log) & 0x7FFF'FFFF);
  }
  /// Overflows to infinity, and underflows to zero.
  static Number ofLog(bool negative, int64_t log);
  /// The number with the nearest logarithm. No `f32` overflows.
  static Number nearest(double value);
  /// To the precision of a double, and the same on every machine.
  double value() const;

  bool isZero() const { return log == zero; }
  bool isInfinite() const { return log == infinity; }
  bool isNaN() const { return log == nan; }
  bool isFinite() const { return log < infinity; }
  Number operator-() const { return {!negative, log}; }

  bool negative;
  int32_t log;
};

inline constexpr Number notANumber = {false, Number::nan};

Number operator+(Number a, Number b);
Number operator*(Number a, Number b);
Number operator/(Number a, Number b);
Number squareRoot(Number a);

/// Compares with other ranks as the numbers do.
double rankOf(Number a);
/// With `skipsNaN`, a NaN results only from two.
Number least(Number a, Number b, bool skipsNaN);
Number greatest(Number a, Number b, bool skipsNaN);

enum class Radix : uint8_t { Two, E, Ten };
Number logarithm(Number a, Radix radix);
Number exponential(Number a, Radix radix);

/// These interpolate like the units, unlike `nearest` and `value`.
Number fromInteger(const llvm::APInt &value, bool isSigned);
llvm::APInt toInteger(Number a, unsigned width, bool isSigned);
Number fromDouble(double value);
double toDouble(Number a);

} // namespace takt::lns

#endif // TAKT_LIB_EVALUATE_LNS_H
