//===- ForwardIntoBranches.cpp - Saves the loads that a branch repeats ----===//

#include "Dependence/AccessFacts.h"
#include "Optimize/Loops.h"
#include "Optimize/Rewrites/SmallLoops.h"

using namespace mlir;
using namespace takt;

/// The last of `earlier` that has the value of `load` and surely runs before
/// it, or null.
static Operation *findHolderOfValue(Operation *load,
                                    ArrayRef<Operation *> earlier,
                                    AccessFacts &facts) {
  // It keeps large bodies near-linear.
  constexpr size_t mostCompared = 128;
  for (Operation *other : reverse(earlier.take_back(mostCompared))) {
    if (other->getParentRegion()->isAncestor(load->getParentRegion()) &&
        facts.alwaysMeet(other, load))
      return other;
    if (isStore(other) && facts.mayMeet(other, load))
      break;
  }
  return nullptr;
}

void takt::forwardIntoBranches(Operation *root, const Memories &memories) {
  for (Operation *loop : innermostLoops(root)) {
    AccessFacts facts(memories, loop);
    SmallVector<Operation *> earlier, redundant;
    for (Operation *access : accessesIn(loop)) {
      Operation *source = isLoad(access) && access->getParentOp() != loop
                              ? findHolderOfValue(access, earlier, facts)
                              : nullptr;
      (source ? redundant : earlier).push_back(access);
      if (source)
        access->getResult(0).replaceAllUsesWith(
            isLoad(source) ? source->getResult(0) : source->getOperand(0));
    }
    for (Operation *load : redundant)
      load->erase();
  }
}
