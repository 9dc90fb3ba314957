//===- LoadBeam.h - Chooses what to load, and where -------------*- C++ -*-===//

#ifndef TAKT_LIB_SOLVERS_LIST_LOADBEAM_H
#define TAKT_LIB_SOLVERS_LIST_LOADBEAM_H

#include "Analysis/Network.h"
#include "Solvers/List/FixedLoads.h"

namespace takt {

/// Itineraries for one iteration that promise a short schedule, the best first.
/// Later passes search more widely. Even without a budget there is one, but
/// none is sure to meet deadlines and maximum lags.
std::vector<Itinerary> proposeItineraries(const Network &network, unsigned pass,
                                          Budget &budget);

} // namespace takt

#endif // TAKT_LIB_SOLVERS_LIST_LOADBEAM_H
