//===- TimeAxis.h - Time with its long quiet stretches cut ------*- C++ -*-===//

#ifndef TAKT_LIB_REPORT_TIMEAXIS_H
#define TAKT_LIB_REPORT_TIMEAXIS_H

#include "takt/Model/Schedule.h"

namespace takt {

/// Maps cycles to positions. A stretch in which nothing starts or ends is cut
/// short if it would dwarf the rest, as a reconfiguration does.
class TimeAxis {
public:
  struct Cut {
    Time begin;
    Time end;
    /// The position of `begin`.
    Time position;
  };

  /// `events` are further cycles at which something starts or ends.
  TimeAxis(const Problem &problem, const Schedule &schedule,
           std::vector<Time> events = {});

  /// One position is one cycle, except in a cut.
  Time position(Time cycle) const;
  /// The cycle at a position outside all cuts.
  std::optional<Time> cycleAt(Time position) const;

  /// The last cycle in which anything happens.
  Time end = 0;
  std::vector<Cut> cuts;
  /// The positions that each cut takes.
  Time cutWidth = 0;
};

/// The tasks in the order of their starts.
std::vector<TaskId> byStart(const Schedule &schedule);

} // namespace takt

#endif // TAKT_LIB_REPORT_TIMEAXIS_H
