//===- Hoist.cpp - Moves invariant operations out of loops ----------------===//

#include "Optimize/Legality.h"
#include "Optimize/Loops.h"
#include "Optimize/Rewrites/Rewrites.h"

using namespace mlir;
using namespace takt;

/// The outermost of the loops and branches around `op`, below `root`, that it
/// can leave; null if it can leave none.
static Operation *findExit(Operation *op, Operation *root, bool onlyFree) {
  Operation *exit = nullptr;
  for (Operation *holder = op->getParentOp(); holder != root;
       holder = holder->getParentOp()) {
    bool needsIt = llvm::any_of(op->getOperands(), [&](Value input) {
      return holder->isAncestor(input.getParentRegion()->getParentOp());
    });
    if (needsIt)
      return onlyFree && isFor(holder) ? nullptr : exit;
    if (isFor(holder))
      exit = holder;
  }
  return exit;
}

/// It may be a bound or a symbol of a subscript, which must not change in a
/// nest.
static bool isIntegerMath(Operation *op) {
  return all_of(op->getResultTypes(),
                [](Type type) { return type.isIntOrIndex(); }) &&
         all_of(op->getOperandTypes(),
                [](Type type) { return type.isIntOrIndex(); });
}

bool takt::hoistInvariants(Operation *root, bool onlyFree) {
  SmallVector<Operation *> candidates;
  root->walk([&](Operation *op) {
    if (isHarmless(op) &&
        (!onlyFree || classify(op) == OpKind::Free || isIntegerMath(op)))
      candidates.push_back(op);
  });
  bool saved = false;
  for (Operation *op : candidates)
    if (Operation *exit = findExit(op, root, onlyFree)) {
      op->moveBefore(exit);
      saved |= isa<IssueOp>(op);
    }
  return saved;
}
