//===- DeadlineReduction.h - Narrows windows by lags and pools --*- C++ -*-===//

#ifndef TAKT_LIB_ANALYSIS_DEADLINEREDUCTION_H
#define TAKT_LIB_ANALYSIS_DEADLINEREDUCTION_H

#include "Analysis/Network.h"
#include "takt/Analysis/Windows.h"

namespace takt {

/// The windows of an analysed network in schedules of at most some length.
/// Releases are deadlines with time running backwards, so each rule is written
/// for deadlines, and sees the problem in a mirror every other pass.
class DeadlineReducer {
public:
  DeadlineReducer(const Network &network, const Distances *distances,
                  Time length, Budget &budget);

  /// Returns false if no schedule is that short. Without distances, the rules
  /// of the paper do no more than `Preemptive`.
  bool reduce(WindowRule rule, bool releasesToo);

  /// The earliest and the latest start of each task.
  std::vector<Time> earliest, latest;

private:
  Time duration(TaskId task) const { return network.task(task).duration; }
  /// The least time from one start to another, or far below zero.
  Time distance(TaskId from, TaskId to) const {
    return mirrored ? (*distances)(to, from) + duration(from) - duration(to)
                    : (*distances)(from, to);
  }
  bool precedes(TaskId first, TaskId second) const {
    return distance(first, second) >= duration(first);
  }

  void mirror();
  bool poolsFit();
  bool sweep(WindowRule rule, bool &moved);
  bool lowerLatest(TaskId task, Time start);

  // GareyJohnson.cpp
  Time latestByEnergy(TaskId task, const Pool &pool, bool strong);
  Time latestByEnergy(TaskId task, const Pool &pool, bool strong, Time length);

  // LeungPalemPnueli.cpp
  bool fitsAround(TaskId task, Time from, std::optional<Time> until);
  Time lastFit(TaskId task, Time high, std::optional<Time> until);
  Time latestByPreemption(TaskId task, bool strong);

  const Network &network;
  const Distances *distances;
  Budget &budget;
  bool mirrored = false;
};

/// The least makespan from `low` to `high` that `rule` does not refute, or
/// `high + 1`. No schedule is shorter, if none is shorter than `low`.
Time leastUnrefutedLength(const Network &network, const Distances *distances,
                          WindowRule rule, bool releasesToo, Time low,
                          Time high, Budget &budget);

} // namespace takt

#endif // TAKT_LIB_ANALYSIS_DEADLINEREDUCTION_H
