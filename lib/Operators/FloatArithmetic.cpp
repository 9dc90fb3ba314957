//===- FloatArithmetic.cpp - Sums, products, quotients and roots ----------===//

#include "Operators/Bits.h"
#include "Operators/Float.h"
#include "Operators/FloatParts.h"

using namespace takt;
using namespace takt::netlist;
using namespace takt::operators;

/// `a + b`, or `a - b`. With `sticky`, `b` stands for a little more than it is,
/// and so does the result.
static Net addOrSubtract(const Net &a, const Net &b, const Net &subtracts,
                         const Net &sticky) {
  return addWithCarry(a, invertedIf(subtracts, b), subtracts & ~sticky);
}

// An infinity or a NaN takes the way of the larger operand, and nothing is
// added to it. So it needs no multiplexers or registers of its own.
Net operators::floatAdd(FloatFormat format, const Net &a, const Net &b,
                        const Net &subtracts) {
  FloatParts x(format, a, "a"), y(format, b, "b");
  Net ySign = y.sign ^ (subtracts & ~y.isNaN);
  Net differ = (x.sign ^ ySign).named("signs_differ");
  Net isSpecial = x.isSpecial | y.isSpecial;
  Net isInvalid = (x.isInfinite & y.isInfinite & differ).named("invalid");

  Net swaps = (ltu(x.magnitude, y.magnitude) & ~x.isNaN).named("swaps");
  Net exponent = mux(swaps, y.exponent, x.exponent).named("larger_exponent");
  Net larger = quietIf(x.isNaN | y.isNaN | isInvalid,
                       mux(swaps, y.significand, x.significand).named("larger"),
                       format.fractionBits);
  Net smaller = mux(swaps, x.significand, y.significand).named("smaller");
  Net distance = mux(swaps, y.exponent - x.exponent, x.exponent - y.exponent)
                     .named("distance");

  // Two more digits are enough: where more are lost, at most one cancels.
  Shifted aligned = shiftRightSticky(concat({smaller, zeros(2)}),
                                     concat({isSpecial, distance}), "aligned");
  Net sticky = aligned.sticky & ~isSpecial;
  Net sum = addOrSubtract(concat({no, larger, zeros(2)}),
                          concat({no, aligned.bits}), differ, sticky)
                .named("sum");

  Net sign = mux(swaps, ySign, x.sign) & ~isInvalid & (sum.any() | ~differ);
  return packFloat(
      format, sign, fitFloat(format, sum, exponent, sum.width() - 1, sticky),
      (sum.high(1) & eq(exponent, 2 * format.bias())).named("overflows"));
}

/// Of the highest digit of the significands' product, with a sign.
static Net productExponent(FloatFormat format, const FloatParts &x,
                           const FloatParts &y) {
  unsigned width = format.exponentBits + 2;
  return (x.exponent.zext(width) + y.exponent.zext(width)).named("exponents") -
         format.bias();
}

static Net isInvalidProduct(const FloatParts &x, const FloatParts &y) {
  return (x.isInfinite & y.isZero) | (x.isZero & y.isInfinite);
}

// Subnormal operands are multiplied as they are. The shifter that a subnormal
// result needs also takes out the leading zeros that they cause.
Net operators::floatMultiply(FloatFormat format, const Net &a, const Net &b,
                             Datapath &datapath) {
  FloatParts x(format, a, "a"), y(format, b, "b");
  Net product =
      datapath.multiply(x.significand, y.significand).named("product");
  Net exponent = productExponent(format, x, y);
  return packFloat(
      format, x.sign ^ y.sign,
      fitTinyFloat(format, product, exponent, format.precision(), no),
      x.isSpecial | y.isSpecial |
          overflowsFloat(format, exponent, product.high(1)),
      firstNaN({x, y}, isInvalidProduct(x, y)));
}

// The product has a fixed place in the sum, with two digits after it. The
// addend starts two digits before it, and moves right. If it should be further
// left, the product is too small to change it from there too.
Net operators::floatMultiplyAdd(FloatFormat format, const Net &a, const Net &b,
                                const Net &c, Datapath &datapath) {
  FloatParts x(format, a, "a"), y(format, b, "b"), z(format, c, "c");
  unsigned lead = format.precision() + 2;
  unsigned width = lead + 2 * format.precision() + 2;
  Net product =
      concat({datapath.multiply(x.significand, y.significand).named("product"),
              zeros(2)})
          .zext(width + 1);
  Net byProduct = productExponent(format, x, y) + lead;
  Net byAddend = z.exponent.zext(byProduct.width()) - 1;
  Net distance = (byProduct - byAddend).named("distance");
  Net moves = (~distance.high(1) & ~x.isZero & ~y.isZero).named("moves");
  Shifted aligned = shiftRightSticky(
      highBits(z.significand, width),
      onlyIf(moves, distance.low(distance.width() - 1)), "aligned");

  Net productSign = x.sign ^ y.sign;
  Net differ = (productSign ^ z.sign).named("signs_differ");
  Net addend = aligned.bits.zext(width + 1);
  Net sum = addOrSubtract(product, addend, differ, aligned.sticky).named("sum");
  Net flips = sum.high(1);
  Net magnitude = mux(flips, addend - product, sum).low(width);
  Unrounded number =
      fitFloat(format, magnitude.named("magnitude"),
               mux(moves, byProduct, byAddend), width - 1, aligned.sticky);

  Net isProductSpecial = x.isSpecial | y.isSpecial;
  Net sign = mux(
      isProductSpecial, productSign,
      mux(z.isSpecial | flips, z.sign, productSign & (sum.any() | ~differ)));
  Net isInvalid = isInvalidProduct(x, y);
  // The product's NaN comes before the addend's.
  z.isNaN = z.isNaN & ~isInvalid;
  return packFloat(format, sign, number,
                   isProductSpecial | z.isSpecial |
                       (number.digits.high(1) &
                        overflowsFloat(format, number.exponent, yes)),
                   firstNaN({x, y, z}, isInvalid | (isProductSpecial &
                                                    z.isInfinite & differ)));
}

