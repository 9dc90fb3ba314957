//===- TimingCache.cpp - One timing for operations that are alike ---------===//

#include "Target/TimingCache.h"

using namespace mlir;
using namespace takt;

const Timing &TimingCache::timingOf(Operation *op) {
  OpKind kind = classify(op);
  const void *subject = nullptr;
  if (kind == OpKind::Issue)
    subject = cast<IssueOp>(op).getUnitAttr().getAsOpaquePointer();
  else if (kind == OpKind::Load || kind == OpKind::Store)
    subject = accessedMemRef(op).getAsOpaquePointer();
  if ((!subject && kind != OpKind::Free) ||
      op->getDiscardableAttr(attr::uses) || (subject && target.steeringOf(op)))
    return timings.emplace_front(target.timingOf(op));
  const Timing *&timing = known[{subject, unsigned(kind)}];
  if (!timing)
    timing = &timings.emplace_front(target.timingOf(op));
  return *timing;
}
