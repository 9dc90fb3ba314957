//===- SideEffects.h - Which side effects keep their order ------*- C++ -*-===//
//
// Side effects are ordered like accesses to memories. Besides the real ones,
// there is one for the world, one for each core and one for each handle. An
// operation writes what it acts on. It reads the wider things around that, so
// that it keeps its order with whatever writes those.
//
//===----------------------------------------------------------------------===//

#ifndef TAKT_LIB_SCHEDULING_GRAPH_SIDEEFFECTS_H
#define TAKT_LIB_SCHEDULING_GRAPH_SIDEEFFECTS_H

#include "Scheduling/Graph/BlockGraph.h"

namespace takt {

/// Side effects are writes to a memory of their own.
inline constexpr unsigned worldMemory = ~0U >> 1;

/// The memories that an operation with side effects may write.
llvm::SetVector<unsigned> memoriesWrittenBy(mlir::Operation *op,
                                            const Memories &memories);

class EffectContacts {
public:
  struct Contact {
    /// From `worldMemory` up, it is no real one.
    unsigned memory;
    bool writes;
    /// How much later a colliding access may start.
    Time gap;
  };

  EffectContacts(const BlockGraph &graph, const Memories &memories)
      : graph(graph), memories(memories) {}

  llvm::SmallVector<Contact> contactsOf(TaskId task);

private:
  unsigned memoryFor(const void *coreOrHandle);
  bool hasKnownHandles(mlir::Operation *op) const;
  bool isAccessed(unsigned memory);

  const BlockGraph &graph;
  const Memories &memories;
  llvm::DenseMap<const void *, unsigned> numbers;
  /// The memories that the block loads from or stores to.
  std::optional<llvm::DenseSet<unsigned>> accessed;
};

} // namespace takt

#endif // TAKT_LIB_SCHEDULING_GRAPH_SIDEEFFECTS_H
