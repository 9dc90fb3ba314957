//===- ConstantValues.cpp - Loop bounds known at compile time -------------===//

#include "Dependence/ConstantValues.h"

#include "Dialect/OpKinds.h"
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

Operation *takt::loopCountedBy(Value value) {
  auto argument = dyn_cast<BlockArgument>(value);
  return argument && argument.getArgNumber() == 0 &&
                 classify(makerOf(value)) == OpKind::For
             ? makerOf(value)
             : nullptr;
}

Value takt::globalBehind(Value memref) {
  Operation *maker = memref.getDefiningOp();
  StringRef name = maker ? maker->getName().getStringRef() : "";
  if (name == "memref.cast")
    return globalBehind(maker->getOperand(0));
  return name == "memref.get_global" ? memref : nullptr;
}

std::optional<int64_t> ConstantValues::load(Operation *op,
                                            unsigned depth) const {
  Value global = globalBehind(accessedMemRef(op));
  if (!read || !global)
    return std::nullopt;
  AffineMap map = accessMap(op);
  if (!map)
    map = AffineMap::getMultiDimIdentityMap(accessIndices(op).size(),
                                            op->getContext());
  return read(global, apply(map.getResults(), map.getNumDims(),
                            accessIndices(op), depth));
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
  if (depth >= deepest)
    return std::nullopt;
  return classify(op) == OpKind::Load ? load(op, depth) : compute(op, depth);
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

static std::optional<LoopRange> makeRange(Wide low, Wide high, Wide step) {
  if (step <= 0)
    return std::nullopt;
  return LoopRange{
      int64_t(low), int64_t(step),
      int64_t(std::clamp<Wide>((high - low + step - 1) / step, 0, never))};
}

std::optional<LoopRange>
ConstantValues::saturatedRangeOf(Operation *loop) const {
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
  if (!low || !high || !step)
    return std::nullopt;
  if (!plain.getUnsignedCmp())
    return makeRange(*low, *high, *step);
  unsigned width = bitWidthOf(plain.getStep().getType());
  if (width > 64 && std::min({*low, *high, *step}) < 0)
    return std::nullopt;
  auto unsign = [&](int64_t value) -> Wide {
    return value & llvm::maxUIntN(std::min(width, 64U));
  };
  return makeRange(unsign(*low), unsign(*high), unsign(*step));
}

std::optional<LoopRange> ConstantValues::rangeOf(Operation *loop) const {
  std::optional<LoopRange> range = saturatedRangeOf(loop);
  if (!range || range->count == never)
    return std::nullopt;
  if (auto plain = dyn_cast<scf::ForOp>(loop);
      plain && plain.getUnsignedCmp() &&
      std::min({valueOf(plain.getLowerBound()), valueOf(plain.getUpperBound()),
                valueOf(plain.getStep())}) < 0)
    return std::nullopt;
  return range;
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
