//===- Regions.h - Reconfigurable regions and their loads -------*- C++ -*-===//

#ifndef TAKT_LIB_RTL_REGIONS_H
#define TAKT_LIB_RTL_REGIONS_H

#include "RTL/Circuit.h"

namespace takt::rtl {

/// The value of a region's `unit` for this one. 0 stands for an empty region.
int64_t codeOf(const Plan &plan, unsigned region, llvm::StringRef unit);
/// Whether the loads of two regions of the design hold the same resource.
bool shareLoader(const Plan &plan, unsigned region, unsigned other);

/// The load that brings back a region's unit of `takt.loaded` after a run.
struct Reload {
  /// The code of the unit that the run has left.
  int64_t replaced;
  Time cycles;
  /// The port `cycles` is as wide as the loads within a run need. It carries 0
  /// for a reload that is too long for it.
  bool fitsPort;
};
/// One for each other unit that the region may hold. None if a run needs no
/// particular unit there.
llvm::SmallVector<Reload> reloadsOf(const Plan &plan, unsigned region);

/// Returns whether a run of the top function begins: at `start`, or once the
/// regions have their first units again. `ends` is true in the last cycle of a
/// run.
Net buildStart(Circuit &top, const Net &ends);

} // namespace takt::rtl

#endif // TAKT_LIB_RTL_REGIONS_H
