//===- Widths.cpp - The bits of an operator that matter -------------------===//

#include "Target/Widths.h"

#include "Dialect/OpKinds.h"
#include "Evaluate/Evaluate.h"
#include "Model/Arithmetic.h"

#include "mlir/Dialect/Arith/IR/Arith.h"
#include "mlir/IR/Matchers.h"
#include "mlir/Interfaces/LoopLikeInterface.h"

using namespace mlir;
using namespace takt;

/// How many operations are looked through. Each may double the work.
static constexpr unsigned widthDepth = 4;

static std::optional<APInt> integerIn(std::optional<OpFoldResult> value) {
  APInt number;
  if (value &&
      (isa<Value>(*value)
           ? matchPattern(cast<Value>(*value), m_ConstantInt(&number))
           : matchPattern(cast<Attribute>(*value), m_ConstantInt(&number))))
    return number;
  return std::nullopt;
}

static int64_t counterWidth(Value value) {
  auto loop = dyn_cast<LoopLikeOpInterface>(makerOf(value));
  if (!loop || loop.getSingleInductionVar() != value ||
      loop->hasAttr("unsignedCmp"))
    return never;
  std::optional<APInt> low = integerIn(loop.getSingleLowerBound()),
                       high = integerIn(loop.getSingleUpperBound());
  return low && high
             ? std::max(low->getSignificantBits(), high->getSignificantBits())
             : never;
}

static int64_t widthWithin(Value value, unsigned depth);

static int64_t resultWidth(Operation *op, unsigned depth) {
  auto of = [&](unsigned operand) {
    return widthWithin(op->getOperand(operand), depth - 1);
  };
  StringRef name = meaningName(op);
  if (!name.consume_front("arith."))
    return never;
  if (llvm::is_contained({"extsi", "trunci", "index_cast", "shrsi"}, name))
    return of(0);
  if (name == "extui" || name == "index_castui")
    return bitWidthOf(op->getOperand(0).getType()) + 1;
  if (name == "addi" || name == "subi")
    return std::max(of(0), of(1)) + 1;
  if (name == "muli")
    return of(0) + of(1);
  if (name == "shli" || name == "shrui")
    if (std::optional<APInt> amount = integerIn(op->getOperand(1))) {
      int64_t bits = amount->getBitWidth(), by = amount->getLimitedValue(bits);
      return name == "shli" ? of(0) + by : bits - by + 1;
    }
  if (name == "select")
    return std::max(of(1), of(2));
  if (name == "andi" || name == "remui" || name == "remsi")
    if (std::optional<APInt> limit = integerIn(op->getOperand(1));
        limit && limit->isNonNegative())
      return limit->getSignificantBits();
  if (llvm::is_contained({"andi", "ori", "xori", "minsi", "maxsi"}, name))
    return std::max(of(0), of(1));
  return never;
}

static int64_t widthWithin(Value value, unsigned depth) {
  int64_t bits = bitWidthOf(value.getType());
  if (!value.getType().isIntOrIndex())
    return bits;
  if (std::optional<APInt> number = integerIn(value))
    return number->getSignificantBits();
  Operation *op = value.getDefiningOp();
  if (op && depth == 0)
    return bits;
  return std::min(bits, op ? resultWidth(op, depth) : counterWidth(value));
}

int64_t takt::realWidthOf(Value value) {
  return widthWithin(value, widthDepth);
}

int64_t takt::realWidthOf(IssueOp op) {
  int64_t bits = 0;
  for (ValueRange values :
       {ValueRange(op->getOperands()), ValueRange(op->getResults())})
    for (Value value : values)
      raiseTo(bits, realWidthOf(value));
  return bits;
}

bool takt::isWire(IssueOp op) {
  StringRef name = op.getMeaning();
  auto isConstant = [](Value value) { return integerIn(value).has_value(); };
  if (llvm::is_contained({"arith.shli", "arith.shrsi", "arith.shrui"}, name))
    return isConstant(op->getOperand(1));
  if (name == "arith.andi" || name == "arith.ori")
    return llvm::any_of(op->getOperands(), isConstant);
  return llvm::is_contained(
      {"arith.extsi", "arith.extui", "arith.trunci", "arith.bitcast"}, name);
}

static arith::CmpIPredicate predicateIn(Operation *comparison) {
  return cast<arith::CmpIPredicateAttr>(meaningDetail(comparison, "predicate"))
      .getValue();
}

std::optional<bool> takt::equalityOf(Operation *comparison) {
  using enum arith::CmpIPredicate;
  arith::CmpIPredicate predicate = predicateIn(comparison);
  if (predicate != eq && predicate != ne)
    return std::nullopt;
  return predicate == eq;
}

std::optional<bool> takt::signTestOf(Operation *comparison) {
  using enum arith::CmpIPredicate;
  arith::CmpIPredicate predicate = predicateIn(comparison);
  std::optional<APInt> limit = integerIn(comparison->getOperand(1));
  if (limit && ((limit->isZero() && (predicate == slt || predicate == sge)) ||
                (limit->isAllOnes() && (predicate == sle || predicate == sgt))))
    return predicate == slt || predicate == sle;
  return std::nullopt;
}
