//===- LoopLoads.h - The cheapest loads of a loop ---------------*- C++ -*-===//

#ifndef TAKT_LIB_ANALYSIS_LOOPLOADS_H
#define TAKT_LIB_ANALYSIS_LOOPLOADS_H

#include "Analysis/ConfigOrder.h"

namespace takt {

/// A lower bound on the interval from a pool's work and the loads that every
/// period must have, or `never`. A recurrence that changes to a config `n`
/// times over a distance of `d` needs `n / d` loads of it in a period, rounded
/// up. With two configs, that many are enough.
Time loadIntervalBound(const Network &network, const Pool &pool,
                       Budget &budget);

/// Looks for a cheap sequence that `order.assignPhases` accepts, and stops at
/// one that allows an interval of `bound`. It goes round the configs often
/// enough, or takes `hint`, and then drops every phase that it can. Empty if it
/// finds none.
ConfigSequence planLoopLoads(const ConfigOrder &order, ConfigSequence hint,
                             Time bound, Budget &budget);

} // namespace takt

#endif // TAKT_LIB_ANALYSIS_LOOPLOADS_H
