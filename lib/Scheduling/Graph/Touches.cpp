//===- Touches.cpp - What scheduled code reads and writes -----------------===//

#include "Scheduling/Graph/Touches.h"

#include "Dialect/Attributes.h"
#include "Model/Arithmetic.h"

using namespace mlir;
using namespace takt;

/// Past this many pairs in one memory, all of them count as one collision.
static constexpr size_t mostPairs = 1 << 16;

SetVector<unsigned> takt::memoriesWrittenBy(Operation *op,
                                            const Memories &memories) {
  SetVector<unsigned> written(llvm::from_range, memories.reachableAt(op));
  written.insert(worldMemory);
  for (Value operand : op->getOperands())
    if (isa<BaseMemRefType>(operand.getType()))
      written.insert(memories.memoryOf(operand));
  return written;
}

Touches::Touches(Operation *loop, const Target &target,
                 const Memories &memories) {
  loop->walk([&](Operation *op) {
    OpKind kind = classify(op);
    bool isAccess = kind == OpKind::Load || kind == OpKind::Store;
    if (!isAccess && !target.hasSideEffects(op))
      return;
    Time start = getNumber(op, attr::start).value_or(0);
    if (kind == OpKind::Load)
      return byMemory[memories.memoryOf(accessedMemRef(op))].reads.push_back(
          {op, start, start + 1});
    Touch write = {op, start, start + target.timingOf(op).completion()};
    if (isAccess)
      return byMemory[memories.memoryOf(accessedMemRef(op))].writes.push_back(
          write);
    for (unsigned memory : memoriesWrittenBy(op, memories))
      byMemory[memory].writes.push_back(write);
  });
}

bool Touches::interfereWith(const Touches &other) const {
  return llvm::any_of(byMemory, [&](const auto &entry) {
    auto shared = other.byMemory.find(entry.first);
    return shared != other.byMemory.end() &&
           !(entry.second.writes.empty() && shared->second.writes.empty());
  });
}

SmallVector<Separation> Touches::separationsTo(const Touches &later,
                                               Time cycles) const {
  SmallVector<Separation> separations;
  auto add = [&](Touch source, Touch sink) {
    if (source.over - sink.start > cycles)
      separations.push_back(
          {source.op, sink.op, ceilDiv(source.over - sink.start, cycles)});
  };
  auto addAll = [&](ArrayRef<Touch> sources, ArrayRef<Touch> sinks) {
    if (sources.size() * sinks.size() > mostPairs) {
      // What holds the access stands for anywhere in the memory.
      Touch last = std::ranges::max(sources, {}, &Touch::over);
      last.op = last.op->getParentOp();
      return add(last, std::ranges::min(sinks, {}, &Touch::start));
    }
    for (Touch source : sources)
      for (Touch sink : sinks)
        add(source, sink);
  };
  for (const auto &[memory, own] : byMemory)
    if (auto other = later.byMemory.find(memory);
        other != later.byMemory.end()) {
      addAll(own.writes, other->second.reads);
      addAll(own.writes, other->second.writes);
      addAll(own.reads, other->second.writes);
    }
  return separations;
}
