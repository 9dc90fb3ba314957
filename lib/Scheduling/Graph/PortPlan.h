//===- PortPlan.h - Which access may need which ports -----------*- C++ -*-===//

#ifndef TAKT_LIB_SCHEDULING_GRAPH_PORTPLAN_H
#define TAKT_LIB_SCHEDULING_GRAPH_PORTPLAN_H

#include "Model/Arithmetic.h"
#include "Scheduling/Graph/PartFinder.h"

#include "llvm/ADT/DenseSet.h"

#include <set>

namespace takt {

/// What `splitPorts` has made of the banks of one block. Ports.h explains it.
struct PortPlan {
  /// Stands for all parts that only a caller knows of.
  static constexpr int64_t otherParts = never;

  struct Claim {
    TaskId task;
    bool writes;
    PartReach reach;
    /// The others of the bundle that it leads.
    llvm::SmallVector<TaskId, 0> followers = {};
    bool follows = false;
  };

  /// Parts that the same accesses may touch need only one set of resources.
  struct Pool {
    llvm::SmallVector<int64_t> parts;
    std::vector<unsigned> claims;
    /// That of all its ports.
    ResourceId resource = 0;
  };

  struct Bank {
    /// Those that some claim may touch.
    std::set<int64_t> parts() const;

    MemoryOp kind;
    std::string name;
    std::vector<Claim> claims = {};
    std::vector<Pool> pools = {};
  };

  /// Cycles with the same slot compete for a port.
  static Time slotOf(Time cycle, Time interval) {
    return interval ? cycle % interval : cycle;
  }

  std::vector<Bank> banks;
  llvm::DenseSet<TaskId> tasks;
  /// The lags that keep bundles together, and the resources of ports.
  size_t firstLag = 0, endLag = 0;
  llvm::DenseSet<ResourceId> resources;
};

} // namespace takt

#endif // TAKT_LIB_SCHEDULING_GRAPH_PORTPLAN_H
