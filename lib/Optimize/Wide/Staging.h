//===- Staging.h - Copies what a band reuses into buffers -------*- C++ -*-===//
//
// An argument has the ports that its user gave it, but a buffer can be cut into
// as many parts as the units need.
//
//===----------------------------------------------------------------------===//

#ifndef TAKT_LIB_OPTIMIZE_WIDE_STAGING_H
#define TAKT_LIB_OPTIMIZE_WIDE_STAGING_H

#include "Optimize/Wide/Footprints.h"
#include "Optimize/Wide/WideModel.h"

namespace takt {

struct Staging {
  struct Tile {
    unsigned axis;
    int64_t size;
  };

  /// Places in `groupAccesses`. Each group gets a buffer.
  llvm::SmallVector<unsigned> groups;
  /// Parallel axes, from the outside in. What changes with the last has two
  /// buffers, of which one is filled while the other is used.
  llvm::SmallVector<Tile, 2> tiles = {};
  /// A rough count, for a band that is widened afterwards.
  double cycles = 0;
};

/// For each axis, its iterations in one tile.
llvm::SmallVector<int64_t> tripsInTile(const Band &band,
                                       llvm::ArrayRef<Staging::Tile> tiles);
/// How many of the loops over tiles lie around the copy of `group`.
size_t levelOf(const AccessGroup &group, llvm::ArrayRef<Staging::Tile> tiles);

/// The step of the loop over tiles at `level`, counted from 1.
int64_t spanOf(llvm::ArrayRef<Staging::Tile> tiles, size_t level);

/// Whether the loads of `group` can read a copy.
bool mayStage(const Band &band, const AccessGroup &group);

/// The best with whole arrays and the best with tiles, as far as they fit. The
/// band's units need `unitCycles`.
llvm::SmallVector<Staging, 2> proposeStagings(const Band &band,
                                              const Target &target,
                                              const WideLimits &limits,
                                              double unitCycles);

/// Changes the band in place. The copies are bands of their own.
void stage(const Band &band, const Staging &staging);

} // namespace takt

#endif // TAKT_LIB_OPTIMIZE_WIDE_STAGING_H
