//===- BlockLoads.h - The cheapest loads of one iteration -------*- C++ -*-===//

#ifndef TAKT_LIB_ANALYSIS_BLOCKLOADS_H
#define TAKT_LIB_ANALYSIS_BLOCKLOADS_H

#include "Analysis/ConfigOrder.h"

#include "llvm/ADT/BitVector.h"

namespace takt {

/// Finds the cheapest sequence of configs in which every task of a pool can
/// follow its predecessors. Times play no part, so a phase may as well take all
/// the tasks that it can, and only its config is a choice. The search is A*,
/// with the loads along the dearest path as its estimate.
class BlockLoads {
public:
  struct Plan {
    /// No sequence costs less; `never` if there is none.
    Time cost = 0;
    /// One of that cost, or empty if the budget ended first.
    ConfigSequence sequence = {};
  };

  BlockLoads(const Network &network, const Pool &pool);

  /// For all tasks. The first config is free.
  Plan cheapest(Budget &budget) const;
  /// For the tasks that are not `done` when a phase of `config` ends.
  Plan cheapestAfter(const llvm::BitVector &done, unsigned config,
                     Budget &budget) const;

  /// `done`, and all that a phase of `config` can add without the `barred`.
  llvm::BitVector advance(llvm::BitVector done, unsigned config,
                          const llvm::BitVector *barred = nullptr) const;

  /// A lower bound on the makespan if the loads cost that much.
  Time makespanBound(const Network &network, Time cost) const;
  /// The least time from the end of a hold to the end of the schedule.
  Time leastDelivery(const Network &network) const;

  const ConfigOrder order;

private:
  struct State;

  Time estimate(const llvm::BitVector &done, unsigned config) const;
  Plan search(State start, Budget &budget) const;

  /// The tasks with a config.
  llvm::BitVector configured;
  /// For each component and loaded config, the cost of the dearest path from
  /// it.
  std::vector<Time> pathCosts;
};

} // namespace takt

#endif // TAKT_LIB_ANALYSIS_BLOCKLOADS_H
