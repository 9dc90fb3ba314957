//===- Uncertainty.cpp - Undefined values and rounding errors -------------===//

#include "Sim/Uncertainty.h"

#include "Evaluate/Lns.h"
#include "Sim/Data.h"

#include "mlir/Dialect/Arith/IR/Arith.h"
#include "llvm/Support/Format.h"

#include <cmath>

using namespace mlir;
using namespace takt;
using namespace takt::sim;

static constexpr double unbounded = std::numeric_limits<double>::infinity();

/// Wide enough for the values of every other format.
static APFloat widened(const APInt &bits, Type type, Numbers numbers) {
  APFloat value = floatOf(bits, type, numbers);
  bool losesInfo = false;
  value.convert(APFloat::IEEEquad(), APFloat::rmNearestTiesToEven, &losesInfo);
  return value;
}

static double magnitudeOf(APFloat value) {
  if (!value.isFinite())
    return unbounded;
  bool losesInfo = false;
  value.clearSign();
  value.convert(APFloat::IEEEdouble(), APFloat::rmTowardPositive, &losesInfo);
  return value.convertToDouble();
}

static double distance(const APInt &a, const APInt &b, Type type,
                       Numbers numbers) {
  if (a == b)
    return 0;
  if (!isa<FloatType>(type))
    return unbounded;
  return magnitudeOf(widened(a, type, numbers) - widened(b, type, numbers));
}

/// The most that rounding to `bits` can have changed a result.
static double roundingError(const APInt &bits, FloatType type,
                            Numbers numbers) {
  double magnitude = magnitudeOf(widened(bits, type, numbers));
  // A logarithm is off by less than a unit, and has no gradual underflow.
  if (isLogarithmic(type, numbers))
    return std::max(std::ldexp(magnitude, -lns::Number::fractionBits),
                    0x1p-127);
  const llvm::fltSemantics &format = type.getFloatSemantics();
  double leastNormal = std::ldexp(1.0, APFloat::semanticsMinExponent(format));
  return std::ldexp(std::max(magnitude, leastNormal),
                    -int(APFloat::semanticsPrecision(format)));
}

static APInt movedLogarithm(const APInt &bits, double step) {
  double goal = lns::Number::ofBits(bits.getZExtValue()).value() + step;
  lns::Number end = lns::Number::nearest(goal);
  if (end.isFinite() && (end.value() - goal) * step < 0)
    end = lns::Number::ofLog(end.negative,
                             end.log + (end.negative == (step < 0) ? 1 : -1));
  return {32, end.bits()};
}

/// The nearest value of `type` that is at least `step` away in its direction.
static std::optional<APInt> moved(const APInt &bits, FloatType type,
                                  double step, Numbers numbers) {
  if (isLogarithmic(type, numbers))
    return movedLogarithm(bits, step);
  auto outwards =
      step < 0 ? APFloat::rmTowardNegative : APFloat::rmTowardPositive;
  APFloat value = widened(bits, type, numbers), wideStep(step);
  bool losesInfo = false;
  wideStep.convert(APFloat::IEEEquad(), outwards, &losesInfo);
  value.add(wideStep, outwards);
  if (!takt::detail::hasValuesLike(type.getFloatSemantics(), value))
    return std::nullopt;
  value.convert(type.getFloatSemantics(), outwards, &losesInfo);
  return value.bitcastToAPInt();
}

bool Uncertainty::couldBeAnything() const {
  return kind == Undefined || error == unbounded;
}

UncertaintyRule::UncertaintyRule(Operation *op, Evaluator evaluator,
                                 Numbers numbers)
    : op(op), evaluator(std::move(evaluator)), numbers(numbers) {
  auto flags =
      dyn_cast_or_null<arith::FastMathFlagsAttr>(meaningDetail(op, "fastmath"));
  StringRef name = meaningName(op);
  reassociates =
      flags && isa<FloatType>(op->getResult(0).getType()) &&
      bitEnumContainsAll(flags.getValue(), arith::FastMathFlags::reassoc);
  isSum = name == "arith.addf" || name == "arith.subf";
  isSelect = name == "arith.select";
}

