//===- TimeScale.h - Divides times by their common factor -------*- C++ -*-===//

#ifndef TAKT_LIB_ANALYSIS_TIMESCALE_H
#define TAKT_LIB_ANALYSIS_TIMESCALE_H

#include "takt/Model/Schedule.h"

namespace takt {

/// If all times of a problem are multiples of one factor, so are the starts of
/// some optimal schedule. An interval need not be, so loops stay as they are.
class TimeScale {
public:
  explicit TimeScale(const Problem &problem);

  const Problem &reduced() const { return scaled ? *scaled : original; }
  /// Turns a result of the reduced problem into one of the original.
  void restore(Result &result) const;
  Time restore(Time time) const { return scaled ? time * factor : time; }

private:
  const Problem &original;
  std::optional<Problem> scaled;
  Time factor = 0;
};

} // namespace takt

#endif // TAKT_LIB_ANALYSIS_TIMESCALE_H
