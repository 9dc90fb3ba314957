//===- PowersOfTwo.cpp - Shifts and masks for products and quotients ------===//

#include "Evaluate/Evaluate.h"
#include "Optimize/Legality.h"
#include "Optimize/Rewrites/Rewrites.h"

#include "mlir/Dialect/Arith/IR/Arith.h"
#include "mlir/IR/Matchers.h"

using namespace mlir;
using namespace mlir::arith;
using namespace takt;

/// `op` of `x` and 2 to the `power`; null if it is no product or quotient.
static Value expand(ImplicitLocOpBuilder &builder, StringRef op, Value x,
                    unsigned power) {
  unsigned bits = bitWidthOf(x.getType());
  auto constant = [&](const APInt &value) -> Value {
    return ConstantOp::create(builder,
                              builder.getIntegerAttr(x.getType(), value));
  };
  auto number = [&](unsigned value) { return constant(APInt(bits, value)); };
  APInt low = APInt::getLowBitsSet(bits, power);
  if (op == "arith.muli")
    return ShLIOp::create(builder, x, number(power));
  if (op == "arith.divui")
    return ShRUIOp::create(builder, x, number(power));
  if (op == "arith.remui")
    return AndIOp::create(builder, x, constant(low));
  // As a signed number, the highest power is negative.
  if (power + 1 == bits)
    return nullptr;
  if (op == "arith.floordivsi")
    return ShRSIOp::create(builder, x, number(power));
  if (op != "arith.divsi" && op != "arith.remsi")
    return nullptr;
  // Rounding towards zero is rounding down once a negative number is raised.
  Value sign = ShRSIOp::create(builder, x, number(bits - 1));
  Value raised =
      AddIOp::create(builder, x, AndIOp::create(builder, sign, constant(low)));
  if (op == "arith.divsi")
    return ShRSIOp::create(builder, raised, number(power));
  return SubIOp::create(builder, x,
                        AndIOp::create(builder, raised, constant(~low)));
}

static bool replace(IssueOp issue, const Target &target) {
  APInt factor;
  auto isPower = [&](unsigned side) {
    return matchPattern(issue->getOperand(side), m_ConstantInt(&factor)) &&
           factor.isPowerOf2();
  };
  bool isSwapped = issue.getMeaning() == "arith.muli" && isPower(0);
  if (!isSwapped && !isPower(1))
    return false;
  Block made;
  ImplicitLocOpBuilder builder(issue.getLoc(), issue.getContext());
  builder.setInsertionPointToEnd(&made);
  if (!expand(builder, issue.getMeaning(), issue->getOperand(isSwapped),
              factor.logBase2()))
    return false;
  // A target may have a multiplier, and nothing but its processor to shift.
  Time latency = 0;
  for (Operation &op : llvm::make_early_inc_range(made)) {
    if (isa<ConstantOp>(op))
      continue;
    std::optional<StringRef> unit =
        target.findUnit(op.getName().getStringRef(), &op);
    if (!unit || !target.fitsClock(*unit))
      return false;
    latency += target.timingOf(issueOn(&op, *unit, nullptr)).latency;
  }
  if (latency > target.timingOf(issue).latency)
    return false;
  issue->replaceAllUsesWith(&made.back());
  issue->getBlock()->getOperations().splice(issue->getIterator(),
                                            made.getOperations());
  issue.erase();
  return true;
}

bool takt::replacePowersOfTwo(Operation *root, const Target &target) {
  bool replaced = false;
  ConstrainedBlocks constrained;
  root->walk([&](IssueOp issue) {
    if (issue->getNumOperands() == 2 && issue->getNumResults() == 1 &&
        issue->getResult(0).getType().isSignlessIntOrIndex() &&
        !runsInSoftware(issue) && !constrained.contains(issue->getBlock()))
      replaced |= replace(issue, target);
  });
  return replaced;
}