/// How far the error of one operand can move a result. It tries both ends of
/// the operand's range, and so needs no derivative for each operation.
double UncertaintyRule::shiftFrom(ArrayRef<Datum> inputs, unsigned operand,
                                  const APInt &result,
                                  unsigned resultNumber) const {
  double error = inputs[operand].uncertainty.error;
  auto real = dyn_cast<FloatType>(op->getOperand(operand).getType());
  if (isSum || error == 0 || error == unbounded || !real)
    return error;
  Type type = op->getResult(resultNumber).getType();
  // A comparison may flip only when both of its sides move.
  if (!isa<FloatType>(type))
    for (auto [other, input] : enumerate(inputs))
      error += other == operand ? 0 : input.uncertainty.error;
  auto operands = map_to_vector(inputs, std::mem_fn(&Datum::bits));
  double shift = 0;
  for (double step : {-error, error}) {
    std::optional<APInt> end = moved(inputs[operand].bits, real, step, numbers);
    if (!end)
      return unbounded;
    operands[operand] = *end;
    SmallVector<APInt, 2> results;
    if (!evaluator(operands, results))
      return unbounded;
    shift =
        std::max(shift, distance(results[resultNumber], result, type, numbers));
  }
  return shift;
}

Uncertainty UncertaintyRule::apply(ArrayRef<Datum> inputs, const APInt &result,
                                   unsigned resultNumber) const {
  if (isSelect) {
    Uncertainty condition = inputs[0].uncertainty;
    Uncertainty chosen = inputs[inputs[0].bits.isOne() ? 1 : 2].uncertainty;
    return {std::max(condition.kind, chosen.kind),
            condition.error + chosen.error};
  }
  Uncertainty uncertainty = {reassociates ? Uncertainty::Rounded
                                          : Uncertainty::Exact};
  for (const Datum &input : inputs)
    uncertainty.kind = std::max(uncertainty.kind, input.uncertainty.kind);
  if (uncertainty.kind != Uncertainty::Rounded)
    return uncertainty;
  for (unsigned operand = 0; operand < inputs.size(); ++operand)
    uncertainty.error += shiftFrom(inputs, operand, result, resultNumber);
  // The ideal run rounds as well, unless this is a `reassoc` operation.
  if (auto real = dyn_cast<FloatType>(op->getResult(resultNumber).getType()))
    uncertainty.error +=
        (reassociates ? 1 : 2) * roundingError(result, real, numbers);
  return uncertainty;
}

/// Each of the two values is within its own error of the same ideal one.
static double allowedDistance(const Datum &rewritten, const Datum &original) {
  return original.uncertainty.error + rewritten.uncertainty.error;
}

bool Tolerance::accepts(const Datum &rewritten, const Datum &original,
                        Type type) {
  if (original.uncertainty.kind == Uncertainty::Undefined) {
    ++numUndefined;
    return true;
  }
  if (rewritten.uncertainty.kind == Uncertainty::Undefined && !openDecision)
    return false;
  if (original.uncertainty.kind == Uncertainty::Exact)
    return rewritten.bits == original.bits;
  double allowed = allowedDistance(rewritten, original);
  // A float that overflows only in the rewritten program must not excuse
  // itself.
  if (allowed == unbounded && isa<FloatType>(type) &&
      magnitudeOf(widened(rewritten.bits, type, numbers)) == unbounded)
    allowed = original.uncertainty.error;
  ++(allowed == unbounded ? numUnbounded : numRounded);
  if (allowed != unbounded)
    largest = std::max(largest, allowed);
  return distance(rewritten.bits, original.bits, type, numbers) <= allowed;
}

std::string Tolerance::explain(const Datum &rewritten, const Datum &original,
                               Type type) const {
  bool isUndefined = rewritten.uncertainty.kind == Uncertainty::Undefined;
  std::string text;
  llvm::raw_string_ostream os(text);
  os << (isUndefined ? "an undefined value"
                     : formatScalar(rewritten.bits, type, numbers))
     << " instead of " << formatScalar(original.bits, type, numbers);
  if (!isUndefined && original.uncertainty.kind == Uncertainty::Rounded)
    os << ", which 'fastmath<reassoc>' does not account for";
  return text;
}

void Tolerance::print(raw_ostream &os) const {
  if (numRounded > 0)
    os << "  values that depend on 'fastmath<reassoc>' (" << numRounded
       << ") match within their rounding errors, a tolerance of at most "
       << llvm::format("%.2g", largest) << '\n';
  if (numUnbounded > 0)
    os << "  values that 'fastmath<reassoc>' could change at will ("
       << numUnbounded << ") were not compared\n";
  if (numUndefined > 0)
    os << "  values that the original leaves undefined (" << numUndefined
       << ") were not compared\n";
}
