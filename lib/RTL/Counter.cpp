//===- Counter.cpp - The induction variable of a loop ---------------------===//

#include "Evaluate/Evaluate.h"
#include "RTL/Steps.h"

#include <numeric>

using namespace mlir;
using namespace takt;
using namespace takt::rtl;

/// In the order of the operands of an `scf.for`.
enum : uint8_t { Lower, Upper, Stride };

static unsigned inductionBits(Operation *loop) {
  return bitWidthOf(loop->getRegion(0).getArgument(0).getType());
}

Expr Counter::bound(unsigned which, Site &site) const {
  auto lower = loop->getAttrOfType<AffineMapAttr>("lowerBoundMap");
  if (!lower)
    return site.wrap(site.scalar(loop->getOperand(which)), inductionBits(loop),
                     loop->getAttr("unsignedCmp") == nullptr);
  if (which == Stride)
    return loop->getAttrOfType<IntegerAttr>("step").getInt();
  AffineMap map = lower.getValue();
  ValueRange operands = loop->getOperands();
  if (which == Upper) {
    operands = operands.drop_front(map.getNumInputs());
    map = loop->getAttrOfType<AffineMapAttr>("upperBoundMap").getValue();
  }
  return site.extreme(site.apply(map.getResults(), map.getNumDims(), operands),
                      which == Upper);
}

Counter::Counter(Operation *loop, Circuit &circuit)
    : loop(loop), circuit(circuit) {
  if (inductionBits(loop) > 64)
    circuit.plan.refuse(loop, "a loop that counts in more than 64 bits");
  // Only the ranges matter here.
  Site site(circuit, circuit.controller);
  Expr lower = bound(Lower, site), upper = bound(Upper, site);
  mayBeEmpty = isLess(lower, upper) != yes;
  Span range = {lower.range().low,
                std::max(lower.range().low, upper.range().high - 1)};
  Wide stride = bound(Stride, site).asConstant().value_or(1);
  int64_t step = std::gcd(lower.step(),
                          0 < stride && stride < never ? int64_t(stride) : 1);
  int64_t remainder = lower.remainder(step);
  range.high = std::max(
      range.low, range.high - ((range.high - remainder) % step + step) % step);
  signal = {
      circuit.variable(hintFor(loop) + "_i", range.width(), Purpose::Control),
      range, step, remainder};
}

Expr Counter::induction(const Expr &counted, Site &site) const {
  return loop->getAttr("unsignedCmp")
             ? site.wrap(counted, inductionBits(loop), true)
             : counted;
}

Net Counter::begin(Procedure &code) const {
  Site site(circuit, code);
  Expr lower = bound(Lower, site);
  Net isNotEmpty = mayBeEmpty ? isLess(lower, bound(Upper, site)) : yes;
  code.assign(signal.net, lower.bits(signal.net.width()));
  return isNotEmpty.named(hintFor(loop) + "_runs");
}

Net Counter::hasMore(Procedure &code) const {
  Site site(circuit, code);
  Expr stride = bound(Stride, site);
  return isLess(signal, bound(Upper, site) - stride)
      .named(hintFor(loop) + "_more");
}

void Counter::advance(Procedure &code) const {
  Site site(circuit, code);
  code.assign(signal.net,
              (Expr(signal) + bound(Stride, site)).bits(signal.net.width()));
}
