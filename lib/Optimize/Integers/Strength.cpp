//===- Strength.cpp - Chooses cheaper forms of products and quotients -----===//

#include "Evaluate/Evaluate.h"
#include "Optimize/Integers/Arithmetic.h"
#include "Optimize/Integers/Integers.h"
#include "Optimize/Rewrites/Rewrites.h"

#include <memory>

using namespace mlir;
using namespace takt;

namespace {
/// Keeps the cheapest formula that is offered for an operation.
class CheapestFormula {
public:
  CheapestFormula(IssueOp op, const Target &target, double toBeat)
      : op(op), target(target), toBeat(toBeat) {}

  /// `write` returns null if it has no formula.
  void offer(function_ref<Value(Formula &)> write) {
    auto formula = std::make_unique<Formula>(op.getLoc(), target);
    Value value = write(*formula);
    if (!value || !formula->fitsTarget() || formula->price(value) >= toBeat)
      return;
    toBeat = formula->price(value);
    best = std::move(formula);
    result = value;
  }

  bool install() {
    if (!best)
      return false;
    best->install(result, op->getResult(0));
    op.erase();
    return true;
  }

private:
  IssueOp op;
  const Target &target;
  double toBeat;
  std::unique_ptr<Formula> best;
  Value result;
};
} // namespace

/// Units are made for words of these sizes, and no wider ones.
static constexpr unsigned narrowestWord = 8, widestWord = 64;

static bool isIntegerProduct(IssueOp op) {
  return op.getMeaning() == "arith.muli";
}

/// The other operand of a product by a constant, and that constant.
static std::optional<std::pair<Value, APInt>> constantProductOf(IssueOp op) {
  if (isIntegerProduct(op))
    for (unsigned side : {1, 0})
      if (std::optional<APInt> factor = integerConstantOf(op->getOperand(side)))
        return std::pair(op->getOperand(1 - side), *factor);
  return std::nullopt;
}

static std::optional<APInt> constantDivisorOf(IssueOp op) {
  return isDivision(op) ? integerConstantOf(op->getOperand(1)) : std::nullopt;
}

bool takt::replacePowersOfTwo(Operation *root, const Target &target) {
  bool replaced = false;
  for (IssueOp op : integerOpsIn(root)) {
    CheapestFormula choice(op, target, std::numeric_limits<double>::max());
    choice.offer([&](Formula &formula) {
      Value result;
      if (auto product = constantProductOf(op);
          product && product->second.isPowerOf2())
        result = sumOfShifts(formula, product->first, product->second, 1);
      // The dependence analysis could not read the forms of the others.
      else if (std::optional<APInt> divisor = constantDivisorOf(op);
               divisor && divisor->isPowerOf2() &&
               !op.getMeaning().starts_with("arith.ceil") &&
               (op.getMeaning().ends_with("ui") || divisor->isNonNegative()))
        result = divideByConstant(formula, op, *divisor, {});
      return result && formula.latency() <= target.timingOf(op).latency
                 ? result
                 : Value();
    });
    replaced |= choice.install();
  }
  return replaced;
}

bool takt::replaceQuotients(Operation *root, const Target &target,
                            OpFilter filter) {
  bool replaced = false;
  for (IssueOp op : integerOpsIn(root)) {
    std::optional<APInt> divisor = constantDivisorOf(op);
    if (!divisor || !filter(op))
      continue;
    CheapestFormula choice(op, target, priceOf(op, target));
    // A wider type is the user's, and has the multiplier that they get for it.
    unsigned own = divisor->getBitWidth(), widest = std::max(own, widestWord);
    for (unsigned bits = narrowestWord; bits <= widest; bits *= 2)
      for (Multiplier::Kind kind :
           {Multiplier::DoubleWidth, Multiplier::Extended,
            Multiplier::FourHalves})
        if ((kind == Multiplier::DoubleWidth ? 2 * bits : bits) <= widest)
          choice.offer([&](Formula &formula) {
            return divideByConstant(formula, op, *divisor, {kind, bits});
          });
    replaced |= choice.install();
  }
  return replaced;
}

bool takt::replaceProducts(Operation *root, const Target &target,
                           unsigned mostShifts, OpFilter filter) {
  bool replaced = false;
  for (IssueOp op : integerOpsIn(root)) {
    auto product = constantProductOf(op);
    if (!product || !filter(op))
      continue;
    CheapestFormula choice(op, target, priceOf(op, target));
    choice.offer([&](Formula &formula) {
      return sumOfShifts(formula, product->first, product->second, mostShifts);
    });
    replaced |= choice.install();
  }
  return replaced;
}

/// The bits in which a product or a division can be done, if its result is then
/// extended with a sign or without.
static unsigned bitsNeededBy(IssueOp op, bool isSigned) {
  auto bitsOfValue = [&](Value value) {
    llvm::ConstantRange values = possibleValuesOf(value);
    return isSigned ? values.getMinSignedBits() : values.getActiveBits();
  };
  if (isIntegerProduct(op))
    return bitsOfValue(op->getResult(0));
  if (isSigned != op.getMeaning().ends_with("si"))
    return bitWidthOf(op->getResult(0).getType());
  // The least number, divided by -1, needs another bit.
  bool mayGrow =
      isSigned && !possibleValuesOf(op->getOperand(1)).isAllNonNegative();
  return std::max(bitsOfValue(op->getOperand(0)) + mayGrow,
                  bitsOfValue(op->getOperand(1)));
}

bool takt::narrowIntegers(Operation *root, const Target &target,
                          OpFilter filter) {
  bool replaced = false;
  for (IssueOp op : integerOpsIn(root)) {
    if (!(isIntegerProduct(op) || isDivision(op)) || !filter(op))
      continue;
    Type type = op->getResult(0).getType();
    // Less than a cycle is no gain, but the difference of two estimates.
    CheapestFormula choice(op, target, priceOf(op, target) - 0.5);
    for (bool isSigned : {false, true})
      for (unsigned bits = std::max<unsigned>(
               narrowestWord, llvm::PowerOf2Ceil(bitsNeededBy(op, isSigned)));
           bits < bitWidthOf(type); bits *= 2)
        choice.offer([&](Formula &formula) {
          auto narrow = [&](Value value) {
            Type word = IntegerType::get(type.getContext(), bits);
            std::optional<APInt> constant = integerConstantOf(value);
            return constant ? formula.constant(word, *constant)
                            : formula.resize(value, word);
          };
          Value lhs = narrow(op->getOperand(0));
          Value result = formula.apply(op.getMeaning().split('.').second, lhs,
                                       narrow(op->getOperand(1)));
          return formula.resize(result, type, isSigned);
        });
    replaced |= choice.install();
  }
  return replaced;
}
