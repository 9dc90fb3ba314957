//===- Timeline.h - How much of a resource is held when ---------*- C++ -*-===//

#ifndef TAKT_LIB_SOLVERS_LIST_TIMELINE_H
#define TAKT_LIB_SOLVERS_LIST_TIMELINE_H

#include "Model/Arithmetic.h"
#include "Model/Budget.h"

namespace takt {

/// A step function of time, on a line or on a circle. Its cost depends on the
/// number of steps, never on their length.
class Timeline {
public:
  /// With a period of zero, time does not wrap.
  explicit Timeline(Time period = 0) : period(period) {}

  /// Adds `amount`, which may be negative, for `length` cycles from `start`.
  void add(Time start, Time length, int64_t amount);

  /// The first start from `from` on at which the usage stays within `limit` for
  /// `length` cycles, or `never`.
  Time firstFit(Time from, Time length, int64_t limit, Budget &budget) const;

  /// The first time from `from` on, within a period, at which the usage falls;
  /// `from` if it never does.
  Time nextFall(Time from) const;

private:
  using Steps = std::map<Time, int64_t>;

  void addOnLine(Time start, Time end, int64_t amount);
  Time firstFitOnLine(Time from, Time length, int64_t limit,
                      Budget &budget) const;
  Steps::iterator splitAt(Time time);

  Time period;
  /// The usage from each time to the next. A circle is laid out three times,
  /// so that no query has to wrap.
  Steps steps = {{-never, 0}};
};

} // namespace takt

#endif // TAKT_LIB_SOLVERS_LIST_TIMELINE_H
