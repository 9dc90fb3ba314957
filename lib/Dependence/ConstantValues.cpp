//===- ConstantValues.cpp - Loop bounds known at compile time -------------===//

#include "Dependence/ConstantValues.h"

#include "Evaluate/Evaluate.h"
#include "Model/Arithmetic.h"

#include "mlir/Dialect/Affine/IR/AffineOps.h"
#include "mlir/Dialect/SCF/IR/SCF.h"
#include "mlir/IR/IntegerSet.h"
#include "mlir/IR/Matchers.h"

using namespace mlir;
using namespace takt;

SmallVector<int64_t> ConstantValues::apply(ArrayRef<AffineExpr> results,
                                           unsigned numDims,
                                           ValueRange operands,
                                           unsigned depth) const {
  SmallVector<int64_t> inputs;
  for (Value operand : operands) {
    std::optional<int64_t> input = valueOf(operand, depth + 1);
    if (!input)
      return {};
    inputs.push_back(*input);
  }
  return evaluateAffine(results, numDims, inputs)
      .value_or(SmallVector<int64_t>());
}

std::optional<int64_t> ConstantValues::compute(Operation *op,
                                               unsigned depth) const {
  Evaluator evaluate = makeEvaluator(op);
  if (!evaluate)
    return std::nullopt;
  SmallVector<APInt> inputs;
  for (Value operand : op->getOperands()) {
    std::optional<int64_t> input = valueOf(operand, depth + 1);
    if (!input)
      return std::nullopt;
    inputs.emplace_back(bitWidthOf(operand.getType()), *input, true, true);
  }
  SmallVector<APInt, 2> outputs;
  if (!evaluate(inputs, outputs))
    return std::nullopt;
  return outputs.front().trySExtValue();
}

std::optional<int64_t> ConstantValues::workOut(Value value,
                                               unsigned depth) const {
  // Bounds are short expressions, and this keeps shared ones from exploding.
  constexpr unsigned deepest = 10;
  Operation *op = value.getDefiningOp();
  if (!op || !value.getType().isIntOrIndex() || op->getNumResults() != 1)
    return std::nullopt;
  if (APInt constant; matchPattern(value, m_ConstantInt(&constant)))
    return constant.trySExtValue();
  if (op->getName().getStringRef() == "memref.dim") {
    auto type = dyn_cast<MemRefType>(op->getOperand(0).getType());
    std::optional<int64_t> axis = valueOf(op->getOperand(1), depth + 1);
    if (type && axis && *axis >= 0 && *axis < type.getRank() &&
        !type.isDynamicDim(*axis))
      return type.getDimSize(*axis);
  }
  return depth < deepest ? compute(op, depth) : std::nullopt;
}

std::optional<int64_t> ConstantValues::valueOf(Value value,
                                               unsigned depth) const {
  if (auto entry = known.find(value); entry != known.end())
    return entry->second;
  std::optional<int64_t> result = workOut(value, depth);
  if (!result && assume && value.getType().isIntOrIndex())
    return assume(value);
  return result;
}

static std::optional<LoopRange> makeRange(int64_t low, int64_t high,
                                          int64_t step) {
  if (step <= 0)
    return std::nullopt;
  Wide count = std::max<Wide>((Wide(high) - low + step - 1) / step, 0);
  if (count > never)
    return std::nullopt;
  return LoopRange{low, step, int64_t(count)};
}

std::optional<LoopRange> ConstantValues::rangeOf(Operation *loop) const {
  if (auto affineLoop = dyn_cast<affine::AffineForOp>(loop)) {
    auto bounds = [&](AffineMap map, ValueRange operands) {
      return apply(map.getResults(), map.getNumDims(), operands, 0);
    };
    SmallVector<int64_t> lows = bounds(affineLoop.getLowerBoundMap(),
                                       affineLoop.getLowerBoundOperands());
    SmallVector<int64_t> highs = bounds(affineLoop.getUpperBoundMap(),
                                        affineLoop.getUpperBoundOperands());
    if (lows.empty() || highs.empty())
      return std::nullopt;
    return makeRange(*max_element(lows), *min_element(highs),
                     affineLoop.getStepAsInt());
  }
  auto plain = cast<scf::ForOp>(loop);
  std::optional<int64_t> low = valueOf(plain.getLowerBound());
  std::optional<int64_t> high = valueOf(plain.getUpperBound());
  std::optional<int64_t> step = valueOf(plain.getStep());
  if (!low || !high || !step ||
      (plain.getUnsignedCmp() && std::min(*low, *high) < 0))
    return std::nullopt;
  return makeRange(*low, *high, *step);
}

std::optional<unsigned> ConstantValues::takenRegion(Operation *branch) const {
  SmallVector<int64_t> inputs;
  for (Value operand : branch->getOperands()) {
    std::optional<int64_t> input = valueOf(operand);
    if (!input)
      return std::nullopt;
    inputs.push_back(*input);
  }
  return evaluateBranch(branch, inputs);
}
