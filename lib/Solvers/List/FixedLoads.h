//===- FixedLoads.h - Regions with their phases chosen ----------*- C++ -*-===//

#ifndef TAKT_LIB_SOLVERS_LIST_FIXEDLOADS_H
#define TAKT_LIB_SOLVERS_LIST_FIXEDLOADS_H

#include "takt/Model/Schedule.h"

namespace takt {

/// A task's place in a region.
struct Visit {
  TaskId task;
  ResourceId region;
  /// In a loop: the order is that of the starts less this many intervals.
  int64_t lap = 0;

  bool operator==(const Visit &) const = default;
};

/// A visit for each task that lists a region, in the order of time.
using Itinerary = std::vector<Visit>;

/// The itinerary of a schedule whose tasks hold their regions.
Itinerary itineraryOf(const Problem &problem, const Schedule &schedule);

/// The problem that is left once an itinerary has fixed the phases. It has no
/// regions, so any solver takes it: each load is a task, with lags from the
/// phase before it and to the phase after it. The order of the loads on a port,
/// and of most tasks within a phase, is still open.
class FixedLoads {
public:
  FixedLoads(const Problem &original, const Itinerary &itinerary);

  /// Turns a schedule of `problem` into one of the original.
  Schedule restore(Schedule schedule) const;
  /// Adds the loads to a schedule of the original tasks, each as early as its
  /// region allows. Nothing if that is not valid, as when two share a port.
  std::optional<Schedule> addLoads(Schedule schedule) const;

  /// Its first tasks are those of the original.
  Problem problem;

private:
  using Phase = llvm::SmallVector<Visit>;

  void addRegion(llvm::ArrayRef<Visit> visits);
  Visit addLoad(const Phase &before, const Phase &after, int64_t laps);
  void addLag(Visit from, Visit to, Time gap, int64_t laps = 0);
  void orderAroundMarkers(llvm::ArrayRef<Visit> occupants);
  ConfigId configOf(const Phase &phase) const {
    return *original.tasks[phase.front().task].config;
  }

  struct Change {
    /// Without its start. It may lack a duration.
    Load load;
    /// What must drain first, with laps that count from the load's.
    Phase before;
  };

  const Problem &original;
  Itinerary itinerary;
  /// For each task after those of the original.
  std::vector<Change> changes;
};

} // namespace takt

#endif // TAKT_LIB_SOLVERS_LIST_FIXEDLOADS_H
