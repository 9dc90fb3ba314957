//===- EvaluateFloat.cpp - Evaluates floating-point operations ------------===//

#include "Evaluate/Evaluate.h"

#include "mlir/Dialect/Arith/IR/Arith.h"
#include "llvm/ADT/StringMap.h"

#include <cmath>
#include <limits>

using namespace mlir;
using namespace takt;

using Inputs = ArrayRef<APInt>;
using Floats = ArrayRef<APFloat>;
using Semantics = const llvm::fltSemantics *;

static constexpr auto nearest = APFloat::rmNearestTiesToEven;

static APFloat rounded(APFloat value, llvm::RoundingMode mode) {
  value.roundToIntegral(mode);
  return value;
}

static APFloat converted(APFloat value, Semantics to,
                         llvm::RoundingMode mode = nearest) {
  bool losesInfo = false;
  value.convert(*to, mode, &losesInfo);
  return value;
}

bool takt::detail::hasValuesLike(const llvm::fltSemantics &format,
                                 const APFloat &value) {
  if (value.isNaN())
    return APFloat::semanticsHasNaN(format);
  return (!value.isInfinity() || APFloat::semanticsHasInf(format)) &&
         (!value.isZero() || APFloat::semanticsHasZero(format)) &&
         (!value.isNegative() || APFloat::semanticsHasSignedRepr(format));
}

/// The bits of `value` in the format `to`. Nothing if that has no such value.
static std::optional<APInt> encode(APFloat value, Semantics to,
                                   llvm::RoundingMode mode = nearest) {
  // Formats with a NaN and no infinity overflow to the NaN.
  if (value.isInfinity() && !APFloat::semanticsHasInf(*to))
    value = APFloat::getNaN(value.getSemantics(), value.isNegative());
  if (!takt::detail::hasValuesLike(*to, value))
    return std::nullopt;
  return converted(value, to, mode).bitcastToAPInt();
}

/// The format to compute in. APFloat must not reach a NaN or a zero in a format
/// without one, so those go through double, which is too wide to round twice.
static Semantics workingFormat(Semantics format) {
  return APFloat::semanticsHasNaN(*format) && APFloat::semanticsHasZero(*format)
             ? format
             : &APFloat::IEEEdouble();
}

/// The operations that IEEE 754 defines exactly, at any width.
static const llvm::StringMap<APFloat (*)(Floats)> &exactOperations() {
  static const llvm::StringMap<APFloat (*)(Floats)> table = {
      {"arith.addf", [](Floats x) { return x[0] + x[1]; }},
      {"arith.subf", [](Floats x) { return x[0] - x[1]; }},
      {"arith.mulf", [](Floats x) { return x[0] * x[1]; }},
      {"arith.divf", [](Floats x) { return x[0] / x[1]; }},
      {"arith.negf", [](Floats x) { return -x[0]; }},
      {"arith.minimumf", [](Floats x) { return minimum(x[0], x[1]); }},
      {"arith.maximumf", [](Floats x) { return maximum(x[0], x[1]); }},
      {"arith.minnumf", [](Floats x) { return minimumnum(x[0], x[1]); }},
      {"arith.maxnumf", [](Floats x) { return maximumnum(x[0], x[1]); }},
      {"math.absf", [](Floats x) { return abs(x[0]); }},
      {"math.copysign", [](Floats x) { return APFloat::copySign(x[0], x[1]); }},
      // MLIR 22 documents and expands this with its bounds swapped, a slip
      // that later versions mend.
      {"math.clampf",
       [](Floats x) { return maximum(minimum(x[0], x[2]), x[1]); }},
      {"math.floor",
       [](Floats x) { return rounded(x[0], APFloat::rmTowardNegative); }},
      {"math.ceil",
       [](Floats x) { return rounded(x[0], APFloat::rmTowardPositive); }},
      {"math.trunc",
       [](Floats x) { return rounded(x[0], APFloat::rmTowardZero); }},
      {"math.round",
       [](Floats x) { return rounded(x[0], APFloat::rmNearestTiesToAway); }},
      {"math.roundeven", [](Floats x) { return rounded(x[0], nearest); }},
      {"arith.remf",
       [](Floats x) {
         APFloat rest = x[0];
         rest.mod(x[1]);
         return rest;
       }},
      {"math.fma",
       [](Floats x) {
         APFloat sum = x[0];
         sum.fusedMultiplyAdd(x[1], x[2], nearest);
         return sum;
       }},
  };
  return table;
}

