//===- FloatLogic.cpp - The logic of float operations ---------------------===//

#include "Evaluate/Evaluate.h"
#include "Operators/Float.h"
#include "RTL/Operators.h"

#include "mlir/Dialect/Arith/IR/Arith.h"
#include "llvm/ADT/StringMap.h"

using namespace mlir;
using namespace takt;
using namespace takt::rtl;
using operators::FloatFormat, operators::Rounding, operators::roundingMode;

static std::optional<FloatFormat> floatFormatOf(Type type) {
  if (type.isF16() || type.isBF16())
    return type.isF16() ? operators::binary16 : operators::bfloat16;
  if (type.isF32() || type.isF64())
    return type.isF32() ? operators::binary32 : operators::binary64;
  return std::nullopt;
}

/// A mode has a bit for each outcome that makes the comparison hold.
static Net comparesAs(FloatFormat format, Operands x, const Net &mode) {
  auto [isLess, isEqual, isGreater, isUnordered] =
      floatCompare(format, x[0], x[1]);
  return (mode.bit(0) & isLess) | (mode.bit(1) & isEqual) |
         (mode.bit(2) & isGreater) | (mode.bit(3) & isUnordered);
}

static Net comparisonMode(Attribute predicate) {
  // In the order of `arith::CmpFPredicate`.
  constexpr int outcomes[] = {0,  2,  4,  6, 1,  3,  5, 7,
                              10, 12, 14, 9, 11, 13, 8, 15};
  return netlist::constant(
      4,
      outcomes[size_t(cast<arith::CmpFPredicateAttr>(predicate).getValue())]);
}

namespace {
/// What a family of operations is built from.
struct FloatInputs {
  /// Of the first operand and of the result, where those are floats.
  FloatFormat from, to;
  unsigned resultBits;
  Operands x;
  Net mode;
  operators::Datapath &datapath;
};

/// Kinds of a unit that have one family and the same types share a datapath.
struct FloatOperation {
  StringRef family;
  /// Tells it from the others of its family.
  Net mode;
  Net (*build)(const FloatInputs &);
};
} // namespace

