//===- LogarithmicLogic.cpp - The logic of operations on logarithms -------===//

#include "RTL/Operators.h"

#include "Evaluate/Evaluate.h"
#include "Operators/Logarithmic.h"

#include "mlir/Dialect/Arith/IR/Arith.h"
#include "llvm/ADT/StringMap.h"

using namespace mlir;
using namespace takt;
using namespace takt::rtl;
namespace logs = operators::logarithmic;

static Net holdsOfLogarithms(Operation *op, const logs::Order &is) {
  // The predicates in their order, as the outcomes for which they hold.
  constexpr StringLiteral outcomes[] = {
      "",   "=",  ">",   ">=", "<",   "<=",  "<>", "<=>",
      "=?", ">?", ">=?", "<?", "<=?", "<>?", "?",  "<=>?"};
  StringRef wanted = outcomes[size_t(
      cast<arith::CmpFPredicateAttr>(meaningDetail(op, "predicate"))
          .getValue())];
  auto when = [&](char outcome, const Net &holds) {
    return wanted.contains(outcome) ? holds : no;
  };
  return when('<', is.less) | when('=', is.equal) | when('>', is.greater) |
         when('?', is.unordered);
}

using LogarithmicBuilder = Net (*)(Operands, operators::Datapath &,
                                   Operation *);
#define TAKT_LOGARITHMIC(name, ...)                                            \
  {name, [](Operands x, operators::Datapath &path, Operation *op) {            \
     return __VA_ARGS__;                                                       \
   }}

static const llvm::StringMap<LogarithmicBuilder> &logarithmicBuilders() {
  using logs::Base;
  static const llvm::StringMap<LogarithmicBuilder> table = {
      TAKT_LOGARITHMIC("arith.addf", logs::add(path, x[0], x[1])),
      TAKT_LOGARITHMIC("arith.subf", logs::add(path, x[0], logs::negate(x[1]))),
      TAKT_LOGARITHMIC("arith.mulf", logs::multiply(x[0], x[1])),
      TAKT_LOGARITHMIC("arith.divf", logs::divide(x[0], x[1])),
      TAKT_LOGARITHMIC("math.fma",
                       logs::add(path, logs::multiply(x[0], x[1]), x[2])),
      TAKT_LOGARITHMIC("math.sqrt", logs::squareRoot(x[0])),
      TAKT_LOGARITHMIC("math.rsqrt", logs::reciprocalRoot(x[0])),
      TAKT_LOGARITHMIC("arith.cmpf",
                       holdsOfLogarithms(op, logs::compare(x[0], x[1]))),
      TAKT_LOGARITHMIC("arith.minimumf", logs::minimum(x[0], x[1], false)),
      TAKT_LOGARITHMIC("arith.maximumf", logs::maximum(x[0], x[1], false)),
      TAKT_LOGARITHMIC("arith.minnumf", logs::minimum(x[0], x[1], true)),
      TAKT_LOGARITHMIC("arith.maxnumf", logs::maximum(x[0], x[1], true)),
      TAKT_LOGARITHMIC(
          "math.clampf",
          logs::maximum(logs::minimum(x[0], x[2], false), x[1], false)),
      TAKT_LOGARITHMIC("math.log2", logs::logarithm(path, x[0], Base::Two)),
      TAKT_LOGARITHMIC("math.log", logs::logarithm(path, x[0], Base::E)),
      TAKT_LOGARITHMIC("math.log10", logs::logarithm(path, x[0], Base::Ten)),
      TAKT_LOGARITHMIC("math.exp2", logs::exponential(path, x[0], Base::Two)),
      TAKT_LOGARITHMIC("math.exp", logs::exponential(path, x[0], Base::E)),
      TAKT_LOGARITHMIC("math.isnan", logs::isNaN(x[0])),
      TAKT_LOGARITHMIC("math.isinf", logs::isInfinite(x[0])),
      TAKT_LOGARITHMIC("math.isfinite",
                       ~(logs::isNaN(x[0]) | logs::isInfinite(x[0]))),
      TAKT_LOGARITHMIC(
          "math.isnormal",
          ~(logs::isNaN(x[0]) | logs::isInfinite(x[0]) | logs::isZero(x[0]))),
      TAKT_LOGARITHMIC("arith.sitofp", logs::fromInteger(path, x[0], true)),
      TAKT_LOGARITHMIC("arith.uitofp", logs::fromInteger(path, x[0], false)),
      TAKT_LOGARITHMIC("arith.fptosi",
                       logs::toInteger(path, x[0],
                                       bitWidthOf(op->getResultTypes()[0]),
                                       true)),
      TAKT_LOGARITHMIC("arith.fptoui",
                       logs::toInteger(path, x[0],
                                       bitWidthOf(op->getResultTypes()[0]),
                                       false)),
      TAKT_LOGARITHMIC("arith.truncf", logs::fromDouble(path, x[0])),
      TAKT_LOGARITHMIC("arith.extf", logs::toDouble(path, x[0])),
  };
  return table;
}
#undef TAKT_LOGARITHMIC

rtl::Logic rtl::logarithmicLogicOf(Operation *op) {
  LogarithmicBuilder build = logarithmicBuilders().lookup(meaningName(op));
  // The rest select, or change the sign, which lies where IEEE 754 has it.
  if (!build)
    return integerLogicOf(op);
  return [=](Operands operands, operators::Datapath &datapath) -> Results {
    return {build(operands, datapath, op)};
  };
}
