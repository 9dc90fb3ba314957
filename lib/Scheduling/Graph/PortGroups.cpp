//===- PortGroups.cpp - Buffers of one bank that are never one ------------===//

#include "Scheduling/Graph/PortGroups.h"

#include "Dependence/ViewPlaces.h"
#include "Dialect/Attributes.h"
#include "Dialect/Nests.h"
#include "Dialect/OpKinds.h"

using namespace mlir;
using namespace takt;

/// All pairs are compared, so a bank with more memrefs stays one group.
static constexpr size_t mostMemRefs = 32;

/// The outermost loop whose iterations may be in flight together with those of
/// the pipelined `loop`.
static Operation *outermostOfPipeline(Operation *loop) {
  while (classify(loop->getParentOp()) == OpKind::For &&
         !whyNotPerfect(loop->getParentOp()))
    loop = loop->getParentOp();
  return loop;
}

PortGroups::PortGroups(Block &block, bool pipelined, const Memories &memories) {
  // Streams join their graphs by banks.
  if (isStream(block.getParent()->getParentOfType<func::FuncOp>()))
    return;
  DenseMap<unsigned, SetVector<Value>> byBank;
  forEachInTimeline(block, pipelined, [&](Operation *op) {
    if (isLoadOrStore(op))
      byBank[memories.bankOf(accessedMemRef(op))].insert(accessedMemRef(op));
  });
  Operation *nest =
      pipelined ? outermostOfPipeline(block.getParentOp()) : nullptr;
  auto isSteady = [&](Value memref) {
    return !nest || !nest->isAncestor(
                        sourceBehind(memref).getParentBlock()->getParentOp());
  };
  for (const SetVector<Value> &memrefs : make_second_range(byBank)) {
    if (memrefs.size() > mostMemRefs)
      continue;
    llvm::IntEqClasses sharing(memrefs.size());
    for (auto [second, other] : enumerate(memrefs))
      for (auto [first, one] :
           enumerate(memrefs.getArrayRef().take_front(second)))
        if (memories.aliasKindOf(one, other,
                                 isSteady(one) && isSteady(other)) !=
            AliasKind::Separate)
          sharing.join(first, second);
    sharing.compress();
    for (auto [number, memref] : enumerate(memrefs))
      groups[memref] = sharing[number];
  }
}