/// Processors differ in the NaN that a root gives. These are those of x86-64.
template <typename T>
static T squareRoot(T x, T) {
  if (std::isnan(x))
    return T(APFloat(x).makeQuiet().convertToDouble());
  return x < 0 ? -std::numeric_limits<T>::quiet_NaN() : std::sqrt(x);
}

/// The operations that the C library computes. One with a single operand
/// ignores the second.
template <typename T>
static const llvm::StringMap<T (*)(T, T)> &libraryOperations() {
#define TAKT_UNARY(NAME)                                                       \
  {                                                                            \
    "math." #NAME, [](T x, T) { return std::NAME(x); }                         \
  }
  static const llvm::StringMap<T (*)(T, T)> table = {
      TAKT_UNARY(acos),
      TAKT_UNARY(acosh),
      TAKT_UNARY(asin),
      TAKT_UNARY(asinh),
      TAKT_UNARY(atan),
      TAKT_UNARY(atanh),
      TAKT_UNARY(cbrt),
      TAKT_UNARY(cos),
      TAKT_UNARY(cosh),
      TAKT_UNARY(erf),
      TAKT_UNARY(erfc),
      TAKT_UNARY(exp),
      TAKT_UNARY(exp2),
      TAKT_UNARY(expm1),
      TAKT_UNARY(log),
      TAKT_UNARY(log10),
      TAKT_UNARY(log1p),
      TAKT_UNARY(log2),
      TAKT_UNARY(sin),
      TAKT_UNARY(sinh),
      {"math.sqrt", squareRoot<T>},
      TAKT_UNARY(tan),
      TAKT_UNARY(tanh),
      {"math.atan2", [](T y, T x) { return std::atan2(y, x); }},
      {"math.powf", [](T x, T y) { return std::pow(x, y); }},
  };
#undef TAKT_UNARY
  return table;
}

static Semantics semanticsOf(Type type) {
  auto real = dyn_cast<FloatType>(type);
  return real ? &real.getFloatSemantics() : nullptr;
}

static bool fitsIn(Semantics format, const llvm::fltSemantics &wider) {
  return APFloat::semanticsPrecision(*format) <=
         APFloat::semanticsPrecision(wider);
}

static APFloat decode(const APInt &bits, Semantics from, Semantics to) {
  APFloat value(*from, bits);
  return from == to ? value : converted(value, to);
}

static Evaluator makeExact(StringRef name, Semantics format) {
  auto compute = exactOperations().lookup(name);
  if (!compute)
    return nullptr;
  return takt::detail::singleResult([=, working = workingFormat(format)](
                                        Inputs inputs) -> std::optional<APInt> {
    SmallVector<APFloat, 3> floats;
    for (const APInt &bits : inputs)
      floats.push_back(decode(bits, format, working));
    return working == format ? compute(floats).bitcastToAPInt()
                             : encode(compute(floats), format);
  });
}

/// As in compiled code, formats up to `float` use the functions for `float`.
/// No function for a format beyond `double` is the same on every machine.
static Evaluator makeLibraryCall(StringRef name, Semantics format) {
  auto narrow = libraryOperations<float>().lookup(name);
  auto wide = libraryOperations<double>().lookup(name);
  if (!wide || !fitsIn(format, APFloat::IEEEdouble()))
    return nullptr;
  return takt::detail::singleResult([=](Inputs inputs) {
    Semantics doubles = &APFloat::IEEEdouble();
    double x = decode(inputs.front(), format, doubles).convertToDouble(),
           y = decode(inputs.back(), format, doubles).convertToDouble();
    return encode(fitsIn(format, APFloat::IEEEsingle())
                      ? APFloat(narrow(float(x), float(y)))
                      : APFloat(wide(x, y)),
                  format);
  });
}

static Evaluator makeSinCos(Semantics format) {
  Evaluator sine = makeLibraryCall("math.sin", format);
  Evaluator cosine = makeLibraryCall("math.cos", format);
  if (!sine)
    return nullptr;
  return [=](Inputs inputs, SmallVectorImpl<APInt> &outputs) {
    return sine(inputs, outputs) && cosine(inputs, outputs);
  };
}

