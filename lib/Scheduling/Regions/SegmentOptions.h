//===- SegmentOptions.h - The conditions worth trying -----------*- C++ -*-===//

#ifndef TAKT_LIB_SCHEDULING_REGIONS_SEGMENTOPTIONS_H
#define TAKT_LIB_SCHEDULING_REGIONS_SEGMENTOPTIONS_H

#include "Scheduling/Regions/Reconfiguration.h"

namespace takt {

/// Conditions for a segment that uses `units`, where `given` has what it finds
/// and what it must leave. With `varies`, there are further ones that spare
/// some regions or leave other units, since the fastest may not suit what
/// follows.
std::vector<Conditions> optionsFor(Conditions given,
                                   llvm::ArrayRef<llvm::StringRef> units,
                                   bool varies, const Target &target);

} // namespace takt

#endif // TAKT_LIB_SCHEDULING_REGIONS_SEGMENTOPTIONS_H
