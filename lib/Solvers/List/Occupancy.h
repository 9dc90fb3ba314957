//===- Occupancy.h - The resources of a partial schedule --------*- C++ -*-===//

#ifndef TAKT_LIB_SOLVERS_LIST_OCCUPANCY_H
#define TAKT_LIB_SOLVERS_LIST_OCCUPANCY_H

#include "Analysis/Network.h"
#include "Solvers/List/Timeline.h"
#include "takt/Model/Schedule.h"

namespace takt {

/// The modulo reservation table, for any period or none. It answers for pools,
/// changeovers and transfers; the other lags are its user's business.
class Occupancy {
public:
  Occupancy(const Network &network, Budget &budget);

  /// The first start from `from` on at which `task` fits, or `never`.
  Time firstFit(TaskId task, Time from) const;
  /// The same, but directly behind another task, so that it leaves no gap.
  Time firstSnugFit(TaskId task, Time from) const;

  void place(TaskId task, Time start);
  void remove(TaskId task);
  bool isPlaced(TaskId task) const { return placed[task]; }

  /// Gives each config one stretch of the period, so that it is loaded once.
  void reserveConfigStretches();

  const Schedule &schedule() const { return partial; }

private:
  struct PoolState {
    /// One for the pool, or one for each instance if it names them.
    std::vector<Timeline> lanes;
    /// For each config of the pool, when its unit must stay loaded.
    std::vector<Timeline> loaded;
  };
  using Fits = llvm::SmallVector<std::pair<Time, unsigned>, 8>;

  Time fitPool(TaskId task, const Use &use, Time from) const;
  Time fitConfig(TaskId task, unsigned pool, Time from) const;
  Fits fitInstances(TaskId task, unsigned pool, Time from) const;
  std::pair<Time, Time> transferWindow(TaskId task, Instance instance) const;
  void account(TaskId task, int64_t sign);

  const Network &network;
  Budget &budget;
  std::vector<PoolState> pools;
  std::vector<char> placed;
  Schedule partial;
};

} // namespace takt

#endif // TAKT_LIB_SOLVERS_LIST_OCCUPANCY_H
