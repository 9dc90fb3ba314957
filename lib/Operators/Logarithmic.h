//===- Logarithmic.h - Units for logarithmic numbers ------------*- C++ -*-===//
//
// A number has 32 bits: a sign, and a base-2 logarithm in two's complement with
// 23 bits of fraction. docs/numbers.md gives the format and the methods.
//
//===----------------------------------------------------------------------===//

#ifndef TAKT_LIB_OPERATORS_LOGARITHMIC_H
#define TAKT_LIB_OPERATORS_LOGARITHMIC_H

#include "Operators/Datapath.h"

namespace takt::operators::logarithmic {

Net isZero(const Net &a);
Net isInfinite(const Net &a);
Net isNaN(const Net &a);

Net negate(const Net &a);
Net add(Datapath &datapath, const Net &a, const Net &b);
Net multiply(const Net &a, const Net &b);
Net divide(const Net &a, const Net &b);
Net squareRoot(const Net &a);
Net reciprocalRoot(const Net &a);

/// Exactly one of these holds.
struct Order {
  Net less, equal, greater, unordered;
};
Order compare(const Net &a, const Net &b);
/// With `skipsNaN`, a NaN results only from two. Minus zero is below plus zero.
Net minimum(const Net &a, const Net &b, bool skipsNaN);
Net maximum(const Net &a, const Net &b, bool skipsNaN);

enum class Base : uint8_t { Two, E, Ten };
Net logarithm(Datapath &datapath, const Net &a, Base base);
Net exponential(Datapath &datapath, const Net &a, Base base);

Net fromInteger(Datapath &datapath, const Net &value, bool isSigned);
/// It saturates, and gives 0 for a NaN.
Net toInteger(Datapath &datapath, const Net &a, unsigned width, bool isSigned);
/// From and to the bits of an IEEE `f64`.
Net fromDouble(Datapath &datapath, const Net &value);
Net toDouble(Datapath &datapath, const Net &a);

} // namespace takt::operators::logarithmic

#endif // TAKT_LIB_OPERATORS_LOGARITHMIC_H
