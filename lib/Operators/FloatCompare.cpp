//===- FloatCompare.cpp - Comparisons, minima and classes of floats -------===//

#include "Operators/Float.h"
#include "Operators/FloatParts.h"

using namespace takt;
using namespace takt::netlist;
using namespace takt::operators;

/// For two numbers with different bits. Minus zero is below zero.
static Net comesBefore(const FloatParts &x, const FloatParts &y) {
  return mux(x.sign ^ y.sign, x.sign, ltu(x.magnitude, y.magnitude) ^ x.sign)
      .named("before");
}

FloatOrder operators::floatCompare(FloatFormat format, const Net &a,
                                   const Net &b) {
  FloatParts x(format, a, "a"), y(format, b, "b");
  Net isUnordered = (x.isNaN | y.isNaN).named("unordered");
  Net isSame = (eq(a, b) | (x.isZero & y.isZero)).named("same");
  Net differ = ~isUnordered & ~isSame, isBefore = comesBefore(x, y);
  return {(differ & isBefore).named("less"),
          (~isUnordered & isSame).named("equal"),
          (differ & ~isBefore).named("greater"), isUnordered};
}

Net operators::floatExtreme(FloatFormat format, const Net &a, const Net &b,
                            const Net &isMaximum, const Net &skipsNaN) {
  FloatParts x(format, a, "a"), y(format, b, "b");
  Net hasNaN = (x.isNaN | y.isNaN).named("unordered");
  Net takesFirst =
      mux(hasNaN, x.isNaN ^ skipsNaN, comesBefore(x, y) ^ isMaximum);
  return quietIf(mux(skipsNaN, x.isNaN & y.isNaN, hasNaN),
                 mux(takesFirst.named("takes_a"), a, b).named("extreme"),
                 format.fractionBits);
}

Net operators::floatClamp(FloatFormat format, const Net &a, const Net &least,
                          const Net &most) {
  return floatExtreme(format, floatExtreme(format, a, most, no, no), least, yes,
                      no);
}

FloatClass operators::floatClassify(FloatFormat format, const Net &a) {
  FloatParts x(format, a, "a");
  return {x.isNaN, x.isInfinite, ~x.isSpecial,
          ~x.isSpecial & x.significand.high(1)};
}
