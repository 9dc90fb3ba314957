//===- Nests.cpp - Flattened nests and overlapping loops ------------------===//

#include "Dialect/Nests.h"

#include "Dialect/Attributes.h"
#include "Dialect/OpKinds.h"
#include "Dialect/ProgramSchedule.h"

using namespace mlir;
using namespace takt;

bool takt::isMarked(Operation *op, StringRef flag) {
  auto mark = op->getAttrOfType<BoolAttr>(flag);
  return mark && mark.getValue();
}

bool takt::isRefused(Operation *op, StringRef flag) {
  return op->hasAttr(flag) && !isMarked(op, flag);
}

bool takt::isLoop(Operation *op) {
  return llvm::is_contained({OpKind::For, OpKind::While}, classify(op));
}

Operation *takt::innerLoopOf(Operation *loop) {
  for (Operation &op : loop->getRegion(0).front())
    if (classify(&op) == OpKind::For)
      return &op;
  return nullptr;
}

bool takt::isFlattened(Operation *op) {
  return BodySchedule::of(op).isFlattened();
}

bool takt::joinsGroup(Operation *op) {
  return BodySchedule::of(op).joinsGroup();
}

Operation *takt::pipelinedLoopOf(Operation *op) {
  return ProgramSchedule::stored().pipelinedLoopOf(op);
}

bool takt::isPlainFree(Operation *op) {
  return classify(op) == OpKind::Free && isMemoryEffectFree(op) &&
         !op->hasAttr(attr::uses);
}

bool takt::hasTimingLimit(Operation *op) {
  if (op->hasAttr(attr::release) || op->hasAttr(attr::deadline) ||
      op->hasAttr(attr::due))
    return true;
  std::optional<StringRef> name = getString(op, attr::id);
  return name && any_of(op->getBlock()->getOps<LagOp>(), [&](LagOp lag) {
           return lag.getFrom() == name || lag.getTo() == name;
         });
}

/// Whether `values` are `users`, in order, and serve nothing else.
static bool goStraightTo(ValueRange values, ValueRange users) {
  return llvm::equal(values, users) &&
         llvm::all_of(values, [](Value value) { return value.hasOneUse(); });
}

std::optional<StringRef> takt::whyNotPerfect(Operation *loop) {
  if (classify(loop) != OpKind::For)
    return "only 'for' loops can be";
  Block &body = loop->getRegion(0).front();
  Operation *inner = innerLoopOf(loop);
  if (!inner)
    return "its body has no 'for' loop";
  for (Operation &op : body.without_terminator())
    if (&op != inner && !isPlainFree(&op))
      return "its body has more than one loop and the arithmetic of bounds";
  if (!goStraightTo(body.getArguments().drop_front(),
                    inner->getOperands().take_back(inner->getNumResults())) ||
      !goStraightTo(inner->getResults(), body.back().getOperands()))
    return "its 'iter_args' do not go straight through the inner loop";
  return std::nullopt;
}
