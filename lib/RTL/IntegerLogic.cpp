//===- IntegerLogic.cpp - The logic of integer operations -----------------===//

#include "RTL/Operators.h"

#include "Evaluate/Evaluate.h"
#include "Operators/Integer.h"

#include "mlir/Dialect/Arith/IR/Arith.h"
#include "llvm/ADT/StringMap.h"

using namespace mlir;
using namespace takt;
using namespace takt::rtl;
using Cells = netlist::Op;

static Net countOnes(const Net &value) {
  SmallVector<Net> terms;
  for (unsigned bit = 0; bit < value.width(); ++bit)
    terms.push_back(value.bit(bit).zext(bitsFor(value.width())));
  return reduce(Cells::Add, terms).zext(value.width());
}

/// Every bit below the highest 1 is set, and the zeros that stay are counted.
static Net countLeadingZeros(Net value) {
  for (unsigned by = 1; by < value.width(); by *= 2)
    value = value | value >> by;
  return countOnes(~value);
}

/// One more or less than the quotient, where the rest is not zero and the exact
/// quotient has the sign `towards`.
static Net roundQuotient(const Net &a, const Net &b, int towards) {
  Net isNegative = (a ^ b).high(1);
  Net step = (apply(Cells::RemS, a, b).any() &
              (towards < 0 ? isNegative : ~isNegative))
                 .zext(a.width());
  Net quotient = apply(Cells::DivS, a, b);
  return towards < 0 ? quotient - step : quotient + step;
}

static Results halvesOf(const Net &product) {
  return {product.low(product.width() / 2), product.high(product.width() / 2)};
}

static Net withSign(const Net &sign, const Net &value) {
  return netlist::concat({sign, value.low(value.width() - 1)});
}

/// `a` and `b` are the first and the last operand, and `n` is the width of the
/// first result.
using LogicBuilder = Results (*)(const Net &a, const Net &b, unsigned n);
#define TAKT_LOGIC(name, ...)                                                  \
  {name, [](const Net &a, const Net &b, unsigned n) -> Results {               \
     return __VA_ARGS__;                                                       \
   }}

static const llvm::StringMap<LogicBuilder> &builders() {
  static const llvm::StringMap<LogicBuilder> table = {
      TAKT_LOGIC("arith.addi", {a + b}),
      TAKT_LOGIC("arith.subi", {a - b}),
      TAKT_LOGIC("arith.muli", {a * b}),
      TAKT_LOGIC("arith.andi", {a & b}),
      TAKT_LOGIC("arith.ori", {a | b}),
      TAKT_LOGIC("arith.xori", {a ^ b}),
      TAKT_LOGIC("arith.shli", {a << b}),
      TAKT_LOGIC("arith.shrui", {a >> b}),
      TAKT_LOGIC("arith.shrsi", {apply(Cells::ShrS, a, b)}),
      TAKT_LOGIC("arith.minsi", {mux(lts(a, b), a, b)}),
      TAKT_LOGIC("arith.maxsi", {mux(lts(a, b), b, a)}),
      TAKT_LOGIC("arith.minui", {mux(ltu(a, b), a, b)}),
      TAKT_LOGIC("arith.maxui", {mux(ltu(a, b), b, a)}),
      TAKT_LOGIC("arith.divui", {apply(Cells::DivU, a, b)}),
      TAKT_LOGIC("arith.remui", {apply(Cells::RemU, a, b)}),
      TAKT_LOGIC("arith.divsi", {apply(Cells::DivS, a, b)}),
      TAKT_LOGIC("arith.remsi", {apply(Cells::RemS, a, b)}),
      TAKT_LOGIC("arith.ceildivui", {apply(Cells::DivU, a, b) +
                                     apply(Cells::RemU, a, b).any().zext(n)}),
      TAKT_LOGIC("arith.ceildivsi", {roundQuotient(a, b, 1)}),
      TAKT_LOGIC("arith.floordivsi", {roundQuotient(a, b, -1)}),
      TAKT_LOGIC("arith.addui_extended", {a + b, ltu(a + b, a)}),
      TAKT_LOGIC("arith.mului_extended",
                 halvesOf(a.zext(2 * n) * b.zext(2 * n))),
      TAKT_LOGIC("arith.mulsi_extended",
                 halvesOf(a.sext(2 * n) * b.sext(2 * n))),
      TAKT_LOGIC("arith.bitcast", {a}),
      TAKT_LOGIC("arith.extsi", {a.sext(n)}),
      TAKT_LOGIC("arith.extui", {a.zext(n)}),
      TAKT_LOGIC("arith.trunci", {a.low(n)}),
      TAKT_LOGIC("math.absi", {mux(a.high(1), -a, a)}),
      TAKT_LOGIC("math.ctpop", {countOnes(a)}),
      TAKT_LOGIC("math.ctlz", {countLeadingZeros(a)}),
      TAKT_LOGIC("math.cttz", {countOnes(~a & (a - 1))}),
      TAKT_LOGIC("arith.negf", {withSign(~a.high(1), a)}),
      TAKT_LOGIC("math.absf", {withSign(no, a)}),
      TAKT_LOGIC("math.copysign", {withSign(b.high(1), a)}),
  };
  return table;
}
#undef TAKT_LOGIC

