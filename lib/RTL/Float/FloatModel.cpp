//===- FloatModel.cpp - Float functions without logic, for simulation -----===//
//
// The units of a design call these through DPI-C. They give the bits that
// takt-sim gives. Processors differ in the NaNs that their arithmetic makes, so
// the rule is spelled out here: the first NaN operand goes through, made quiet,
// and an invalid operation gives the positive quiet NaN.
//
// This file is compiled with the user's simulator, and needs only C++14.
//
//===----------------------------------------------------------------------===//

#include <algorithm>
#include <cmath>
#include <cstdint>
#include <cstring>

/// A `longint unsigned`, with a narrower value in its low bits.
using Bits = unsigned long long;

namespace {
// In the order of the numbers that the modules pass.
// clang-format off
enum class Function : uint8_t {
  RemF, FPowI, Acos, Acosh, Asin, Asinh, Atan, Atanh, Atan2, Cbrt, Cos, Cosh,
  Erf, Erfc, Exp, Exp2, Expm1, Log, Log10, Log1p, Log2, PowF, Sin, Sinh, Tan,
  Tanh,
};
// clang-format on

struct Format {
  Bits sign() const { return 1ULL << (exponentBits + fractionBits); }
  Bits leastNormal() const { return 1ULL << fractionBits; }
  Bits infinity() const { return sign() - leastNormal(); }
  Bits quiet(Bits nan) const { return nan | leastNormal() >> 1; }
  Bits magnitude(Bits x) const { return x & (sign() - 1); }
  bool isNaN(Bits x) const { return magnitude(x) > infinity(); }
  /// The least subnormal number is two to this power.
  int leastExponent() const {
    return 2 - (1 << (exponentBits - 1)) - fractionBits;
  }

  int exponentBits, fractionBits;
};

/// Plus or minus `digits` times two to the `exponent`.
struct Finite {
  bool isNegative;
  Bits digits;
  int exponent;
};
} // namespace

static constexpr Format binary32 = {8, 23}, binary64 = {11, 52};
static constexpr Format formats[] = {{5, 10}, {8, 7}, binary32, binary64};

static bool isDouble(Format format) {
  return format.fractionBits == binary64.fractionBits;
}

static Finite unpack(Format format, Bits x) {
  int field = int(format.magnitude(x) >> format.fractionBits);
  Bits fraction = x & (format.leastNormal() - 1);
  return {(x & format.sign()) != 0,
          field ? fraction | format.leastNormal() : fraction,
          format.leastExponent() + std::max(field - 1, 0)};
}

/// The digits of `x` without the `count` lowest, rounded to the nearest.
static Bits dropDigits(Finite x, int count) {
  if (count <= 0)
    return x.digits << -count;
  // The digits are then less than a half.
  count = std::min(count, 63);
  Bits kept = x.digits >> count, half = 1ULL << (count - 1);
  Bits lost = x.digits - (kept << count);
  return kept + (lost > half || (lost == half && kept % 2));
}

static Bits pack(Format format, Finite x) {
  Bits sign = x.isNegative ? format.sign() : 0;
  if (!x.digits)
    return sign;
  int top = x.exponent + 63 - __builtin_clzll(x.digits);
  int last = std::max(top - format.fractionBits, format.leastExponent());
  // The leading digit, and a carry out of it, add to the exponent's field.
  Bits magnitude =
      (Bits(last - format.leastExponent()) << format.fractionBits) +
      dropDigits(x, last - x.exponent);
  return sign | std::min(magnitude, format.infinity());
}

static Bits convert(Format from, Format to, Bits x) {
  if (from.magnitude(x) < from.infinity())
    return pack(to, unpack(from, x));
  Bits infinity = (x & from.sign() ? to.sign() : 0) | to.infinity();
  Bits payload = x << (64 - from.fractionBits) >> (64 - to.fractionBits);
  return from.isNaN(x) ? to.quiet(infinity | payload) : infinity;
}

static double decode(Format format, Bits x) {
  Bits wide = isDouble(format) ? x : convert(format, binary64, x);
  double value = 0;
  std::memcpy(&value, &wide, sizeof value);
  return value;
}

static Bits encode(Format format, double value) {
  Bits bits = 0;
  std::memcpy(&bits, &value, sizeof bits);
  return convert(binary64, format, bits);
}

/// Encodes a value that was computed from `x` and `y`, with our rule for NaNs.
static Bits resultOf(Format format, double value, Bits x, Bits y) {
  if (format.isNaN(x) || format.isNaN(y))
    return format.quiet(format.isNaN(x) ? x : y);
  return std::isnan(value) ? format.quiet(format.infinity())
                           : encode(format, value);
}

// A double has over twice the digits of the other formats, so a product or a
// quotient comes to no harm by being rounded to it first.
static Bits multiply(Format format, Bits x, Bits y) {
  return resultOf(format, decode(format, x) * decode(format, y), x, y);
}

static Bits divide(Format format, Bits x, Bits y) {
  return resultOf(format, decode(format, x) / decode(format, y), x, y);
}

/// Squares and multiplies, in `float` at least.
static Bits integerPower(Format format, Bits x, Bits exponent) {
  Format working = isDouble(format) ? binary64 : binary32;
  Bits one = encode(working, 1), power = one;
  Bits square = convert(format, working, x);
  bool isNegative = exponent >> 63;
  for (Bits rest = isNegative ? -exponent : exponent; rest; rest >>= 1) {
    if (rest % 2)
      power = multiply(working, power, square);
    square = multiply(working, square, square);
  }
  return convert(working, format,
                 isNegative ? divide(working, one, power) : power);
}

// clang-format off
template <typename Real>
static Real callLibrary(Function function, Real x, Real y) {
  switch (function) {
  case Function::Acos: return std::acos(x);
  case Function::Acosh: return std::acosh(x);
  case Function::Asin: return std::asin(x);
  case Function::Asinh: return std::asinh(x);
  case Function::Atan: return std::atan(x);
  case Function::Atanh: return std::atanh(x);
  case Function::Atan2: return std::atan2(x, y);
  case Function::Cbrt: return std::cbrt(x);
  case Function::Cos: return std::cos(x);
  case Function::Cosh: return std::cosh(x);
  case Function::Erf: return std::erf(x);
  case Function::Erfc: return std::erfc(x);
  case Function::Exp: return std::exp(x);
  case Function::Exp2: return std::exp2(x);
  case Function::Expm1: return std::expm1(x);
  case Function::Log: return std::log(x);
  case Function::Log10: return std::log10(x);
  case Function::Log1p: return std::log1p(x);
  case Function::Log2: return std::log2(x);
  case Function::PowF: return std::pow(x, y);
  case Function::Sin: return std::sin(x);
  case Function::Sinh: return std::sinh(x);
  case Function::Tan: return std::tan(x);
  default: return std::tanh(x);
  }
}
// clang-format on

extern "C" Bits taktMath(int number, int formatNumber, Bits x, Bits y) {
  auto function = Function(number);
  Format format = formats[formatNumber];
  if (function == Function::FPowI)
    return integerPower(format, x, y);
  double a = decode(format, x), b = decode(format, y);
  if (function == Function::RemF)
    return resultOf(format, std::fmod(a, b), x, y);
  // Formats up to `float` use the functions for `float`.
  return encode(format, isDouble(format)
                            ? callLibrary(function, a, b)
                            : callLibrary(function, float(a), float(b)));
}