#define TAKT_FAMILY(name, ...)                                                 \
  auto name = [](const Net &mode = {}) -> FloatOperation {                     \
    return {#name, mode, [](const FloatInputs &in) { return __VA_ARGS__; }};   \
  }

static llvm::StringMap<FloatOperation> floatArithmetic() {
  TAKT_FAMILY(add, floatAdd(in.to, in.x[0], in.x[1], in.mode));
  TAKT_FAMILY(multiply, floatMultiply(in.to, in.x[0], in.x[1], in.datapath));
  TAKT_FAMILY(fma,
              floatMultiplyAdd(in.to, in.x[0], in.x[1], in.x[2], in.datapath));
  TAKT_FAMILY(divide, floatDivide(in.to, in.x[0], in.x[1], in.datapath));
  TAKT_FAMILY(root, floatRoot(in.to, in.x[0], in.datapath));
  TAKT_FAMILY(rsqrt, floatReciprocalRoot(in.to, in.x[0], in.datapath));
  TAKT_FAMILY(compare, comparesAs(in.from, in.x, in.mode));
  TAKT_FAMILY(extreme, floatExtreme(in.to, in.x[0], in.x[1], in.mode.bit(0),
                                    in.mode.bit(1)));
  TAKT_FAMILY(clamp, floatClamp(in.to, in.x[0], in.x[1], in.x[2]));
  TAKT_FAMILY(isNaN, floatClassify(in.from, in.x[0]).isNaN);
  TAKT_FAMILY(isInfinite, floatClassify(in.from, in.x[0]).isInfinite);
  TAKT_FAMILY(isFinite, floatClassify(in.from, in.x[0]).isFinite);
  TAKT_FAMILY(isNormal, floatClassify(in.from, in.x[0]).isNormal);
  return {{"arith.addf", add(no)},
          {"arith.subf", add(yes)},
          {"arith.mulf", multiply()},
          {"math.fma", fma()},
          {"arith.divf", divide()},
          {"math.sqrt", root()},
          {"math.rsqrt", rsqrt()},
          {"arith.cmpf", compare()},
          {"arith.minimumf", extreme(netlist::constant(2, 0))},
          {"arith.maximumf", extreme(netlist::constant(2, 1))},
          {"arith.minnumf", extreme(netlist::constant(2, 2))},
          {"arith.maxnumf", extreme(netlist::constant(2, 3))},
          {"math.clampf", clamp()},
          {"math.isnan", isNaN()},
          {"math.isinf", isInfinite()},
          {"math.isfinite", isFinite()},
          {"math.isnormal", isNormal()}};
}

static llvm::StringMap<FloatOperation> floatConversions() {
  TAKT_FAMILY(whole, floatRoundToWhole(in.to, in.x[0], in.mode));
  TAKT_FAMILY(convert, floatConvert(in.from, in.to, in.x[0], in.mode));
  TAKT_FAMILY(fromInteger, floatFromInteger(in.to, in.x[0], in.mode));
  TAKT_FAMILY(toInteger,
              floatToInteger(in.from, in.x[0], in.resultBits, in.mode));
  return {{"math.floor", whole(roundingMode(Rounding::Down))},
          {"math.ceil", whole(roundingMode(Rounding::Up))},
          {"math.trunc", whole(roundingMode(Rounding::ToZero))},
          {"math.round", whole(roundingMode(Rounding::NearestAway))},
          {"math.roundeven", whole(roundingMode(Rounding::NearestEven))},
          {"arith.extf", convert(roundingMode(Rounding::NearestEven))},
          {"arith.truncf", convert(roundingMode(Rounding::NearestEven))},
          {"arith.sitofp", fromInteger(yes)},
          {"arith.uitofp", fromInteger(no)},
          {"arith.fptosi", toInteger(yes)},
          {"arith.fptoui", toInteger(no)}};
}
#undef TAKT_FAMILY

static const FloatOperation *findFloatOperation(StringRef name) {
  static const llvm::StringMap<FloatOperation> tables[] = {floatArithmetic(),
                                                           floatConversions()};
  for (const llvm::StringMap<FloatOperation> &table : tables)
    if (auto found = table.find(name); found != table.end())
      return &found->second;
  return nullptr;
}

/// Some operations have theirs in an attribute.
static Net modeOf(Operation *op, const FloatOperation &operation) {
  if (Attribute predicate = meaningDetail(op, "predicate"))
    return comparisonMode(predicate);
  // `Rounding` has the order of `arith::RoundingMode`.
  if (auto mode = dyn_cast_or_null<arith::RoundingModeAttr>(
          meaningDetail(op, "roundingmode")))
    return roundingMode(Rounding(mode.getValue()));
  return operation.mode;
}

rtl::Logic rtl::floatLogicOf(Operation *op) {
  auto hasLogicFor = [](Type type) {
    return floatFormatOf(type) || (type.isIntOrIndex() && bitWidthOf(type));
  };
  const FloatOperation *operation = findFloatOperation(meaningName(op));
  if (!operation || !all_of(op->getOperandTypes(), hasLogicFor) ||
      !all_of(op->getResultTypes(), hasLogicFor) || !makeEvaluator(op))
    return nullptr;
  Type from = op->getOperand(0).getType(), to = op->getResult(0).getType();
  std::string name = formatted("{0}_{1}_{2}", operation->family, from, to);
  return [=, mode = modeOf(op, *operation)](Operands operands,
                                            operators::Datapath &datapath) {
    auto build = [&](const operators::Nets &modes) -> operators::Nets {
      return {operation->build({floatFormatOf(from).value_or(FloatFormat()),
                                floatFormatOf(to).value_or(FloatFormat()),
                                bitWidthOf(to), operands, modes[0], datapath})};
    };
    // Kinds with the same types are given the same operands.
    return Results{mode.isEmpty() ? build({mode})[0]
                                  : datapath.share(name, {mode}, build)[0]};
  };
}
