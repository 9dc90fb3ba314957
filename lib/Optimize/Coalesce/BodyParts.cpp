//===- BodyParts.cpp - What of a loop's body can run ahead ----------------===//

#include "Optimize/Coalesce/BodyParts.h"

#include "Dialect/Nests.h"
#include "Optimize/Loops.h"

using namespace mlir;
using namespace takt;

BodyParts::BodyParts(scf::ForOp loop, ArrayRef<Operation *> pivots,
                     const Memories &memories)
    : loop(loop), pivots(pivots),
      stores(llvm::filter_to_vector(accessesIn(loop), isStore)),
      memories(memories), facts(memories, loop) {}

/// Whether no store in front of `load`, in one run of the loop, may change what
/// it reads.
bool BodyParts::isSteady(Operation *load) {
  Block *body = loop.getBody();
  return llvm::all_of(stores, [&](Operation *store) {
    if (aliasingOf(store, load, memories) == Aliasing::Never)
      return true;
    Operation *holder = body->findAncestorOpInBlock(*store);
    return !isLoop(holder) && !holdsLoop(holder) &&
           !facts.leastDistance(store, load) &&
           (body->findAncestorOpInBlock(*load)->isBeforeInBlock(holder) ||
            !facts.mayMeet(store, load));
  });
}

/// The values of the block of `op` that it or an operation in it uses.
static SmallVector<Value> usedFromOwnBlock(Operation *op) {
  SmallVector<Value> used;
  op->walk([&](Operation *nested) {
    for (Value operand : nested->getOperands())
      if (operand.getParentBlock() == op->getBlock())
        used.push_back(operand);
  });
  return used;
}

bool BodyParts::runAhead(Value value) {
  SetVector<Value> needed;
  needed.insert(value);
  SmallVector<Operation *> ops;
  SmallVector<Value> carried;
  for (size_t next = 0; next < needed.size(); ++next) {
    value = needed[next];
    if (value.getParentBlock() != loop.getBody() ||
        value == loop.getInductionVar() || isFromHead(value))
      continue;
    Operation *op = value.getDefiningOp();
    if (!op) {
      carried.push_back(value);
      needed.insert_range(yieldsOf(value));
      continue;
    }
    if (llvm::is_contained(pivots, op) || isLoop(op) || holdsLoop(op) ||
        !llvm::all_of(accessesIn(op), [&](Operation *access) {
          return isLoad(access) && isSteady(access);
        }))
      return false;
    ops.push_back(op);
    needed.insert_range(usedFromOwnBlock(op));
  }
  headOps.insert_range(ops);
  headArguments.insert_range(carried);
  return true;
}

void BodyParts::runLoadsAhead() {
  for (Operation *op : front())
    if (op->getNumResults() > 0 && !accessesIn(op).empty())
      runAhead(op->getResult(0));
}

SmallVector<Operation *>
BodyParts::operations(function_ref<bool(Operation *)> isWanted) const {
  return llvm::filter_to_vector(operationsOf(*loop.getBody()), isWanted);
}

SmallVector<Operation *> BodyParts::head() const {
  return operations([&](Operation *op) { return headOps.contains(op); });
}

SmallVector<Operation *> BodyParts::front() const {
  return operations([&](Operation *op) {
    return !headOps.contains(op) && op->isBeforeInBlock(pivots.front());
  });
}

SmallVector<Operation *> BodyParts::back() const {
  return operations([&](Operation *op) {
    return !headOps.contains(op) && !op->isBeforeInBlock(pivots.front());
  });
}

SmallVector<Value> BodyParts::arguments(bool ofHead) const {
  return llvm::filter_to_vector(
      ValueRange(loop.getRegionIterArgs()),
      [&](Value own) { return headArguments.contains(own) == ofHead; });
}

SmallVector<Value> BodyParts::initsOf(ValueRange arguments) const {
  return llvm::map_to_vector(arguments, [&](Value own) {
    return loop.getTiedLoopInit(cast<BlockArgument>(own))->get();
  });
}

SmallVector<Value> BodyParts::yieldsOf(ValueRange arguments) const {
  return llvm::map_to_vector(arguments, [&](Value own) {
    return loop.getTiedLoopYieldedValue(cast<BlockArgument>(own))->get();
  });
}

SetVector<Value> BodyParts::inputsOf(ArrayRef<Operation *> users) const {
  SetVector<Value> inputs;
  for (Operation *user : users)
    inputs.insert_range(usedFromOwnBlock(user));
  inputs.insert_range(yieldsOf(arguments(/*ofHead=*/false)));
  DenseSet<Operation *> own(llvm::from_range, users);
  inputs.remove_if([&](Value value) {
    return value.getParentBlock() != loop.getBody() ||
           own.contains(value.getDefiningOp());
  });
  return inputs;
}

bool BodyParts::isFromHead(Value value) const {
  return headArguments.contains(value) ||
         headOps.contains(value.getDefiningOp());
}
