//===- Ranges.cpp - The values that an integer can have -------------------===//
//
// MLIR's range analysis does not see through `takt.issue`, and would have to
// run on a whole function for each draft.
//
//===----------------------------------------------------------------------===//

#include "Dependence/ConstantValues.h"
#include "Evaluate/Evaluate.h"
#include "Optimize/Integers/Arithmetic.h"
#include "Optimize/Loops.h"

#include "mlir/Interfaces/LoopLikeInterface.h"
#include "llvm/ADT/StringSwitch.h"

using namespace mlir;
using namespace takt;
using llvm::ConstantRange;

static ConstantRange valuesWithin(Value value, unsigned depth);

static ConstantRange valuesOfResult(Operation *op, unsigned depth) {
  unsigned bits = bitWidthOf(op->getResult(0).getType());
  auto of = [&](unsigned operand) {
    return valuesWithin(op->getOperand(operand), depth);
  };
  StringRef name = meaningName(op);
  if (!name.consume_front("arith."))
    return ConstantRange::getFull(bits);
  if (llvm::is_contained({"extui", "index_castui", "trunci"}, name))
    return of(0).zextOrTrunc(bits);
  if (name == "extsi" || name == "index_cast")
    return of(0).sextOrTrunc(bits);
  if (name == "select")
    return of(1).unionWith(of(2));
  using Rule = ConstantRange (ConstantRange::*)(const ConstantRange &) const;
  Rule rule = llvm::StringSwitch<Rule>(name)
                  .Case("addi", &ConstantRange::add)
                  .Case("subi", &ConstantRange::sub)
                  .Case("muli", &ConstantRange::multiply)
                  .Case("divui", &ConstantRange::udiv)
                  .Case("divsi", &ConstantRange::sdiv)
                  .Case("remui", &ConstantRange::urem)
                  .Case("remsi", &ConstantRange::srem)
                  .Case("andi", &ConstantRange::binaryAnd)
                  .Case("ori", &ConstantRange::binaryOr)
                  .Case("xori", &ConstantRange::binaryXor)
                  .Case("shli", &ConstantRange::shl)
                  .Case("shrui", &ConstantRange::lshr)
                  .Case("shrsi", &ConstantRange::ashr)
                  .Case("minui", &ConstantRange::umin)
                  .Case("maxui", &ConstantRange::umax)
                  .Case("minsi", &ConstantRange::smin)
                  .Case("maxsi", &ConstantRange::smax)
                  .Default(nullptr);
  return rule ? (of(0).*rule)(of(1)) : ConstantRange::getFull(bits);
}

static ConstantRange valuesOfArgument(BlockArgument argument, unsigned depth) {
  unsigned bits = bitWidthOf(argument.getType());
  Operation *loop = makerOf(argument);
  if (!isFor(loop))
    return ConstantRange::getFull(bits);
  if (unsigned number = argument.getArgNumber())
    return valuesWithin(cast<LoopLikeOpInterface>(loop).getInits()[number - 1],
                        depth)
        .unionWith(
            valuesWithin(bodyOf(loop).back().getOperand(number - 1), depth));
  std::optional<LoopRange> range = ConstantValues().rangeOf(loop);
  if (!range || range->count < 1 || bits > 64 || loop->hasAttr("unsignedCmp"))
    return ConstantRange::getFull(bits);
  auto at = [&](int64_t trip) {
    return (APInt(64, range->step) * trip + range->first).trunc(bits);
  };
  return ConstantRange::getNonEmpty(at(0), at(range->count - 1) + 1);
}

static ConstantRange valuesWithin(Value value, unsigned depth) {
  if (std::optional<APInt> constant = integerConstantOf(value))
    return {*constant};
  ConstantRange values = ConstantRange::getFull(bitWidthOf(value.getType()));
  Operation *op = value.getDefiningOp();
  if (depth > 0 && !op)
    values = valuesOfArgument(cast<BlockArgument>(value), depth - 1);
  else if (depth > 0 && op->getNumResults() == 1)
    values = valuesOfResult(op, depth - 1);
  // What always traps has no values.
  return values.isEmptySet() ? values.inverse() : values;
}

ConstantRange takt::possibleValuesOf(Value value) {
  // Each operation that is looked through may double the work.
  constexpr unsigned depth = 8;
  return valuesWithin(value, depth);
}
