//===- Scan.h - Several filters as one pass over an image -------*- C++ -*-===//
//
// A *scan* visits the positions of a rectangle, row by row. Each filter is a
// *stage* of it, which runs iteration `i` at position `period * i + lag`. Each
// state of a plane, as it is in memory or as a stage leaves it, is a *signal*,
// whose pixel `p` passes at `period * p + lag`. The lags are such that whatever
// a stage reads has passed, a fixed number of rows and columns before. Line
// buffers and shift registers keep it for that long.
//
// So stages never read the memory of a plane. That is read once, before the
// first stage that writes the pixel, and writes keep their order.
//
//===----------------------------------------------------------------------===//

#ifndef TAKT_LIB_OPTIMIZE_WINDOWS_SCAN_H
#define TAKT_LIB_OPTIMIZE_WINDOWS_SCAN_H

#include "Dependence/Memories.h"
#include "Optimize/Draft.h"
#include "Optimize/Windows/Pixels.h"

#include "llvm/ADT/MapVector.h"

#include <deque>

namespace takt {

/// When something happens in a scan.
struct Pace {
  PerAxis<int64_t> period = {1, 1}, lag = {0, 0};
};

struct ScanSignal : Pace {
  int64_t rowsKept() const {
    return std::max<int64_t>(0, std::ssize(columnsKept) - 1);
  }

  Plane plane;
  /// The state before; null for the one in memory.
  ScanSignal *previous = nullptr;
  /// The pixels that some stage may read.
  PixelBox needed = {};
  /// For each row back, how many columns back it is read.
  llvm::SmallVector<int64_t> columnsKept = {};
};

/// A stage's use of a signal.
struct ScanTap {
  ScanSignal *signal;
  PixelAccess pixels;
};

/// What a stage does to a plane that it writes.
struct ScanUpdate {
  bool needsOld() const { return readsOld || handsOldOn; }

  /// Of the state before, at the pixel that it writes.
  ScanTap old;
  ScanSignal *result;
  llvm::SmallVector<mlir::Operation *> accesses = {};
  /// Whether every iteration stores.
  bool isSure = false;
  bool readsOld = false;
  /// Whether a pixel that it does not write may be read afterwards.
  bool handsOldOn = false;
  bool reachesMemory = true;
};

struct ScanStage : Pace {
  /// How long ago the pixel at that `offset` has passed.
  int64_t delayOf(const ScanSignal &signal, unsigned axis,
                  int64_t offset) const {
    return lag[axis] - signal.period[axis] * offset - signal.lag[axis];
  }

  Filter filter;
  llvm::MapVector<mlir::Operation *, ScanTap> loads = {};
  llvm::SmallVector<ScanUpdate, 1> updates = {};
};

struct Scan {
  /// For the filters in `draft`, whose windows it unrolls. Nothing if they have
  /// no window, or if one scan would change their results.
  static std::optional<Scan> plan(Draft &draft, const Memories &memories,
                                  int64_t lanes);
  /// Replaces the filters, after which their stages mean nothing.
  void write(Draft &draft) const;

  llvm::SmallVector<ScanStage, 0> stages;
  /// Each comes after its previous state.
  std::deque<ScanSignal> signals;
  /// The loads that are made once for a frame, or more rarely.
  llvm::MapVector<mlir::Operation *, Plane> weights;
  /// The last dimensions of the planes' subscripts.
  llvm::SmallVector<mlir::Value> outside;
  PerAxis<int64_t> size = {};
  /// The positions that one iteration visits. It divides the width.
  int64_t lanes = 1;
  /// The local arrays that are no longer accessed.
  llvm::SmallVector<mlir::Value> vanished;
  /// Of the line buffers, and of those arrays.
  int64_t bytesAdded = 0, bytesFreed = 0;
};

} // namespace takt

#endif // TAKT_LIB_OPTIMIZE_WINDOWS_SCAN_H
