//===- EvaluateFloat.cpp - Evaluates floating-point operations ------------===//

#include "Evaluate/Evaluate.h"

#include "mlir/Dialect/Arith/IR/Arith.h"
#include "llvm/ADT/StringMap.h"

#include <cmath>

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

/// Those that IEEE 754 defines exactly, at any width.
static const llvm::StringMap<APFloat (*)(Floats)> &exactOperations() {
  static const llvm::StringMap<APFloat (*)(Floats)> table = {
      {"arith.addf", [](Floats x) { return x[0] + x[1]; }},
      {"arith.subf", [](Floats x) { return x[0] - x[1]; }},
      {"arith.mulf", [](Floats x) { return x[0] * x[1]; }},
      {"arith.divf", [](Floats x) { return x[0] / x[1]; }},
      {"arith.negf", [](Floats x) { return -x[0]; }},
      {"arith.minimumf", [](Floats x) { return minimum(x[0], x[1]); }},
      {"arith.maximumf", [](Floats x) { return maximum(x[0], x[1]); }},
      {"arith.minnumf", [](Floats x) { return minnum(x[0], x[1]); }},
      {"arith.maxnumf", [](Floats x) { return maxnum(x[0], x[1]); }},
      {"math.absf", [](Floats x) { return abs(x[0]); }},
      {"math.copysign", [](Floats x) { return APFloat::copySign(x[0], x[1]); }},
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

/// Those of the C library. One with a single operand ignores the second.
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
      TAKT_UNARY(sqrt),
      TAKT_UNARY(tan),
      TAKT_UNARY(tanh),
      {"math.rsqrt", [](T x, T) { return 1 / std::sqrt(x); }},
      {"math.atan2", [](T y, T x) { return std::atan2(y, x); }},
      {"math.powf", [](T x, T y) { return std::pow(x, y); }},
      {"math.fpowi", [](T x, T y) { return std::pow(x, y); }},
  };
#undef TAKT_UNARY
  return table;
}

static Semantics semanticsOf(Type type) {
  auto real = dyn_cast<FloatType>(type);
  return real ? &real.getFloatSemantics() : nullptr;
}

static double toDouble(Semantics semantics, const APInt &bits) {
  if (!semantics)
    return bits.signedRoundToDouble();
  return converted(APFloat(*semantics, bits), &APFloat::IEEEdouble())
      .convertToDouble();
}

/// Single precision has functions of its own; other widths go through double.
static Evaluator makeLibraryCall(StringRef name, Semantics first,
                                 Semantics last) {
  auto narrow = libraryOperations<float>().lookup(name);
  auto wide = libraryOperations<double>().lookup(name);
  if (!wide)
    return nullptr;
  return takt::detail::singleResult([=](Inputs inputs) {
    double x = toDouble(first, inputs.front()),
           y = toDouble(last, inputs.back());
    return (first == &APFloat::IEEEsingle()
                ? APFloat(narrow(float(x), float(y)))
                : converted(APFloat(wide(x, y)), first))
        .bitcastToAPInt();
  });
}

static Evaluator makeSinCos(Semantics semantics) {
  Evaluator sine = makeLibraryCall("math.sin", semantics, semantics);
  Evaluator cosine = makeLibraryCall("math.cos", semantics, semantics);
  return [=](Inputs inputs, SmallVectorImpl<APInt> &outputs) {
    return sine(inputs, outputs) && cosine(inputs, outputs);
  };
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
      return converted(APFloat(*from, x[0]), to, mode).bitcastToAPInt();
    });
  if (name == "arith.sitofp" || name == "arith.uitofp")
    return singleResult([=](Inputs x) {
      APFloat value(*to);
      value.convertFromAPInt(x[0], isSigned, nearest);
      return value.bitcastToAPInt();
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
  if (auto compute = exactOperations().lookup(name))
    return singleResult([=](Inputs inputs) {
      SmallVector<APFloat, 3> floats;
      for (const APInt &bits : inputs)
        floats.emplace_back(*from, bits);
      return compute(floats).bitcastToAPInt();
    });
  if (name == "math.sincos")
    return makeSinCos(from);
  if (Evaluator call = makeLibraryCall(
          name, from, semanticsOf(op->getOperands().back().getType())))
    return call;
  if (Evaluator test = makeTest(op, from))
    return test;
  return makeConversion(op, from, semanticsOf(op->getResult(0).getType()));
}
