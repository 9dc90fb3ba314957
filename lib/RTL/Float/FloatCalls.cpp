//===- FloatCalls.cpp - Calls of the float model in SystemVerilog ---------===//

#include "Evaluate/Evaluate.h"
#include "RTL/Operators.h"

#include "llvm/ADT/StringExtras.h"

using namespace mlir;
using namespace takt;
using namespace takt::rtl;

/// What a call can carry in one argument.
static constexpr unsigned argumentBits = 64;

/// The operations that `taktMath` computes, in the order of FloatModel.cpp.
static constexpr StringLiteral modelledFunctions =
    "remf fpowi acos acosh asin asinh atan atanh atan2 cbrt cos cosh erf erfc "
    "exp exp2 expm1 log log10 log1p log2 powf sin sinh tan tanh";

StringRef rtl::floatModelImports() {
  return R"(  import "DPI-C" pure function longint unsigned taktMath(
      int kind, int format, longint unsigned first, longint unsigned second = 0);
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

/// The function for each result. Empty if the model lacks them.
static SmallVector<int, 2> functionsOf(Operation *op) {
  StringRef name = meaningName(op).split('.').second;
  if (name == "sincos")
    return {numberOf("sin"), numberOf("cos")};
  if (numberOf(name) >= 0)
    return {numberOf(name)};
  return {};
}

bool rtl::hasFloatModel(Operation *op) {
  return !functionsOf(op).empty() &&
         all_of(op->getOperandTypes(), isModelled) && makeEvaluator(op);
}

Results rtl::floatModelOf(Operation *op, Operands operands, Module &module) {
  if (!hasFloatModel(op))
    return {};
  Type real = op->getOperand(0).getType();
  Results results;
  for (int function : functionsOf(op)) {
    SmallVector<Net> arguments = {netlist::constant(32, function),
                                  netlist::constant(32, formatOf(real))};
    for (auto [operand, type] : zip_equal(operands, op->getOperandTypes()))
      arguments.push_back(type.isIntOrIndex() ? operand.sext(argumentBits)
                                              : operand.zext(argumentBits));
    results.push_back(
        module.call("taktMath", argumentBits, arguments).low(bitWidthOf(real)));
  }
  return results;
}
