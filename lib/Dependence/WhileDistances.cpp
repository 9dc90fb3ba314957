//===- WhileDistances.cpp - Dependences in a while loop -------------------===//
//
// Values are only known modulo 2^32, since they may wrap. Offsets, steps and
// distances stay so small that what is congruent is also equal.
//
//===----------------------------------------------------------------------===//

#include "Dependence/WhileDistances.h"

#include "Dialect/OpKinds.h"
#include "Dialect/Timelines.h"
#include "Evaluate/Evaluate.h"

#include "mlir/IR/Matchers.h"

using namespace mlir;
using namespace takt;

static constexpr unsigned leastBits = 32, offsetBits = 14;
static constexpr int64_t farthest = 1 << 16;

namespace {
/// `root + offset`. A constant has no root.
struct Shifted {
  Value root;
  int64_t offset = 0;
};
} // namespace

static std::optional<int64_t> offsetIn(Value value) {
  APInt constant;
  if (matchPattern(value, m_ConstantInt(&constant)) &&
      constant.isSignedIntN(offsetBits))
    return constant.getSExtValue();
  return std::nullopt;
}

/// The operand that `op` casts, or adds a constant to.
static std::optional<Shifted> stepBack(Operation *op) {
  StringRef name = meaningName(op);
  if (is_contained({"arith.index_cast", "arith.index_castui", "arith.extsi",
                    "arith.extui", "arith.trunci"},
                   name))
    return Shifted{op->getOperand(0)};
  if (name != "arith.addi" && name != "arith.subi")
    return std::nullopt;
  if (std::optional<int64_t> rhs = offsetIn(op->getOperand(1)))
    return Shifted{op->getOperand(0), name == "arith.addi" ? *rhs : -*rhs};
  if (std::optional<int64_t> lhs = offsetIn(op->getOperand(0));
      lhs && name == "arith.addi")
    return Shifted{op->getOperand(1), *lhs};
  return std::nullopt;
}

static Shifted trace(Value value, Block &test) {
  if (std::optional<int64_t> constant = offsetIn(value))
    return {nullptr, *constant};
  Shifted sum = {handedOver(value, test)};
  while (Operation *op = sum.root.getDefiningOp()) {
    std::optional<Shifted> back = stepBack(op);
    if (!back || bitWidthOf(sum.root.getType()) < leastBits ||
        bitWidthOf(back->root.getType()) < leastBits ||
        !llvm::isIntN(offsetBits, sum.offset + back->offset))
      break;
    sum = {handedOver(back->root, test), sum.offset + back->offset};
  }
  return sum;
}

static bool isInvariant(Value value, Block &test) {
  return !test.getParentOp()->isAncestor(
      value.getParentRegion()->getParentOp());
}

/// By how much `root` grows in an iteration, if that is a constant.
static std::optional<int64_t> stepOf(Value root, Block &test) {
  if (!root || isInvariant(root, test))
    return 0;
  std::optional<unsigned> index = carriedIndexOf(root, test);
  if (!index)
    return std::nullopt;
  Shifted next = trace(yieldedValuesOf(test)[*index], test);
  return next.root == root ? std::optional(next.offset) : std::nullopt;
}

/// Empty for an affine access, unless its subscripts are small constants.
static SmallVector<Shifted> subscriptsOf(Operation *access, Block &test) {
  SmallVector<Shifted> subscripts;
  AffineMap map = accessMap(access);
  if (!map)
    for (Value index : accessIndices(access))
      subscripts.push_back(trace(index, test));
  else if (map.isConstant() && all_of(map.getConstantResults(), [](int64_t at) {
             return llvm::isIntN(offsetBits, at);
           }))
    for (int64_t at : map.getConstantResults())
      subscripts.push_back({nullptr, at});
  return subscripts;
}

int64_t takt::leastDistanceInWhile(Block &test, Operation *earlier,
                                   Operation *later) {
  Value memref = accessedMemRef(earlier);
  if (memref != accessedMemRef(later) || !isInvariant(memref, test))
    return 1;
  int64_t least = 1;
  for (auto [first, second] :
       zip(subscriptsOf(earlier, test), subscriptsOf(later, test))) {
    std::optional<int64_t> step = stepOf(first.root, test);
    int64_t ahead = first.offset - second.offset;
    if (first.root != second.root || !step || (*step == 0 && ahead == 0))
      continue;
    if (*step == 0 || ahead % *step != 0 || ahead / *step <= 0)
      return farthest;
    least = std::max(least, ahead / *step);
  }
  return least;
}
