//===- Steering.cpp - The results that the controller reads ---------------===//

#include "Target/Steering.h"

#include "Dialect/Nests.h"

#include "llvm/ADT/SetVector.h"

using namespace mlir;
using namespace takt;

static bool steers(OpOperand &use, const Target &target) {
  Operation *user = use.getOwner();
  switch (classify(user)) {
  case OpKind::For:
    return use.getOperandNumber() + user->getNumResults() <
           user->getNumOperands();
  case OpKind::Branch:
  case OpKind::Call:
    return target.pausesBlock(user);
  case OpKind::Terminator:
    return user->getName().getStringRef() == "scf.condition" &&
           use.getOperandNumber() == 0;
  default:
    return false;
  }
}

/// What a use that does not steer becomes. The results of a loop are left out:
/// the block around it waits for those, which costs no cycle of an iteration.
static SmallVector<Value, 2> handedOnBy(OpOperand &use) {
  Operation *user = use.getOwner();
  OpKind kind = classify(user);
  if (kind == OpKind::Free)
    return user->getResults();
  Operation *holder = kind == OpKind::Terminator ? user->getParentOp() : user;
  size_t fromEnd = user->getNumOperands() - use.getOperandNumber();
  auto among = [&](ValueRange values) {
    return values[values.size() - fromEnd];
  };
  if (isPredicable(holder))
    return {among(holder->getResults())};
  if (!isLoop(holder))
    return {};
  bool endsTest = user->getName().getStringRef() == "scf.condition";
  return {among(holder->getRegion(endsTest).getArguments())};
}

/// Whether `op` is a branch of an innermost loop, which a pipeline predicates.
static bool isInnermostBranch(Operation *op) {
  Operation *loop = op;
  while (loop && isPredicable(loop))
    loop = loop->getParentOp();
  return loop && loop != op && isLoop(loop) &&
         !loop->walk([&](Operation *nested) {
                return nested != loop && isLoop(nested)
                           ? WalkResult::interrupt()
                           : WalkResult::advance();
              })
              .wasInterrupted();
}

Steering::Steering(Operation *op, const Target &target) {
  Block &block = *op->getBlock();
  // Each value, and whether it has passed the end of the block.
  llvm::SmallSetVector<std::pair<Value, unsigned>, 8> reached;
  for (Value result : op->getResults())
    reached.insert({result, false});
  for (size_t next = 0; next < reached.size(); ++next) {
    auto [value, hasLeft] = reached[next];
    for (OpOperand &use : value.getUses()) {
      Operation *user = use.getOwner();
      bool leaves = hasLeft || user == &block.back();
      if (!steers(use, target)) {
        for (Value handed : handedOnBy(use))
          reached.insert({handed, leaves});
      } else if (leaves) {
        atEnd = atEnd || !isInnermostBranch(user);
      } else if (Operation *pause = block.findAncestorOpInBlock(*user);
                 pause && !is_contained(pauses, pause)) {
        pauses.push_back(pause);
      }
    }
  }
  // The order of uses differs between a module and its printed form.
  sort(pauses,
       [](Operation *a, Operation *b) { return a->isBeforeInBlock(b); });
}
