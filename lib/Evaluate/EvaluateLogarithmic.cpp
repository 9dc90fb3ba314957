//===- EvaluateLogarithmic.cpp - Evaluates operations on logarithms -------===//

#include "Evaluate/Evaluate.h"
#include "Evaluate/Lns.h"

#include "mlir/Dialect/Arith/IR/Arith.h"
#include "llvm/ADT/StringMap.h"

using namespace mlir;
using namespace takt;
using lns::Number;

static Number numberIn(const APInt &bits) {
  return Number::ofBits(bits.getZExtValue());
}

static APInt wordOf(Number number) { return {32, number.bits()}; }
static APInt wordOf(bool holds) { return {1, holds}; }

using OnNumbers = APInt (*)(ArrayRef<Number>);
#define TAKT_ON_NUMBERS(name, ...)                                             \
  {name, [](ArrayRef<Number> x) { return wordOf(__VA_ARGS__); }}

/// Those whose operands are all logarithmic.
static const llvm::StringMap<OnNumbers> &logarithmicOperations() {
  using lns::Radix;
  static const llvm::StringMap<OnNumbers> table = {
      TAKT_ON_NUMBERS("arith.addf", x[0] + x[1]),
      TAKT_ON_NUMBERS("arith.subf", x[0] + -x[1]),
      TAKT_ON_NUMBERS("arith.mulf", x[0] * x[1]),
      TAKT_ON_NUMBERS("arith.divf", x[0] / x[1]),
      TAKT_ON_NUMBERS("math.fma", x[0] * x[1] + x[2]),
      TAKT_ON_NUMBERS("math.sqrt", squareRoot(x[0])),
      TAKT_ON_NUMBERS("math.rsqrt", Number{false, 0} / squareRoot(x[0])),
      TAKT_ON_NUMBERS("arith.negf", -x[0]),
      TAKT_ON_NUMBERS("math.absf", Number{false, x[0].log}),
      TAKT_ON_NUMBERS("math.copysign", Number{x[1].negative, x[0].log}),
      TAKT_ON_NUMBERS("arith.minimumf", least(x[0], x[1], false)),
      TAKT_ON_NUMBERS("arith.maximumf", greatest(x[0], x[1], false)),
      TAKT_ON_NUMBERS("arith.minnumf", least(x[0], x[1], true)),
      TAKT_ON_NUMBERS("arith.maxnumf", greatest(x[0], x[1], true)),
      TAKT_ON_NUMBERS("math.clampf",
                      greatest(least(x[0], x[2], false), x[1], false)),
      TAKT_ON_NUMBERS("math.log2", logarithm(x[0], Radix::Two)),
      TAKT_ON_NUMBERS("math.log", logarithm(x[0], Radix::E)),
      TAKT_ON_NUMBERS("math.log10", logarithm(x[0], Radix::Ten)),
      TAKT_ON_NUMBERS("math.exp2", exponential(x[0], Radix::Two)),
      TAKT_ON_NUMBERS("math.exp", exponential(x[0], Radix::E)),
      TAKT_ON_NUMBERS("math.isnan", x[0].isNaN()),
      TAKT_ON_NUMBERS("math.isinf", x[0].isInfinite()),
      TAKT_ON_NUMBERS("math.isfinite", x[0].isFinite()),
      TAKT_ON_NUMBERS("math.isnormal", x[0].isFinite() && !x[0].isZero()),
  };
  return table;
}
#undef TAKT_ON_NUMBERS

static Evaluator makeLogarithmicConversion(Operation *op) {
  using takt::detail::singleResult;
  StringRef name = meaningName(op);
  Type to = op->getResult(0).getType();
  bool isSigned = name.contains("si");
  if (name == "arith.sitofp" || name == "arith.uitofp")
    return singleResult([=](ArrayRef<APInt> x) {
      return wordOf(lns::fromInteger(x[0], isSigned));
    });
  if (name == "arith.fptosi" || name == "arith.fptoui")
    return singleResult([=, width = bitWidthOf(to)](ArrayRef<APInt> x) {
      return toInteger(numberIn(x[0]), width, isSigned);
    });
  if (name == "arith.extf" && to.isF64())
    return singleResult([](ArrayRef<APInt> x) {
      return APInt::doubleToBits(toDouble(numberIn(x[0])));
    });
  if (name == "arith.truncf" && op->getOperand(0).getType().isF64() &&
      !meaningDetail(op, "roundingmode"))
    return singleResult([](ArrayRef<APInt> x) {
      return wordOf(lns::fromDouble(x[0].bitsToDouble()));
    });
  return nullptr;
}

Evaluator takt::detail::makeLogarithmicEvaluator(Operation *op) {
  StringRef name = meaningName(op);
  if (name == "arith.select")
    return makeIntegerEvaluator(op);
  if (OnNumbers compute = logarithmicOperations().lookup(name))
    return singleResult([=](ArrayRef<APInt> x) {
      return compute(llvm::map_to_vector<3>(x, numberIn));
    });
  if (name != "arith.cmpf")
    return makeLogarithmicConversion(op);
  arith::CmpFPredicate predicate =
      cast<arith::CmpFPredicateAttr>(meaningDetail(op, "predicate")).getValue();
  return singleResult([=](ArrayRef<APInt> x) {
    return wordOf(arith::applyCmpPredicate(predicate,
                                           APFloat(rankOf(numberIn(x[0]))),
                                           APFloat(rankOf(numberIn(x[1])))));
  });
}
