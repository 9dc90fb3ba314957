//===- Origins.cpp - Follows values through control flow ------------------===//

#include "Scheduling/Graph/Origins.h"

#include "mlir/Dialect/Func/IR/FuncOps.h"

using namespace mlir;
using namespace takt;

/// The operands, arguments, results and yields of loops and branches all line
/// up at their ends.
static SmallVector<Value> sourcesOf(Value value, Operation *holder) {
  auto argument = dyn_cast<BlockArgument>(value);
  size_t fromEnd =
      argument
          ? argument.getOwner()->getNumArguments() - argument.getArgNumber()
          : holder->getNumResults() - cast<OpResult>(value).getResultNumber();
  SmallVector<Value> sources;
  auto add = [&](ValueRange values) {
    if (values.size() >= fromEnd &&
        values[values.size() - fromEnd].getType() == value.getType())
      sources.push_back(values[values.size() - fromEnd]);
  };
  add(holder->getOperands());
  for (Region &region : holder->getRegions())
    if (!region.empty())
      add(region.front().back().getOperands());
  return sources;
}

bool takt::mayComeFrom(Value value, StringRef unit, const Target &target,
                       bool functionIsCalled) {
  SetVector<Value> reached;
  reached.insert(value);
  for (size_t next = 0; next < reached.size(); ++next) {
    Value known = reached[next];
    Operation *op = known.getDefiningOp();
    if (!op)
      op = known.getParentBlock()->getParentOp();
    if (isa<func::FuncOp>(op)) {
      if (functionIsCalled)
        return true;
    } else if (isCast(op)) {
      reached.insert(op->getOperand(0));
    } else if (op->getNumRegions() > 0) {
      reached.insert_range(sourcesOf(known, op));
    } else if (target.pausesBlock(op) || target.timingOf(op).part == unit) {
      return true;
    }
  }
  return false;
}