/// One over the rounded root, which is what MLIR lowers it to.
static Evaluator makeReciprocalRoot(Semantics format) {
  Evaluator root = makeLibraryCall("math.sqrt", format);
  Evaluator divide = makeExact("arith.divf", format);
  if (!root)
    return nullptr;
  return [=, one = *encode(APFloat(1.0), format)](
             Inputs inputs, SmallVectorImpl<APInt> &outputs) {
    SmallVector<APInt, 2> operands = {one};
    return root(inputs, operands) && divide(operands, outputs);
  };
}

/// Squares and multiplies, as compiled code does. The exponent stays an
/// integer: as a float, a large one would lose its last bit, and the result its
/// sign.
static Evaluator makeIntegerPower(Semantics format) {
  Semantics working =
      fitsIn(format, APFloat::IEEEsingle()) ? &APFloat::IEEEsingle() : format;
  return takt::detail::singleResult([=](Inputs inputs) {
    APFloat one = APFloat::getOne(*working), power = one;
    APFloat square = decode(inputs[0], format, working);
    APInt exponent = inputs[1].abs();
    for (unsigned bit = 0; bit < exponent.getActiveBits(); ++bit) {
      if (exponent[bit])
        power = power * square;
      square = square * square;
    }
    return encode(inputs[1].isNegative() ? one / power : power, format);
  });
}

static llvm::RoundingMode roundingOf(Operation *op) {
  // In the order of `arith::RoundingMode`.
  constexpr llvm::RoundingMode modes[] = {
      nearest, APFloat::rmTowardNegative, APFloat::rmTowardPositive,
      APFloat::rmTowardZero, APFloat::rmNearestTiesToAway};
  auto mode = dyn_cast_or_null<arith::RoundingModeAttr>(
      meaningDetail(op, "roundingmode"));
  return mode ? modes[size_t(mode.getValue())] : nearest;
}

static Evaluator makeConversion(Operation *op, Semantics from, Semantics to) {
  using takt::detail::singleResult;
  StringRef name = meaningName(op);
  unsigned bits = bitWidthOf(op->getResult(0).getType());
  bool isSigned = name.contains("si");
  if (name == "arith.extf" || name == "arith.truncf")
    return singleResult([=, mode = roundingOf(op)](Inputs x) {
      return encode(APFloat(*from, x[0]), to, mode);
    });
  if (name == "arith.sitofp" || name == "arith.uitofp")
    return singleResult([=](Inputs x) {
      APFloat value(*workingFormat(to));
      value.convertFromAPInt(x[0], isSigned, nearest);
      return encode(value, to);
    });
  if (name != "arith.fptosi" && name != "arith.fptoui")
    return nullptr;
  return singleResult([=](Inputs x) -> APInt {
    APSInt value(bits, !isSigned);
    bool exact = false;
    APFloat(*from, x[0]).convertToInteger(value, APFloat::rmTowardZero, &exact);
    return value;
  });
}

static Evaluator makeTest(Operation *op, Semantics semantics) {
  static const llvm::StringMap<bool (APFloat::*)() const> tests = {
      {"math.isnan", &APFloat::isNaN},
      {"math.isinf", &APFloat::isInfinity},
      {"math.isfinite", &APFloat::isFinite},
      {"math.isnormal", &APFloat::isNormal}};
  if (auto test = tests.lookup(meaningName(op)))
    return takt::detail::singleResult([=](Inputs x) {
      return APInt(1, (APFloat(*semantics, x[0]).*test)());
    });
  if (meaningName(op) != "arith.cmpf")
    return nullptr;
  arith::CmpFPredicate predicate =
      cast<arith::CmpFPredicateAttr>(meaningDetail(op, "predicate")).getValue();
  return takt::detail::singleResult([=](Inputs x) {
    return APInt(1,
                 arith::applyCmpPredicate(predicate, APFloat(*semantics, x[0]),
                                          APFloat(*semantics, x[1])));
  });
}

Evaluator takt::detail::makeFloatEvaluator(Operation *op) {
  if (op->getNumOperands() == 0)
    return nullptr;
  StringRef name = meaningName(op);
  Semantics from = semanticsOf(op->getOperand(0).getType());
  if (Evaluator exact = makeExact(name, from))
    return exact;
  if (name == "math.sincos")
    return makeSinCos(from);
  if (name == "math.rsqrt")
    return makeReciprocalRoot(from);
  if (name == "math.fpowi")
    return makeIntegerPower(from);
  if (Evaluator call = makeLibraryCall(name, from))
    return call;
  if (Evaluator test = makeTest(op, from))
    return test;
  return makeConversion(op, from, semanticsOf(op->getResult(0).getType()));
}
