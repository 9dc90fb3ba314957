//===- Timelines.cpp - The values of a pipelined loop ---------------------===//

#include "Dialect/Timelines.h"

#include "Dialect/OpKinds.h"
#include "Dialect/ProgramSchedule.h"

using namespace mlir;
using namespace takt;

static Block &lastBlockOf(Block &body) {
  return body.getParentOp()->getRegions().back().front();
}

static bool hasRest(Block &body) { return &lastBlockOf(body) != &body; }

bool takt::isPipelinedWhile(Operation *op) {
  return ProgramSchedule::stored().isPipelinedWhile(op);
}

MutableArrayRef<Region> takt::timelinesOf(Operation *holder) {
  return holder->getRegions().drop_back(isPipelinedWhile(holder));
}

Value takt::conditionOf(Block &body) {
  return hasRest(body) ? body.back().getOperand(0) : nullptr;
}

bool takt::followsTest(Operation *op, Block &body) {
  return hasRest(body) && lastBlockOf(body).findAncestorOpInBlock(*op);
}

Value takt::handedOver(Value value, Block &body) {
  auto argument = dyn_cast<BlockArgument>(value);
  if (!argument || !hasRest(body) || argument.getOwner() != &lastBlockOf(body))
    return value;
  return body.back().getOperand(argument.getArgNumber() + 1);
}

std::optional<unsigned> takt::carriedIndexOf(Value value, Block &body) {
  auto argument = dyn_cast<BlockArgument>(value);
  if (!argument || argument.getOwner() != &body)
    return std::nullopt;
  unsigned counters = !hasRest(body);
  if (argument.getArgNumber() < counters)
    return std::nullopt;
  return argument.getArgNumber() - counters;
}

ValueRange takt::initialValuesOf(Block &body) {
  return body.getParentOp()->getOperands().take_back(
      yieldedValuesOf(body).size());
}

ValueRange takt::yieldedValuesOf(Block &body) {
  return lastBlockOf(body).back().getOperands();
}

bool takt::mayRunAhead(Operation *op, int64_t heldCycles) {
  return canSpeculate(op) && heldCycles <= 1;
}
