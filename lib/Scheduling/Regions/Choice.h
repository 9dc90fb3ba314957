//===- Choice.h - What a variant offers to the code around it ---*- C++ -*-===//

#ifndef TAKT_LIB_SCHEDULING_REGIONS_CHOICE_H
#define TAKT_LIB_SCHEDULING_REGIONS_CHOICE_H

#include "Scheduling/Regions/Reconfiguration.h"

namespace takt {

/// Of one typical run, with all that is nested.
struct RunCost {
  int64_t lateWork = 0;
  double cycles = 0;

  auto operator<=>(const RunCost &) const = default;
};

/// One way to run a loop, branch or function, as the block around sees it.
struct Choice {
  RegionContract contract;
  RunCost cost = {};
  /// Its number among the variants that were planned.
  unsigned variant = 0;
};

} // namespace takt

#endif // TAKT_LIB_SCHEDULING_REGIONS_CHOICE_H
