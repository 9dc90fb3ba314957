//===- Arithmetic.h - Whole-number helpers for times ------------*- C++ -*-===//

#ifndef TAKT_LIB_MODEL_ARITHMETIC_H
#define TAKT_LIB_MODEL_ARITHMETIC_H

#include "takt/Model/Problem.h"

namespace takt {

/// Holds any product of two times.
using Wide = __int128;

/// Later than any time of a valid problem, and safe to add to one.
inline constexpr Time never = Time(1) << 61;

/// The divisor must be positive in all three.
constexpr Time floorDiv(Time value, Time divisor) {
  return value / divisor - (value % divisor < 0);
}
constexpr Time ceilDiv(Time value, Time divisor) {
  return value / divisor + (value % divisor > 0);
}
constexpr Time residue(Time value, Time divisor) {
  Time rest = value % divisor;
  return rest < 0 ? rest + divisor : rest;
}

/// Raises `value` to `atLeast`, and tells whether that changed it.
template <typename T>
constexpr bool raiseTo(T &value, std::type_identity_t<T> atLeast) {
  if (value >= atLeast)
    return false;
  value = atLeast;
  return true;
}

/// Lowers `value` to `atMost`, and tells whether that changed it.
template <typename T>
constexpr bool lowerTo(T &value, std::type_identity_t<T> atMost) {
  if (value <= atMost)
    return false;
  value = atMost;
  return true;
}

} // namespace takt

#endif // TAKT_LIB_MODEL_ARITHMETIC_H