/// Gives a subnormal number a leading one, and the exponent a sign.
static FloatParts withLeadingOne(FloatFormat format, FloatParts x,
                                 llvm::StringRef name) {
  Shifted normal = normalize(x.significand, format.fractionBits,
                             format.precision(), name + "_normal");
  unsigned width = format.exponentBits + 3;
  x.significand = normal.bits;
  x.exponent = (x.exponent.zext(width) - normal.count.zext(width))
                   .named(name + "_normal_exponent");
  return x;
}

namespace {
/// A step of a restoring recurrence.
struct TrialSubtraction {
  /// What is left must have a bit less than the operands, and so must a
  /// difference below zero, without its sign.
  TrialSubtraction(const Net &from, const Net &trial) {
    Net difference = (from - trial).named("difference");
    fits = ~difference.high(1);
    left = mux(fits, difference, from).low(from.width() - 1).named("remainder");
  }

  Net fits, left;
};
} // namespace

static Net withDigit(const Net &digits, const Net &next) {
  return concat({digits.low(digits.width() - 1), next});
}

/// The state is twice the remainder, the divisor's fraction, and the quotient.
static Nets nextQuotientDigit(const Nets &state) {
  TrialSubtraction step(state[0], concat({no, yes, state[1]}));
  return {concat({step.left, no}), state[1], withDigit(state[2], step.fits)};
}

// An infinity or a NaN is made first and then divided by one, so that its
// payload needs no registers of its own through the many stages.
Net operators::floatDivide(FloatFormat format, const Net &a, const Net &b,
                           Datapath &datapath) {
  FloatParts x = withLeadingOne(format, {format, a, "a"}, "a");
  FloatParts y = withLeadingOne(format, {format, b, "b"}, "b");
  NaNResult nan =
      firstNaN({x, y}, (x.isZero & y.isZero) | (x.isInfinite & y.isInfinite));
  Net isSpecial = (nan.occurs | x.isInfinite | y.isZero).named("not_finite");
  Net dividend = mux(isSpecial, concat({yes, nan.fraction}), x.significand);
  Net divisor = onlyIf(~isSpecial, y.significand.low(format.fractionBits));

  // The first digit may be zero, and the last one is for rounding.
  unsigned digits = format.precision() + 2;
  Nets state = datapath.iterate({concat({no, dividend.named("dividend")}),
                                 divisor.named("divisor"), zeros(digits)},
                                digits, nextQuotientDigit);
  Net quotient = state[2].named("quotient");

  unsigned width = x.exponent.width();
  Net vanishes = x.isZero | y.isInfinite;
  Net exponent = mux(isSpecial, constant(width, format.bias()) << 1,
                     mux(vanishes, constant(width, -int(digits)),
                         x.exponent - y.exponent + (format.bias() - 1)))
                     .named("quotient_exponent");
  return packFloat(format, mux(nan.occurs, nan.sign, x.sign ^ y.sign),
                   fitTinyFloat(format, quotient, exponent, 1, state[0].any()),
                   ~isSpecial &
                       overflowsFloat(format, exponent, quotient.high(1)));
}

/// Its width without the highest bits that are zero by their wiring.
static unsigned wiredWidth(const Net &net) {
  const Net &first = net.op() == Op::Concat ? net.operand(0) : net;
  return net.width() -
         (first.isConstant() ? first.constant().countl_zero() : 0);
}

/// The state is the remainder, the rest of the radicand, and the root.
static Nets nextRootDigit(const Nets &state) {
  // The remainder is at most twice the root, so early steps are narrow. The
  // root has its whole width only after the last step.
  unsigned known = std::min(wiredWidth(state[2]), state[2].width() - 1);
  TrialSubtraction step(concat({state[0].low(known + 1), state[1].high(2)}),
                        concat({no, state[2].low(known), no, yes}));
  return {step.left.zext(state[0].width()), state[1] << 2,
          withDigit(state[2], step.fits)};
}

Net operators::floatRoot(FloatFormat format, const Net &a, Datapath &datapath) {
  FloatParts x = withLeadingOne(format, {format, a, "a"}, "a");
  Net twiceExponent = x.exponent + (format.bias() - 2);
  Net radicand = mux(twiceExponent.bit(0), concat({x.significand, no}),
                     concat({no, x.significand}));
  unsigned digits = format.precision() + 1;
  Nets state = datapath.iterate(
      {zeros(digits + 1), radicand.named("radicand"), zeros(digits)}, digits,
      nextRootDigit);
  NaNResult nan = firstNaN(x, x.sign & ~x.isZero);
  nan.sign = x.sign;
  return packFloat(format, x.sign,
                   {twiceExponent.slice(1, format.exponentBits),
                    state[2].named("root"), state[0].any()},
                   x.isSpecial, nan);
}

Net operators::floatReciprocalRoot(FloatFormat format, const Net &a,
                                   Datapath &datapath) {
  Net one = constant(format.width(), format.bias()) << format.fractionBits;
  return floatDivide(format, one, floatRoot(format, a, datapath), datapath);
}
