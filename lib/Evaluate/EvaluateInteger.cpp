//===- EvaluateInteger.cpp - Evaluates integer operations -----------------===//

#include "Evaluate/Evaluate.h"

#include "mlir/Dialect/Arith/IR/Arith.h"
#include "llvm/ADT/StringMap.h"

using namespace mlir;
using namespace takt;

using Inputs = ArrayRef<APInt>;
using Maybe = std::optional<APInt>;
using Rounding = APInt::Rounding;

static Maybe divideSigned(Inputs x, Rounding rounding) {
  if (x[1].isZero() || (x[0].isMinSignedValue() && x[1].isAllOnes()))
    return std::nullopt;
  return llvm::APIntOps::RoundingSDiv(x[0], x[1], rounding);
}

static Maybe divideUnsigned(Inputs x, Rounding rounding) {
  if (x[1].isZero())
    return std::nullopt;
  return llvm::APIntOps::RoundingUDiv(x[0], x[1], rounding);
}

/// A negative exponent gives the quotient rounded toward zero.
static Maybe power(Inputs x) {
  APInt result(x[0].getBitWidth(), 1);
  if (x[1].isNegative() && !x[0].isOne() && !x[0].isAllOnes())
    return x[0].isZero() ? Maybe() : result - 1;
  for (unsigned bit = x[1].getActiveBits(); bit-- > 0;)
    result = x[1][bit] ? result * result * x[0] : result * result;
  return result;
}

static APInt count(Inputs x, unsigned bits) {
  return {x[0].getBitWidth(), bits};
}

/// The operations that need neither an attribute nor the type of their result.
static const llvm::StringMap<Maybe (*)(Inputs)> &plainOperations() {
  using namespace llvm::APIntOps;
  static const llvm::StringMap<Maybe (*)(Inputs)> table = {
      {"arith.addi", [](Inputs x) -> Maybe { return x[0] + x[1]; }},
      {"arith.subi", [](Inputs x) -> Maybe { return x[0] - x[1]; }},
      {"arith.muli", [](Inputs x) -> Maybe { return x[0] * x[1]; }},
      {"arith.andi", [](Inputs x) -> Maybe { return x[0] & x[1]; }},
      {"arith.ori", [](Inputs x) -> Maybe { return x[0] | x[1]; }},
      {"arith.xori", [](Inputs x) -> Maybe { return x[0] ^ x[1]; }},
      {"arith.shli", [](Inputs x) -> Maybe { return x[0].shl(x[1]); }},
      {"arith.shrui", [](Inputs x) -> Maybe { return x[0].lshr(x[1]); }},
      {"arith.shrsi", [](Inputs x) -> Maybe { return x[0].ashr(x[1]); }},
      {"arith.minsi", [](Inputs x) -> Maybe { return smin(x[0], x[1]); }},
      {"arith.minui", [](Inputs x) -> Maybe { return umin(x[0], x[1]); }},
      {"arith.maxsi", [](Inputs x) -> Maybe { return smax(x[0], x[1]); }},
      {"arith.maxui", [](Inputs x) -> Maybe { return umax(x[0], x[1]); }},
      {"arith.divsi",
       [](Inputs x) { return divideSigned(x, Rounding::TOWARD_ZERO); }},
      {"arith.ceildivsi",
       [](Inputs x) { return divideSigned(x, Rounding::UP); }},
      {"arith.floordivsi",
       [](Inputs x) { return divideSigned(x, Rounding::DOWN); }},
      {"arith.divui",
       [](Inputs x) { return divideUnsigned(x, Rounding::DOWN); }},
      {"arith.ceildivui",
       [](Inputs x) { return divideUnsigned(x, Rounding::UP); }},
      {"arith.remsi",
       [](Inputs x) { return x[1].isZero() ? Maybe() : x[0].srem(x[1]); }},
      {"arith.remui",
       [](Inputs x) { return x[1].isZero() ? Maybe() : x[0].urem(x[1]); }},
      {"arith.select",
       [](Inputs x) -> Maybe { return x[0].isOne() ? x[1] : x[2]; }},
      {"arith.bitcast", [](Inputs x) -> Maybe { return x[0]; }},
      {"math.absi", [](Inputs x) -> Maybe { return x[0].abs(); }},
      {"math.ctlz",
       [](Inputs x) -> Maybe { return count(x, x[0].countl_zero()); }},
      {"math.cttz",
       [](Inputs x) -> Maybe { return count(x, x[0].countr_zero()); }},
      {"math.ctpop",
       [](Inputs x) -> Maybe { return count(x, x[0].popcount()); }},
      {"math.ipowi", power},
  };
  return table;
}

static Evaluator makeExtended(StringRef name) {
  using Outputs = SmallVectorImpl<APInt>;
  if (name == "arith.addui_extended")
    return [](Inputs x, Outputs &outputs) {
      bool carry = false;
      outputs.push_back(x[0].uadd_ov(x[1], carry));
      outputs.emplace_back(1, carry);
      return true;
    };
  if (name != "arith.mulsi_extended" && name != "arith.mului_extended")
    return nullptr;
  auto high = name == "arith.mulsi_extended" ? llvm::APIntOps::mulhs
                                             : llvm::APIntOps::mulhu;
  return [=](Inputs x, Outputs &outputs) {
    outputs.append({x[0] * x[1], high(x[0], x[1])});
    return true;
  };
}

Evaluator takt::detail::makeIntegerEvaluator(Operation *op) {
  StringRef name = meaningName(op);
  unsigned bits = bitWidthOf(op->getResult(0).getType());
  if (auto compute = plainOperations().lookup(name))
    return singleResult(compute);
  if (llvm::is_contained({"arith.extsi", "arith.trunci", "arith.index_cast"},
                         name))
    return singleResult([=](Inputs x) { return x[0].sextOrTrunc(bits); });
  if (llvm::is_contained({"arith.extui", "arith.index_castui"}, name))
    return singleResult([=](Inputs x) { return x[0].zextOrTrunc(bits); });
  if (name != "arith.cmpi")
    return makeExtended(name);
  arith::CmpIPredicate predicate =
      cast<arith::CmpIPredicateAttr>(meaningDetail(op, "predicate")).getValue();
  return singleResult([=](Inputs x) {
    return APInt(1, arith::applyCmpPredicate(predicate, x[0], x[1]));
  });
}
