//===- Sizes.cpp - Assumed values of sizes known only at run time ---------===//

#include "Optimize/Search/Sizes.h"

#include "Dialect/Attributes.h"
#include "Model/Arithmetic.h"
#include "Optimize/Loops.h"

#include "mlir/Dialect/Affine/IR/AffineOps.h"
#include "mlir/Dialect/Func/IR/FuncOps.h"
#include "mlir/Dialect/SCF/IR/SCF.h"

#include <cmath>

using namespace mlir;
using namespace mlir::affine;
using namespace takt;

static constexpr StringLiteral assumedSizeMark = "optimize.size";

static std::optional<int64_t> markedSizeOf(Value value) {
  if (Operation *op = value.getDefiningOp())
    return getNumber(op, assumedSizeMark);
  auto function = dyn_cast<func::FuncOp>(value.getParentBlock()->getParentOp());
  return function
             ? getWholeNumber(function.getArgAttr(
                   cast<BlockArgument>(value).getArgNumber(), assumedSizeMark))
             : std::nullopt;
}

static Operation *loopCountedBy(Value value) {
  Operation *holder = value.getParentBlock()->getParentOp();
  return isFor(holder) && value == counterOf(holder) ? holder : nullptr;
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
  auto asUpper = [&](Value value) { unknowns[value] = typical; };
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
                                    : markedSizeOf(value).value_or(typical);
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

/// Higher if more loops are long, up to half the typical length as in a
/// triangle.
static double scoreOf(const Sizes &sizes, ArrayRef<Operation *> loops) {
  double score = 0;
  for (Operation *loop : loops)
    score += std::log1p(std::min(sizes.runsOf(&bodyOf(loop).front()) /
                                     std::max(1.0, sizes.runsOf(loop)),
                                 double(Sizes::typical) / 2));
  return score;
}

void takt::chooseAssumedSizes(Operation *op) {
  // Each size is tried against all loops, so there must be few.
  constexpr size_t mostSizes = 16;
  auto function = cast<func::FuncOp>(op);
  Sizes sizes(function);
  if (sizes.unknowns.size() > mostSizes)
    return;
  SmallVector<Operation *> loops;
  function.walk([&](Operation *loop) {
    if (isFor(loop))
      loops.push_back(loop);
  });
  for (auto &[value, size] : sizes.unknowns) {
    double best = scoreOf(sizes, loops);
    int64_t chosen = size;
    for (int64_t other : {2 * Sizes::typical, Sizes::typical / 4, int64_t(0)}) {
      size = other;
      if (double score = scoreOf(sizes, loops); score > best)
        std::tie(best, chosen) = std::pair(score, other);
    }
    size = chosen;
    Attribute number = makeNumber(op->getContext(), chosen);
    if (value.getDefiningOp())
      value.getDefiningOp()->setDiscardableAttr(assumedSizeMark, number);
    else if (value.getParentBlock() == &function.front())
      function.setArgAttr(cast<BlockArgument>(value).getArgNumber(),
                          assumedSizeMark, number);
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
