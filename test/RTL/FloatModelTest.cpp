//===- FloatModelTest.cpp - Holds the float model against the simulator ---===//

#include "Evaluate/Evaluate.h"
#include "RTL/Operators.h"

#include "mlir/Dialect/Arith/IR/Arith.h"
#include "mlir/Dialect/Math/IR/Math.h"
#include "mlir/Parser/Parser.h"
#include "llvm/ADT/SmallVectorExtras.h"
#include "llvm/ADT/StringExtras.h"
#include "llvm/Support/FormatVariadic.h"

#include <gtest/gtest.h>
#include <random>

using namespace mlir;
using namespace takt;
using llvm::formatv;

using Bits = unsigned long long;

extern "C" {
Bits taktFloat(int, int, Bits, Bits, Bits);
Bits taktCompare(int, int, Bits, Bits);
Bits taktConvert(int, int, int, Bits);
Bits taktFromInteger(int, int, Bits);
Bits taktToInteger(int, int, int, Bits);
}

static constexpr int randomRows = 4000;
static constexpr StringLiteral reals = "f16 bf16 f32 f64";
static constexpr StringLiteral integers = "i1 i8 i17 i32 i63 i64";

static SmallVector<StringRef> words(StringRef text, StringRef gaps = " ") {
  SmallVector<StringRef> found;
  llvm::SplitString(text, found, gaps);
  return found;
}

/// The value of a net of `floatModelOf`, whose inputs are called "0", "1", ...
static APInt valueOf(const netlist::Net &net, ArrayRef<APInt> inputs) {
  const netlist::Cell *cell = net.cell();
  if (!cell)
    return net.constant();
  if (cell->op == netlist::Op::Input)
    return inputs[std::stoi(cell->name)];
  auto operands = llvm::map_to_vector(
      cell->operands, [&](const auto &one) { return valueOf(one, inputs); });
  if (cell->op != netlist::Op::Call)
    return netlist::evaluate(*cell, operands);
  auto x = llvm::map_to_vector(operands, std::mem_fn(&APInt::getZExtValue));
  x.resize(5);
  if (cell->function == "taktCompare")
    return {64, taktCompare(x[0], x[1], x[2], x[3])};
  if (cell->function == "taktConvert")
    return {64, taktConvert(x[0], x[1], x[2], x[3])};
  if (cell->function == "taktFromInteger")
    return {64, taktFromInteger(x[0], x[1], x[2])};
  if (cell->function == "taktToInteger")
    return {64, taktToInteger(x[0], x[1], x[2], x[3])};
  return {64, taktFloat(x[0], x[1], x[2], x[3], x[4])};
}

static std::vector<APInt> edgesOf(Type type) {
  unsigned width = bitWidthOf(type);
  APInt sign = APInt::getSignMask(width);
  auto real = dyn_cast<FloatType>(type);
  if (!real)
    return {APInt(width, 0), APInt(width, 1), -APInt(width, 1), sign, ~sign};
  const llvm::fltSemantics &format = real.getFloatSemantics();
  APInt payload(width, 5);
  std::vector<APFloat> values = {APFloat::getZero(format),
                                 APFloat::getSmallest(format),
                                 APFloat::getSmallestNormalized(format),
                                 APFloat::getLargest(format),
                                 APFloat::getInf(format),
                                 APFloat::getQNaN(format, false, &payload),
                                 APFloat::getSNaN(format)};
  for (StringRef text : words("0.5 1 2.5 128 65520 0x1p31 0x1p63 0x1p64"))
    values.emplace_back(format, text);
  std::vector<APInt> edges;
  for (const APFloat &value : values)
    edges.insert(edges.end(),
                 {value.bitcastToAPInt(), value.bitcastToAPInt() ^ sign});
  return edges;
}

/// Uniform bits would seldom give ties, or floats that are near each other.
static APInt randomBits(Type type, std::mt19937_64 &random) {
  unsigned width = bitWidthOf(type);
  APInt bits = APInt(64, random()).trunc(width);
  if (random() % 2)
    bits.clearLowBits(random() % width);
  if (random() % 4 == 0)
    bits.flipBit(0);
  auto real = dyn_cast<FloatType>(type);
  if (!real)
    return bits.ashr(random() % 2 ? random() % width : 0);
  APFloat value(real.getFloatSemantics(), bits);
  if (!value.isFiniteNonZero() || random() % 3 == 0)
    return bits;
  int spread = random() % 2 ? 4 : 160;
  int exponent = int(random() % (2UL * spread)) - spread;
  return scalbn(value, exponent - ilogb(value), APFloat::rmTowardZero)
      .bitcastToAPInt();
}

/// All combinations of edge values, and then random rows.
static std::vector<SmallVector<APInt, 3>> rowsFor(TypeRange types) {
  std::vector<SmallVector<APInt, 3>> rows(1);
  for (Type type : types) {
    std::vector<APInt> edges = edgesOf(type);
    for (const SmallVector<APInt, 3> &row : std::exchange(rows, {}))
      for (const APInt &edge : edges)
        rows.emplace_back(row).push_back(edge);
  }
  std::mt19937_64 random(rows.size());
  for (int row = 0; row < randomRows; ++row)
    rows.push_back(llvm::map_to_vector<3>(
        types, [&](Type type) { return randomBits(type, random); }));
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

  rtl::Results callsOf(Operation *op) {
    logic.emplace("unit", "");
    SmallVector<netlist::Net> inputs;
    for (Type type : op->getOperandTypes())
      inputs.push_back(
          logic->input(std::to_string(inputs.size()), bitWidthOf(type)));
    return rtl::floatModelOf(op, inputs, *logic);
  }

  void compare(const std::string &text, StringRef first,
               StringRef second = "i1") {
    Operation *op = parse(text, first, second);
    Evaluator evaluate = makeEvaluator(op);
    rtl::Results calls = callsOf(op);
    ASSERT_EQ(calls.size(), op->getNumResults()) << text;
    auto hex = [](const APInt &bits) { return toString(bits, 16, false); };
    for (ArrayRef<APInt> row : rowsFor(op->getOperandTypes())) {
      SmallVector<APInt, 2> results;
      ASSERT_TRUE(evaluate(row, results)) << text;
      for (auto [call, result] : zip_equal(calls, results))
        ASSERT_EQ(valueOf(call, row).getZExtValue(), result.getZExtValue())
            << text << " on " << llvm::join(map_range(row, hex), ", ");
    }
  }

  MLIRContext context{MLIRContext::Threading::DISABLED};
  OwningOpRef<ModuleOp> module;
  std::optional<netlist::Module> logic;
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

TEST_F(FloatModel, HasNoCallForOtherTypesAndOperations) {
  EXPECT_TRUE(callsOf(parse("arith.addf %x, %y : f128", "f128")).empty());
  EXPECT_TRUE(callsOf(parse("arith.extf %x : f32 to f80", "f32")).empty());
  EXPECT_TRUE(callsOf(parse("arith.sitofp %x : i65 to f32", "i65")).empty());
  EXPECT_TRUE(callsOf(parse("arith.addi %x, %y : i32", "i32")).empty());
}
