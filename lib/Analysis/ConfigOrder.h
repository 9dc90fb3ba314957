//===- ConfigOrder.h - What the lags ask of changeovers ---------*- C++ -*-===//
//
// On a pool with changeovers, tasks run in *phases*, each of one config, with a
// *load* between every two. If the lags do not let a task start before another,
// it is in the same phase or a later one. That order alone decides which
// sequences of configs can work, whatever the times are.
//
//===----------------------------------------------------------------------===//

#ifndef TAKT_LIB_ANALYSIS_CONFIGORDER_H
#define TAKT_LIB_ANALYSIS_CONFIGORDER_H

#include "Analysis/Network.h"

namespace takt {

/// The config of each phase, as a position in `Pool::configs`.
using ConfigSequence = std::vector<unsigned>;

/// That order for one pool, with the cost of each load. Configs are positions
/// in `Pool::configs` here.
class ConfigOrder {
public:
  static constexpr unsigned noConfig = ~0U;

  enum class Lags : uint8_t {
    /// Those within one iteration.
    Local,
    /// Those between iterations too.
    Carried,
    /// Those, and maximal lags that leave no room for a load. That is a guess
    /// for heuristics: a bound must not rest on it.
    CarriedAndTight,
  };

  /// Whether `pool` has changeovers, with few enough configs and small enough
  /// times. Problems with `Network::regions` have methods of their own.
  static bool suits(const Network &network, const Pool &pool);

  ConfigOrder(const Network &network, const Pool &pool, Lags lags);

  unsigned numConfigs() const { return leastDrain.size(); }
  /// The least time from the end of the last hold of a phase to the start of
  /// any later phase of `to`. A detour over other configs is never cheaper.
  Time cost(unsigned from, unsigned to) const { return costs[from][to]; }
  /// The least such cost from any other config.
  Time entryCost(unsigned to) const;

  /// Gives each task the first phase that it can have if `sequence` repeats in
  /// every iteration. Phases count on through the repetitions. Gives up if the
  /// recurrences do not settle soon.
  std::optional<std::vector<int64_t>>
  assignPhases(const ConfigSequence &sequence, Budget &budget) const;

  /// What one look at every task and arc costs.
  int64_t sweepWork() const {
    return 3 * int64_t(graph.size() + graph.numArcs());
  }

  /// For each task; `noConfig` unless it needs one in this pool.
  std::vector<unsigned> configOf;
  /// For each config, the least time by which a drain outlasts a hold.
  std::vector<Time> leastDrain;
  /// The durations of all tasks with a config.
  Time work = 0;
  /// An arc for each lag that orders two tasks. Its weight is the lag's
  /// distance, negated.
  LagGraph graph;

private:
  std::vector<std::vector<Time>> costs;
};

} // namespace takt

#endif // TAKT_LIB_ANALYSIS_CONFIGORDER_H
