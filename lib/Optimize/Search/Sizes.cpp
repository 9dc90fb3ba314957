//===- Sizes.cpp - Assumed values of sizes known only at run time ---------===//

#include "Optimize/Search/Sizes.h"

#include "Dialect/Attributes.h"
#include "Model/Arithmetic.h"
#include "Optimize/Loops.h"

#include "mlir/Dialect/Affine/IR/AffineOps.h"
#include "mlir/Dialect/Func/IR/FuncOps.h"
#include "mlir/Dialect/SCF/IR/SCF.h"

using namespace mlir;
using namespace mlir::affine;
using namespace takt;

static constexpr StringLiteral assumedSizeMark = "optimize.size";

static std::optional<int64_t> markedSizeOf(Value value) {
  if (std::optional<int64_t> typical = typicalValueOf(value))
    return typical;
  if (Operation *op = value.getDefiningOp())
    return getNumber(op, assumedSizeMark);
  auto function = dyn_cast<func::FuncOp>(value.getParentBlock()->getParentOp());
  return function
             ? getWholeNumber(function.getArgAttr(
                   cast<BlockArgument>(value).getArgNumber(), assumedSizeMark))
             : std::nullopt;
}

static int64_t counterAt(const LoopRange &range, double trip) {
  return int64_t(range.first + Wide(range.step) * int64_t(trip));
}

Sizes::Sizes(Operation *root) : root(root) {
  auto collect = [&](ValueRange operands, function_ref<void(Value)> found) {
    auto record = [&](Value value) {
      if (Operation *loop = loopCountedBy(value)) {
        countersInBounds.insert(value);
        needsCounter |= !root->isAncestor(loop);
      } else {
        found(value);
      }
      return int64_t(1);
    };
    ConstantValues values;
    values.assume = record;
    for (Value operand : operands)
      values.valueOf(operand);
  };
  auto asLower = [&](Value value) { unknowns.try_emplace(value, 0); };
  auto asUpper = [&](Value value) { unknowns[value] = assumedSize; };
  root->walk([&](Operation *op) {
    if (auto loop = dyn_cast<AffineForOp>(op)) {
      collect(loop.getLowerBoundOperands(), asLower);
      collect(loop.getUpperBoundOperands(), asUpper);
    } else if (auto plain = dyn_cast<scf::ForOp>(op)) {
      collect(plain.getLowerBound(), asLower);
      collect(plain.getUpperBound(), asUpper);
      collect(plain.getStep(), [&](Value value) { unknowns[value] = 1; });
    }
  });
  for (auto &[value, size] : unknowns)
    size = markedSizeOf(value).value_or(size);
}

int64_t Sizes::assume(Value value) const {
  Operation *loop = loopCountedBy(value);
  if (!loop)
    return unknowns.contains(value) ? unknowns.lookup(value)
                                    : markedSizeOf(value).value_or(assumedSize);
  auto outer = [&](Value other) { return assume(other); };
  ConstantValues values;
  values.assume = outer;
  std::optional<LoopRange> range = values.rangeOf(loop);
  return range ? counterAt(*range, double(range->count) * progress) : 0;
}

double Sizes::runsOf(Operation *op) const {
  SmallVector<Operation *> loops;
  for (op = op->getParentOp(); root->isAncestor(op); op = op->getParentOp())
    if (isFor(op))
      loops.push_back(op);
  auto unknown = [&](Value value) { return assume(value); };
  ConstantValues values;
  values.assume = unknown;
  auto count = [&](auto &self, ArrayRef<Operation *> left) -> double {
    // Enough to be within a few percent on a triangle or a pyramid.
    constexpr int64_t mostSamples = 4;
    if (left.empty())
      return 1;
    std::optional<LoopRange> range = values.rangeOf(left.back());
    if (!range || range->count == 0)
      return 0;
    Value counter = counterOf(left.back());
    int64_t samples = countersInBounds.contains(counter)
                          ? std::min(range->count, mostSamples)
                          : 1;
    double each = double(range->count) / double(samples), total = 0;
    for (int64_t sample = 0; sample < samples; ++sample) {
      values.known[counter] = counterAt(*range, each * (double(sample) + 0.5));
      total += each * self(self, left.drop_back());
    }
    return total;
  };
  return count(count, loops);
}

void takt::markAssumedSizes(Operation *op, const Target &target) {
  auto function = cast<func::FuncOp>(op);
  bool hasHint = false;
  function.walk([&](Operation *loop) {
    hasHint |= isFor(loop) && loop->hasAttr(attr::tripCount);
  });
  StringRef mark = hasHint ? attr::typical : assumedSizeMark;
  AssumedSizes sizes(target);
  for (auto [value, size] : sizes.valuesIn(function)) {
    Attribute number = makeNumber(op->getContext(), size);
    if (Operation *maker = value.getDefiningOp()) {
      if (maker->getNumResults() == 1)
        maker->setDiscardableAttr(mark, number);
    } else if (value.getParentBlock() == &function.front()) {
      function.setArgAttr(cast<BlockArgument>(value).getArgNumber(), mark,
                          number);
    }
  }
}

void takt::forgetAssumedSizes(Operation *op) {
  auto function = cast<func::FuncOp>(op);
  for (unsigned argument = 0; argument < function.getNumArguments(); ++argument)
    function.removeArgAttr(argument, assumedSizeMark);
  function.walk([](Operation *nested) {
    nested->removeDiscardableAttr(assumedSizeMark);
  });
}
