//===- Recurrences.h - What decides whether a schedule exists ---*- C++ -*-===//

#ifndef TAKT_LIB_ANALYSIS_RECURRENCES_H
#define TAKT_LIB_ANALYSIS_RECURRENCES_H

#include "Analysis/Network.h"
#include "takt/Model/Schedule.h"

namespace takt {

/// The least interval from `from` on at which no cycle of lags is positive, or
/// `never`. Leaves the graph at an unspecified period.
Time recurrenceIntervalBound(Network &network, Time from);

/// A problem with narrow windows that has a schedule at the network's period
/// exactly when the network's own has one.
///
/// A strongly connected component that leads to no deadline can always be
/// delayed by whole periods. So the lags into it are dropped, and one of its
/// tasks is confined to a single period.
Problem isolateRecurrences(const Network &network);

/// Turns a schedule of the isolated recurrences into one of the network's
/// problem. Every task keeps its place in the period and its instances, and
/// takes the first period that its lags allow.
Schedule assignStages(const Network &network, const Problem &isolated,
                      Schedule schedule);

} // namespace takt

#endif // TAKT_LIB_ANALYSIS_RECURRENCES_H
