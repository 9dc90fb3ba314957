//===- FloatCalls.cpp - Calls of the float model in SystemVerilog ---------===//

#include "Evaluate/Evaluate.h"
#include "RTL/Operators.h"

#include "mlir/Dialect/Arith/IR/Arith.h"
#include "llvm/ADT/StringExtras.h"

using namespace mlir;
using namespace takt;
using namespace takt::rtl;

/// What a call can carry in one argument.
static constexpr unsigned argumentBits = 64;

/// The operations that `taktFloat` computes, in the order of FloatModel.cpp.
static constexpr StringLiteral modelledFunctions =
    "addf subf mulf divf remf fma fpowi rsqrt minimumf maximumf minnumf "
    "maxnumf clampf floor ceil trunc round roundeven isnan isinf isfinite "
    "isnormal acos acosh asin asinh atan atanh atan2 cbrt cos cosh erf erfc "
    "exp exp2 expm1 log log10 log1p log2 powf sin sinh sqrt tan tanh";

StringRef rtl::floatModelImports() {
  return R"(  import "DPI-C" pure function longint unsigned taktFloat(
      int kind, int format, longint unsigned first,
      longint unsigned second = 0, longint unsigned third = 0);
  import "DPI-C" pure function longint unsigned taktCompare(
      int outcomes, int format, longint unsigned first, longint unsigned second);
  import "DPI-C" pure function longint unsigned taktConvert(
      int from, int to, int rounding, longint unsigned first);
  import "DPI-C" pure function longint unsigned taktFromInteger(
      int format, int signedness, longint unsigned first);
  import "DPI-C" pure function longint unsigned taktToInteger(
      int format, int signedness, int width, longint unsigned first);
)";
}

StringRef rtl::floatModelSource() {
  return
#include "takt/RTL/FloatModel.inc"
      ;
}

/// Negative for a type that is no float of the model.
static int formatOf(Type type) {
  if (type.isF16() || type.isBF16())
    return type.isBF16();
  return type.isF32() ? 2 : type.isF64() ? 3 : -1;
}

static bool isModelled(Type type) {
  return formatOf(type) >= 0 ||
         (type.isIntOrIndex() && bitWidthOf(type) <= argumentBits);
}

/// Negative if the model lacks it.
static int numberOf(StringRef function) {
  SmallVector<StringRef> names;
  modelledFunctions.split(names, ' ');
  const StringRef *found = llvm::find(names, function);
  return found == names.end() ? -1 : int(found - names.begin());
}

static int outcomesOf(Operation *comparison) {
  // In the order of `arith::CmpFPredicate`: less is 1, equal 2, greater 4, and
  // unordered 8.
  constexpr int outcomes[] = {0,  2,  4,  6, 1,  3,  5, 7,
                              10, 12, 14, 9, 11, 13, 8, 15};
  auto predicate =
      cast<arith::CmpFPredicateAttr>(meaningDetail(comparison, "predicate"));
  return outcomes[size_t(predicate.getValue())];
}

namespace {
/// A function of the model, and its arguments up to the operands.
struct CallHead {
  StringRef function;
  SmallVector<int, 3> arguments;
};
} // namespace

static SmallVector<CallHead> callHeadsOf(Operation *op) {
  StringRef name = meaningName(op).split('.').second;
  Type result = op->getResult(0).getType();
  int from = formatOf(op->getOperand(0).getType()), to = formatOf(result);
  int isSigned = !name.contains("ui");
  if (name == "sitofp" || name == "uitofp")
    return {{"taktFromInteger", {to, isSigned}}};
  if (name == "fptosi" || name == "fptoui")
    return {{"taktToInteger", {from, isSigned, int(bitWidthOf(result))}}};
  if (name == "extf" || name == "truncf") {
    auto mode = dyn_cast_or_null<arith::RoundingModeAttr>(
        meaningDetail(op, "roundingmode"));
    return {{"taktConvert", {from, to, mode ? int(mode.getValue()) : 0}}};
  }
  if (name == "cmpf")
    return {{"taktCompare", {outcomesOf(op), from}}};
  if (name == "sincos")
    return {{"taktFloat", {numberOf("sin"), from}},
            {"taktFloat", {numberOf("cos"), from}}};
  if (numberOf(name) >= 0)
    return {{"taktFloat", {numberOf(name), from}}};
  return {};
}

bool rtl::hasFloatModel(Operation *op) {
  return op->getNumOperands() > 0 &&
         all_of(op->getOperandTypes(), isModelled) &&
         all_of(op->getResultTypes(), isModelled) && makeEvaluator(op) &&
         !callHeadsOf(op).empty();
}

Results rtl::floatModelOf(Operation *op, Operands operands, Module &module) {
  if (!hasFloatModel(op))
    return {};
  Results results;
  for (auto [head, result] : zip(callHeadsOf(op), op->getResultTypes())) {
    SmallVector<Net> arguments;
    for (int argument : head.arguments)
      arguments.push_back(netlist::constant(32, argument));
    for (auto [operand, type] : zip_equal(operands, op->getOperandTypes()))
      arguments.push_back(type.isIntOrIndex() &&
                                  meaningName(op) != "arith.uitofp"
                              ? operand.sext(argumentBits)
                              : operand.zext(argumentBits));
    results.push_back(module.call(head.function, argumentBits, arguments)
                          .low(bitWidthOf(result)));
  }
  return results;
}
