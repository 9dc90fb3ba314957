//===- LogarithmicTables.h - Curves of the logarithmic units ----*- C++ -*-===//
//
// Each curve falls and is convex. It is cut into segments, and on each the
// table holds a parabola c0 - c1 t + c2 t^2, for t from 0 to 1. docs/numbers.md
// defines the coefficients.
//
//===----------------------------------------------------------------------===//

#ifndef TAKT_LIB_OPERATORS_LOGARITHMICTABLES_H
#define TAKT_LIB_OPERATORS_LOGARITHMICTABLES_H

#include "Operators/Datapath.h"

namespace takt::operators::logarithmic {

/// The bits of fraction in the value of a curve, which has 32 and a sign.
inline constexpr unsigned curveFraction = 28;
/// The bits of fraction in the argument of `logCurve` and `powerCurve`.
inline constexpr unsigned argumentFraction = 27;

/// The adder's table has 16 rows. Row r < 11 is -log2(1 - 2^-d) for d from
/// 2^(4 - r) to twice that. `closeRow` is -log2(d ln 2) from 2^-7 to 2^-6. Rows
/// 12 to 14 are log2(1 + 2^-d) from 16, 8 and 4 to twice that, and row 15 is
/// the same from 0 to 4.
inline constexpr unsigned closeRow = 11;

/// `place` has 25 bits, and is the fraction of the row that lies before d.
Net adderCurve(Datapath &datapath, const Net &row, const Net &place);
/// d^2 ln 2 / 24, from the 10 bits of d that follow 2^-6.
Net closeCorrection(Datapath &datapath, const Net &distance);
/// 1 - log2(1 + x), for x from 0 to 1.
Net logCurve(Datapath &datapath, const Net &x);
/// 2^-x, for x from 0 to 1.
Net powerCurve(Datapath &datapath, const Net &x);

} // namespace takt::operators::logarithmic

#endif // TAKT_LIB_OPERATORS_LOGARITHMICTABLES_H
