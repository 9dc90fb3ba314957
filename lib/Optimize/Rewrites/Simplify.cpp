//===- Simplify.cpp - Removes what a block does twice or in vain ----------===//

#include "Optimize/Legality.h"
#include "Optimize/Loops.h"
#include "Optimize/Rewrites/Edits.h"
#include "Optimize/Rewrites/Rewrites.h"

#include "mlir/IR/Iterators.h"

using namespace mlir;
using namespace takt;

/// Accesses that are remembered. It keeps large blocks near-linear.
static constexpr size_t longestMemory = 128;

namespace {
class BlockSimplifier {
public:
  BlockSimplifier(const Memories &memories, Operation *holder)
      : memories(memories), facts(memories, isFor(holder) ? holder : nullptr) {}

  void run(Block &block);

private:
  void visitLoad(Operation *load);
  void visitStore(Operation *store);
  void visitHolder(Operation *holder);

  const Memories &memories;
  AccessFacts facts;
  DenseSet<Operation *, SameComputation> computed;
  /// The accesses whose place still holds their value.
  SmallVector<Operation *> valid;
  /// The stores that nothing has read yet.
  SmallVector<Operation *> unread;
  /// Erased last, since `facts` knows operations by their address.
  SmallVector<Operation *> redundant;
};
} // namespace

static void remember(SmallVector<Operation *> &accesses, Operation *access) {
  if (accesses.size() == longestMemory)
    accesses.erase(accesses.begin());
  accesses.push_back(access);
}

void BlockSimplifier::visitLoad(Operation *load) {
  auto *same = find_if(
      valid, [&](Operation *other) { return facts.alwaysMeet(other, load); });
  if (same != valid.end() && !isa<BaseMemRefType>(load->getResultTypes()[0])) {
    load->getResult(0).replaceAllUsesWith(
        isLoad(*same) ? (*same)->getResult(0) : (*same)->getOperand(0));
    redundant.push_back(load);
    return;
  }
  erase_if(unread,
           [&](Operation *store) { return facts.mayMeet(store, load); });
  remember(valid, load);
}

void BlockSimplifier::visitStore(Operation *store) {
  erase_if(unread, [&](Operation *older) {
    if (!facts.alwaysMeet(older, store))
      return false;
    redundant.push_back(older);
    return true;
  });
  erase_if(valid,
           [&](Operation *other) { return facts.mayMeet(other, store); });
  remember(valid, store);
  remember(unread, store);
}

void BlockSimplifier::visitHolder(Operation *holder) {
  if (findBarrier(holder)) {
    valid.clear();
    unread.clear();
    return;
  }
  for (Operation *access : accessesIn(holder))
    erase_if(isStore(access) ? valid : unread, [&](Operation *other) {
      return aliasingOf(other, access, memories) != Aliasing::Never;
    });
}

void BlockSimplifier::run(Block &block) {
  for (Operation &op : block) {
    if (isLoad(&op)) {
      visitLoad(&op);
    } else if (isStore(&op)) {
      visitStore(&op);
    } else if (op.getNumRegions() > 0 || !isMemoryEffectFree(&op)) {
      visitHolder(&op);
    } else if (auto [first, isNew] = computed.insert(&op); !isNew) {
      op.replaceAllUsesWith(*first);
      redundant.push_back(&op);
    }
  }
  for (Operation *op : redundant)
    op->erase();
}

void takt::eraseDeadCode(Operation *root, bool keepsLoops) {
  root->walk<WalkOrder::PostOrder, ReverseIterator>([&](Operation *op) {
    if (op != root && !(keepsLoops && (isFor(op) || holdsLoop(op))) &&
        isOpTriviallyDead(op) && !findBarrier(op))
      op->erase();
  });
}

void takt::simplify(Operation *root, const Memories &memories,
                    bool keepsLoops) {
  composeMaps(root);
  ConstrainedBlocks constrained;
  root->walk<WalkOrder::PreOrder>([&](Block *block) {
    if (!constrained.contains(block))
      BlockSimplifier(memories, block->getParentOp()).run(*block);
  });
  eraseDeadCode(root, keepsLoops);
}
