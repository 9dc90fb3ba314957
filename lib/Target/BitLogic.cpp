//===- BitLogic.cpp - Which operations are wires, or share a LUT ----------===//

#include "Target/BitLogic.h"

#include "Evaluate/Evaluate.h"
#include "Model/Arithmetic.h"
#include "Target/Widths.h"

#include "mlir/IR/Matchers.h"

using namespace mlir;
using namespace takt;

BitLogic::BitLogic(Block &block, bool pipelined, const Target &target)
    : lutInputs(target.lutInputs) {
  if (lutInputs == 0)
    return;
  const UnitOp *gates = llvm::find_if(target.allUnits(), [](UnitOp unit) {
    return llvm::any_of(
        unit.getOps().getAsValueRange<StringAttr>(),
        [](StringRef name) { return patternCovers(name, "arith.xori"); });
  });
  if (gates != target.allUnits().end() && UnitOp(*gates).getLatency() == 0)
    lutDelay = UnitOp(*gates).getDelay().value_or(0);
  // Where wires count, a fuller table is slower: its inputs come from further
  // away. Without this, deep logic misses its clock on ECP5 by a twentieth.
  if (target.muxDelay)
    joiningDelay = lutDelay / 4;
  forEachInTimeline(block, pipelined, [&](Operation *op) {
    auto issue = dyn_cast<IssueOp>(op);
    if (!issue || op->getNumResults() != 1 ||
        !op->getResult(0).getType().isIntOrIndex() ||
        !llvm::all_of(op->getOperandTypes(), std::mem_fn(&Type::isIntOrIndex)))
      return;
    // Synthesis cannot see through the multiplexers of a shared unit.
    UnitOp unit = target.unitNamed(issue.getUnit());
    if (unit && unit.getLatency() == 0 && !target.countOf(issue.getUnit()) &&
        !unit->hasAttr("module"))
      add(issue);
  });
}

BitLogic::Signal BitLogic::signalOf(Value value, Operation *user) const {
  if (APInt constant; matchPattern(value, m_ConstantInt(&constant)))
    return {constant};
  auto known = signals.find(value);
  if (known != signals.end() && value.getParentBlock() == user->getBlock())
    return known->second;
  return {APInt::getAllOnes(bitWidthOf(value.getType()))};
}

static SmallVector<Value, 3> variableOperandsOf(Operation *op) {
  return llvm::filter_to_vector<3>(op->getOperands(), [](Value operand) {
    return !matchPattern(operand, m_Constant());
  });
}

void BitLogic::addWire(IssueOp op, APInt ones) {
  Signal own = {std::move(ones)};
  bool isAllLogic = true;
  for (Value operand : variableOperandsOf(op)) {
    Signal source = signalOf(operand, op);
    isAllLogic &= source.inputs > 0;
    raiseTo(own.inputs, source.inputs);
    raiseTo(own.depth, source.depth);
  }
  if (!isAllLogic)
    own.inputs = 0;
  wires.insert(op);
  signals[op->getResult(0)] = std::move(own);
}

/// Joins the tables of the deepest operands, if all their inputs fit one.
void BitLogic::addGate(IssueOp op, APInt ones, int64_t bitsPerOperand) {
  SmallVector<Value, 3> operands = variableOperandsOf(op), deepest;
  int64_t depth = 0, inputs = 0;
  for (Value operand : operands)
    raiseTo(depth, signalOf(operand, op).depth);
  bool canJoin = depth > 0;
  for (Value operand : operands) {
    Signal source = signalOf(operand, op);
    inputs += bitsPerOperand * (source.depth == depth ? source.inputs : 1);
    if (source.depth == depth) {
      canJoin &= source.inputs > 0;
      deepest.push_back(operand);
    }
  }
  if (canJoin && inputs <= lutInputs) {
    for (Value operand : deepest)
      joined.insert({op, operand});
  } else {
    inputs = bitsPerOperand * std::ssize(operands);
    ++depth;
  }
  signals[op->getResult(0)] = {std::move(ones), inputs, depth};
}

void BitLogic::addTest(IssueOp op) {
  int64_t bits = 1;
  if (!signTestOf(op)) {
    if (!equalityOf(op))
      return;
    APInt read = APInt::getZero(bitWidthOf(op->getOperand(0).getType()));
    for (Value operand : variableOperandsOf(op))
      read |= signalOf(operand, op).ones;
    bits = read.popcount();
  }
  if (lutDelay == 0 || bits * std::ssize(variableOperandsOf(op)) > lutInputs)
    return;
  tests.insert(op);
  addGate(op, APInt::getAllOnes(1), bits);
}

void BitLogic::add(IssueOp op) {
  StringRef name = op.getMeaning();
  if (!name.consume_front("arith."))
    return;
  unsigned width = bitWidthOf(op->getResult(0).getType());
  auto ones = [&](unsigned operand) {
    return signalOf(op->getOperand(operand), op).ones;
  };
  if (name == "cmpi") {
    addTest(op);
  } else if (name == "select") {
    addGate(op, ones(1) | ones(2));
  } else if (name == "andi") {
    isWire(op) ? addWire(op, ones(0) & ones(1))
               : addGate(op, ones(0) & ones(1));
  } else if (name == "ori" || name == "xori") {
    isWire(op) || !ones(0).intersects(ones(1)) ? addWire(op, ones(0) | ones(1))
                                               : addGate(op, ones(0) | ones(1));
  } else if (isWire(op)) {
    addWire(op, name == "shli"    ? ones(0).shl(ones(1))
                : name == "shrui" ? ones(0).lshr(ones(1))
                : name == "shrsi" ? ones(0).ashr(ones(1))
                : name == "extsi" ? ones(0).sext(width)
                                  : ones(0).zextOrTrunc(width));
  }
}

int64_t BitLogic::delayOf(Operation *op, int64_t delay) const {
  if (wires.contains(op))
    return 0;
  return tests.contains(op) ? std::min(delay, lutDelay) : delay;
}

int64_t BitLogic::savedBy(Operation *op, Value operand, int64_t delay) const {
  return joined.contains({op, operand})
             ? std::min(delay, lutDelay - joiningDelay)
             : 0;
}
