//===- Integer.h - Integer multipliers and dividers -------------*- C++ -*-===//
//
// Both operands have one width. The kinds of a unit share one multiplier and
// one divider.
//
//===----------------------------------------------------------------------===//

#ifndef TAKT_LIB_OPERATORS_INTEGER_H
#define TAKT_LIB_OPERATORS_INTEGER_H

#include "Operators/Datapath.h"

#include <cstdint>

namespace takt::operators {

enum class Signedness : uint8_t { Unsigned, Signed };
enum class QuotientRounding : uint8_t { TowardZero, Down, Up };

/// It has twice the width.
Net integerProduct(Datapath &datapath, const Net &a, const Net &b,
                   Signedness signedness);

/// These two are any number for a divisor of zero.
Net integerQuotient(Datapath &datapath, const Net &a, const Net &b,
                    Signedness signedness, QuotientRounding rounding);
/// It has the sign of `a`.
Net integerRemainder(Datapath &datapath, const Net &a, const Net &b,
                     Signedness signedness);

} // namespace takt::operators

#endif // TAKT_LIB_OPERATORS_INTEGER_H
