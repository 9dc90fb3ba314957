//===- FloatModelTest.cpp - Holds float units against the simulator -------===//

#include "../Operators/FloatInputs.h"
#include "Evaluate/Evaluate.h"
#include "RTL/Operators.h"

#include "mlir/Dialect/Arith/IR/Arith.h"
#include "mlir/Dialect/Math/IR/Math.h"
#include "mlir/Parser/Parser.h"
#include "llvm/ADT/SmallVectorExtras.h"
#include "llvm/ADT/StringExtras.h"
#include "llvm/Support/FormatVariadic.h"

#include <gtest/gtest.h>

using namespace mlir;
using namespace takt;
using llvm::formatv;

using Bits = unsigned long long;

extern "C" Bits taktMath(int, int, Bits, Bits);

/// For logic, whose values have tests of their own, it is the way to it that
/// counts.
static constexpr int rowsForModels = 4000, rowsForLogic = 100;
static constexpr StringLiteral reals = "f16 bf16 f32 f64";
static constexpr StringLiteral integers = "i1 i17 i64 i65";

static SmallVector<StringRef> words(StringRef text, StringRef gaps = " ") {
  SmallVector<StringRef> found;
  llvm::SplitString(text, found, gaps);
  return found;
}

/// The value of `net`, whose inputs are called "0", "1", ...
static APInt valueOf(const netlist::Net &net, ArrayRef<APInt> inputs,
                     DenseMap<const netlist::Cell *, APInt> &known) {
  const netlist::Cell *cell = net.cell();
  if (!cell)
    return net.constant();
  if (cell->op == netlist::Op::Input)
    return inputs[std::stoi(cell->name)];
  if (auto found = known.find(cell); found != known.end())
    return found->second;
  auto operands = llvm::map_to_vector(cell->operands, [&](const auto &one) {
    return valueOf(one, inputs, known);
  });
  if (cell->op != netlist::Op::Call)
    return known[cell] = netlist::evaluate(*cell, operands);
  auto x = llvm::map_to_vector(operands, std::mem_fn(&APInt::getZExtValue));
  return {64, taktMath(int(x[0]), int(x[1]), x[2], x.back())};
}

/// All combinations of edge values, and then random rows.
static std::vector<test::Row> rowsFor(TypeRange types, int count) {
  std::vector<test::Row> rows =
      test::combinations(llvm::map_to_vector(types, [](Type type) {
        auto real = dyn_cast<FloatType>(type);
        return real ? test::edgeFloats(real.getFloatSemantics())
                    : test::edgeIntegers(bitWidthOf(type));
      }));
  test::RandomOperands random(rows.size());
  for (int row = 0; row < count; ++row)
    rows.push_back(llvm::map_to_vector<4>(types, [&](Type type) {
      auto real = dyn_cast<FloatType>(type);
      return real ? random.real(real.getFloatSemantics()).bitcastToAPInt()
                  : random.integer(bitWidthOf(type));
    }));
  return rows;
}

namespace {
class FloatModel : public testing::Test {
protected:
  FloatModel() {
    context.allowUnregisteredDialects();
    context.loadDialect<arith::ArithDialect, math::MathDialect>();
  }

  /// In `text`, %x and %y and %z have the type `first`, and %n has `second`.
  Operation *parse(StringRef text, StringRef first, StringRef second = "i1") {
    std::string source =
        formatv("%x, %y, %z, %n = \"test.operands\"() : () -> ({0}, {0}, {0}, "
                "{1})\n{2}",
                first, second, text);
    module = parseSourceString<ModuleOp>(source, &context);
    return &module->getBody()->back();
  }

  /// Its logic, or else calls of the model.
  rtl::Results build(Operation *op) {
    unit.emplace("unit", "");
    SmallVector<netlist::Net> inputs;
    for (Type type : op->getOperandTypes())
      inputs.push_back(
          unit->input(std::to_string(inputs.size()), bitWidthOf(type)));
    operators::Datapath datapath(*unit);
    rtl::Logic logic = rtl::floatLogicOf(op);
    return logic ? logic(inputs, datapath)
                 : rtl::floatModelOf(op, inputs, *unit);
  }