static Net compare(arith::CmpIPredicate predicate, const Net &a, const Net &b) {
  using enum arith::CmpIPredicate;
  if (predicate == eq || predicate == ne)
    return predicate == eq ? netlist::eq(a, b) : ~netlist::eq(a, b);
  auto isAmong = [&](std::initializer_list<arith::CmpIPredicate> some) {
    return llvm::is_contained(some, predicate);
  };
  Cells less = isAmong({slt, sle, sgt, sge}) ? Cells::LtS : Cells::LtU;
  Net isLess =
      isAmong({slt, sge, ult, uge}) ? apply(less, a, b) : apply(less, b, a);
  return isAmong({slt, sgt, ult, ugt}) ? isLess : ~isLess;
}

/// Some small formats have no sign, or put their NaN where minus zero would be.
static bool hasPlainSign(Type type) {
  return isa<Float16Type, BFloat16Type, Float32Type, Float64Type, Float80Type,
             Float128Type>(type);
}

static bool hasLogic(Operation *op) {
  if (op->getNumOperands() == 0 || !all_of(op->getOperandTypes(), bitWidthOf))
    return false;
  StringRef name = meaningName(op);
  if (llvm::is_contained({"arith.select", "arith.cmpi", "arith.bitcast"}, name))
    return true;
  Type type = op->getOperand(0).getType();
  return builders().contains(name) &&
         (!isa<FloatType>(type) || hasPlainSign(type));
}

static Results computeInteger(Operation *op, Operands operands) {
  StringRef name = meaningName(op);
  if (name == "arith.select")
    return {mux(operands[0], operands[1], operands[2])};
  if (name == "arith.cmpi")
    return {
        compare(cast<arith::CmpIPredicateAttr>(meaningDetail(op, "predicate"))
                    .getValue(),
                operands[0], operands[1])};
  return builders().at(name)(operands.front(), operands.back(),
                             bitWidthOf(op->getResult(0).getType()));
}

/// Products and divisions in a form that a unit can cut into stages. Empty for
/// other operations.
static Results computeInSteps(StringRef name, const Net &a, const Net &b,
                              operators::Datapath &datapath) {
  using enum operators::QuotientRounding;
  auto signedness = name.contains("si") ? operators::Signedness::Signed
                                        : operators::Signedness::Unsigned;
  if (name == "arith.muli")
    return {integerProduct(datapath, a, b, signedness).low(a.width())};
  if (name.starts_with("arith.mul"))
    return halvesOf(integerProduct(datapath, a, b, signedness));
  if (name.starts_with("arith.rem"))
    return {integerRemainder(datapath, a, b, signedness)};
  if (!name.contains("div"))
    return {};
  return {integerQuotient(datapath, a, b, signedness,
                          name.contains("floor")  ? Down
                          : name.contains("ceil") ? Up
                                                  : TowardZero)};
}

rtl::Logic rtl::integerLogicOf(Operation *op) {
  if (!hasLogic(op))
    return nullptr;
  return [op](Operands operands, operators::Datapath &datapath) {
    Results results;
    if (!datapath.isInlined)
      results = computeInSteps(meaningName(op), operands.front(),
                               operands.back(), datapath);
    return results.empty() ? computeInteger(op, operands) : results;
  };
}
