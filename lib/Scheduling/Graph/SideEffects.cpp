//===- SideEffects.cpp - Which side effects keep their order --------------===//

#include "Scheduling/Graph/SideEffects.h"

#include "Dialect/Effects.h"

using namespace mlir;
using namespace takt;

SetVector<unsigned> takt::memoriesWrittenBy(Operation *op,
                                            const Memories &memories) {
  SetVector<unsigned> written(llvm::from_range, memories.reachableAt(op));
  written.insert(worldMemory);
  for (Value operand : op->getOperands())
    if (isa<BaseMemRefType>(operand.getType()))
      written.insert(memories.memoryOf(operand));
  return written;
}

unsigned EffectContacts::memoryFor(const void *coreOrHandle) {
  return worldMemory + 1 +
         numbers.try_emplace(coreOrHandle, numbers.size()).first->second;
}

/// Only the arguments of a function that nothing calls are known to differ.
bool EffectContacts::hasKnownHandles(Operation *op) const {
  return llvm::all_of(op->getOperands(), [&](Value operand) {
    return !isHandle(operand.getType()) ||
           (!memories.isCalled && isa<BlockArgument>(operand) &&
            isa<func::FuncOp>(operand.getParentBlock()->getParentOp()));
  });
}

bool EffectContacts::isAccessed(unsigned memory) {
  if (!accessed) {
    accessed.emplace();
    for (Operation *op : graph.ops)
      if (op && isLoadOrStore(op))
        accessed->insert(memories.memoryOf(accessedMemRef(op)));
  }
  return accessed->contains(memory);
}

SmallVector<EffectContacts::Contact> EffectContacts::contactsOf(TaskId task) {
  Operation *op = graph.ops[task];
  const Task &timing = graph.problem.tasks[task];
  Reach reach = hasKnownHandles(op) ? reachOf(op) : Reach::World;
  SmallVector<Contact> contacts;
  SetVector<unsigned> written;
  if (reach == Reach::World) {
    written = memoriesWrittenBy(op, memories);
  } else {
    contacts.push_back({worldMemory, false, timing.latency});
    for (Value operand : op->getOperands())
      if (isa<BaseMemRefType>(operand.getType()))
        written.insert(memories.memoryOf(operand));
    // A core is wired to its operands alone. Any other operation may finish
    // work on a memref that was handed out before, as the wait for a DMA does.
    if (!runsOnCore(op) && !written.empty())
      for (unsigned memory : memories.reachableAt(op))
        if (isAccessed(memory))
          written.insert(memory);
    for (Value operand : op->getOperands())
      if (isHandle(operand.getType()))
        written.insert(memoryFor(operand.getAsOpaquePointer()));
    // Calls leave a core in the order in which they enter it.
    if (runsOnCore(op))
      contacts.push_back(
          {memoryFor(cast<IssueOp>(op).getUnitAttr().getAsOpaquePointer()),
           reach == Reach::Core, timing.duration});
  }
  for (unsigned memory : written)
    contacts.push_back({memory, true, timing.latency});
  return contacts;
}
