//===- Placements.h - Ways to hold several units at once --------*- C++ -*-===//

#ifndef TAKT_LIB_SCHEDULING_REGIONS_PLACEMENTS_H
#define TAKT_LIB_SCHEDULING_REGIONS_PLACEMENTS_H

#include "Scheduling/Regions/Reconfiguration.h"

namespace takt {

/// Contents in which each of `units` has a region; none if they do not fit.
/// Those with fewer copies come first. If there are many, the ones nearest to
/// `homes` are kept, so that all parts of a function have one in common.
std::vector<Contents> placementsOf(llvm::ArrayRef<llvm::StringRef> units,
                                   const Contents &homes, const Target &target);

} // namespace takt

#endif // TAKT_LIB_SCHEDULING_REGIONS_PLACEMENTS_H
