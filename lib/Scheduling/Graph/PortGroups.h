//===- PortGroups.h - Buffers of one bank that are never one ----*- C++ -*-===//

#ifndef TAKT_LIB_SCHEDULING_GRAPH_PORTGROUPS_H
#define TAKT_LIB_SCHEDULING_GRAPH_PORTGROUPS_H

#include "Dependence/Memories.h"

namespace takt {

/// Swapped buffers count as one bank, since each may be either array. Yet while
/// a block runs they are two, each with its own ports. This splits the memrefs
/// that a block accesses into the groups that do share ports.
class PortGroups {
public:
  PortGroups(mlir::Block &block, bool pipelined, const Memories &memories);

  /// Counts from 0 in each bank.
  unsigned groupOf(mlir::Value memref) const { return groups.lookup(memref); }

private:
  llvm::DenseMap<mlir::Value, unsigned> groups;
};

} // namespace takt

#endif // TAKT_LIB_SCHEDULING_GRAPH_PORTGROUPS_H
