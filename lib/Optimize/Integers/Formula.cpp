//===- Formula.cpp - Integer operations that may replace a value ----------===//

#include "Optimize/Integers/Formula.h"

#include "Dialect/Attributes.h"
#include "Evaluate/Evaluate.h"
#include "Target/Widths.h"

#include "mlir/IR/Matchers.h"

using namespace mlir;
using namespace takt;

double takt::transitTimeOf(Operation *op, const Target &target) {
  // Logic without a delay still costs something, so that less of it is better.
  constexpr double leastTime = 0.01;
  auto issue = dyn_cast<IssueOp>(op);
  if (!issue && !isLoadOrStore(op))
    return 0;
  Timing timing = target.timingOf(op);
  if (timing.latency > 0 || !issue)
    return double(timing.latency);
  if (target.lutInputs > 0 && isWire(issue))
    return 0;
  std::optional<int64_t> budget = target.delayBudget();
  return std::max(leastTime,
                  budget ? double(timing.delay) / double(*budget) : 0);
}

double takt::priceOf(Operation *op, const Target &target) {
  Timing timing = target.timingOf(op);
  std::optional<int64_t> count =
      timing.part.empty() ? std::nullopt : target.countOf(timing.part);
  return transitTimeOf(op, target) +
         (count ? double(timing.duration) / double(*count) : 0);
}

SmallVector<IssueOp> takt::integerOpsIn(Operation *root) {
  SmallVector<IssueOp> ops;
  ConstrainedBlocks constrained;
  root->walk([&](IssueOp op) {
    if (op->getNumResults() == 1 &&
        op->getResult(0).getType().isSignlessIntOrIndex() &&
        bitWidthOf(op->getResult(0).getType()) > 0 && !runsInSoftware(op) &&
        !op->getDiscardableAttr(attr::uses) &&
        !constrained.contains(op->getBlock()))
      ops.push_back(op);
  });
  return ops;
}

std::optional<APInt> takt::integerConstantOf(Value value) {
  APInt constant;
  if (matchPattern(value, m_ConstantInt(&constant)))
    return constant;
  return std::nullopt;
}

Formula::Formula(Location location, const Target &target)
    : location(location), target(target), builder(location.getContext()) {
  builder.setInsertionPointToEnd(&block);
}

Operation *Formula::create(StringRef name, ValueRange operands, TypeRange types,
                           DictionaryAttr details) {
  OperationState state(location, ("arith." + name).str(), operands, types);
  if (details)
    state.addAttributes(details.getValue());
  Operation *op = builder.create(state);
  double time = 0;
  if (classify(op) != OpKind::Free) {
    std::optional<StringRef> unit =
        target.findUnit(op->getName().getStringRef(), op);
    fits &= unit && !target.isProcessor(*unit) && target.fitsClock(*unit) &&
            target.regionsOf(*unit).empty();
    if (!fits)
      return op;
    op = issueOn(op, *unit, details);
    time = transitTimeOf(op, target);
    occupied += priceOf(op, target) - time;
    sumOfLatencies += target.timingOf(op).latency;
  }
  double start = 0;
  for (Value operand : operands)
    start = std::max(start, ready.lookup(operand));
  for (Value result : op->getResults())
    ready[result] = start + time;
  return op;
}

Value Formula::constant(Type type, const APInt &value) {
  return arith::ConstantOp::create(
      builder, location,
      builder.getIntegerAttr(type, value.zextOrTrunc(bitWidthOf(type))));
}

Value Formula::constant(Type type, int64_t value) {
  return constant(
      type, APInt(64, value, /*isSigned=*/true).sextOrTrunc(bitWidthOf(type)));
}

Value Formula::apply(StringRef name, Value lhs, Value rhs) {
  return create(name, {lhs, rhs}, lhs.getType())->getResult(0);
}

Value Formula::shift(StringRef name, Value value, unsigned amount) {
  return amount ? apply(name, value, constant(value.getType(), amount)) : value;
}

Value Formula::mask(Value value, const APInt &kept) {
  return kept.isAllOnes()
             ? value
             : apply("andi", value, constant(value.getType(), kept));
}

Value Formula::negate(Value value) {
  return apply("subi", constant(value.getType(), 0), value);
}

Value Formula::select(Value condition, Value lhs, Value rhs) {
  return create("select", {condition, lhs, rhs}, lhs.getType())->getResult(0);
}

Value Formula::compare(arith::CmpIPredicate predicate, Value lhs, Value rhs) {
  DictionaryAttr details = builder.getDictionaryAttr(builder.getNamedAttr(
      "predicate",
      arith::CmpIPredicateAttr::get(builder.getContext(), predicate)));
  return create("cmpi", {lhs, rhs}, builder.getI1Type(), details)->getResult(0);
}

Value Formula::upperProduct(Value lhs, Value rhs) {
  return create("mului_extended", {lhs, rhs}, {lhs.getType(), lhs.getType()})
      ->getResult(1);
}

Value Formula::resize(Value value, Type type, bool isSigned) {
  if (value.getType() == type)
    return value;
  StringRef name = isSigned ? "extsi" : "extui";
  if (type.isIndex() || value.getType().isIndex())
    name = isSigned ? "index_cast" : "index_castui";
  else if (bitWidthOf(type) < bitWidthOf(value.getType()))
    name = "trunci";
  return create(name, value, type)->getResult(0);
}

Value Formula::reduce(StringRef name, ArrayRef<Value> values) {
  if (values.size() == 1)
    return values.front();
  size_t half = llvm::PowerOf2Ceil(values.size()) / 2;
  Value first = reduce(name, values.take_front(half));
  return apply(name, first, reduce(name, values.drop_front(half)));
}

void Formula::install(Value result, Value old) {
  Operation *place = old.getDefiningOp();
  old.replaceAllUsesWith(result);
  place->getBlock()->getOperations().splice(place->getIterator(),
                                            block.getOperations());
}