  void compare(const std::string &text, StringRef first,
               StringRef second = "i1") {
    Operation *op = parse(text, first, second);
    Evaluator evaluate = makeEvaluator(op);
    bool isModel = rtl::hasFloatModel(op);
    ASSERT_NE(isModel, bool(rtl::floatLogicOf(op))) << text;
    rtl::Results nets = build(op);
    ASSERT_EQ(nets.size(), op->getNumResults()) << text;
    auto hex = [](const APInt &bits) { return toString(bits, 16, false); };
    std::vector<test::Row> rows =
        rowsFor(op->getOperandTypes(), isModel ? rowsForModels : rowsForLogic);
    // Three operands have too many combinations for a look at the way.
    size_t stride = op->getNumOperands() == 3 ? 31 : 1;
    for (size_t number = 0; number < rows.size(); number += stride) {
      SmallVector<APInt, 2> results;
      ASSERT_TRUE(evaluate(rows[number], results)) << text;
      DenseMap<const netlist::Cell *, APInt> known;
      for (auto [net, result] : zip_equal(nets, results))
        ASSERT_EQ(hex(valueOf(net, rows[number], known)), hex(result))
            << text << " on " << llvm::join(map_range(rows[number], hex), ", ");
    }
  }

  MLIRContext context{MLIRContext::Threading::DISABLED};
  OwningOpRef<ModuleOp> module;
  std::optional<netlist::Module> unit;
};
} // namespace

TEST_F(FloatModel, Computes) {
  for (StringRef real : words(reals)) {
    for (StringRef name :
         words("floor ceil trunc round roundeven isnan isinf isfinite isnormal "
               "acos acosh asin asinh atan atanh cbrt cos cosh erf erfc exp "
               "exp2 expm1 log log10 log1p log2 rsqrt sin sincos sinh sqrt tan "
               "tanh"))
      compare(formatv("math.{0} %x : {1}", name, real), real);
    for (StringRef name :
         words("addf subf mulf divf remf minimumf maximumf minnumf maxnumf"))
      compare(formatv("arith.{0} %x, %y : {1}", name, real), real);
    for (StringRef text : {"atan2 %x, %y", "powf %x, %y", "fma %x, %y, %z",
                           "clampf %x to [%y, %z]"})
      compare(formatv("math.{0} : {1}", text, real), real);
    for (StringRef integer : words("i1 i8 i64"))
      compare(formatv("math.fpowi %x, %n : {0}, {1}", real, integer), real,
              integer);
  }
}

TEST_F(FloatModel, Compares) {
  for (StringRef real : words(reals))
    for (StringRef predicate : words("false oeq ogt oge olt ole one ord ueq "
                                     "ugt uge ult ule une uno true"))
      compare(formatv("arith.cmpf {0}, %x, %y : {1}", predicate, real), real);
}

TEST_F(FloatModel, Converts) {
  for (StringRef real : words(reals))
    for (StringRef integer : words(integers))
      for (StringRef sign : words("si ui")) {
        compare(formatv("arith.fpto{0} %x : {1} to {2}", sign, real, integer),
                real);
        compare(formatv("arith.{0}tofp %x : {1} to {2}", sign, integer, real),
                integer);
      }
  for (StringRef pair : words("f16,f32 f16,f64 bf16,f32 bf16,f64 f32,f64")) {
    auto [narrow, wide] = pair.split(',');
    compare(formatv("arith.extf %x : {0} to {1}", narrow, wide), narrow);
    for (StringRef mode : {"", "to_nearest_even", "downward", "upward",
                           "toward_zero", "to_nearest_away"})
      compare(formatv("arith.truncf %x {0} : {1} to {2}", mode, wide, narrow),
              wide);
  }
}

TEST_F(FloatModel, HasNothingForOtherTypesAndOperations) {
  EXPECT_TRUE(build(parse("arith.addf %x, %y : f128", "f128")).empty());
  EXPECT_TRUE(build(parse("arith.remf %x, %y : f128", "f128")).empty());
  EXPECT_TRUE(build(parse("arith.extf %x : f32 to f80", "f32")).empty());
  EXPECT_TRUE(
      build(parse("math.fpowi %x, %n : f32, i65", "f32", "i65")).empty());
  EXPECT_TRUE(build(parse("arith.addi %x, %y : i32", "i32")).empty());
}
