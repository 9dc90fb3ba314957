//===- ResourceUsage.h - Bounds from busy units and ports -------*- C++ -*-===//

#ifndef TAKT_LIB_OPTIMIZE_RESOURCEUSAGE_H
#define TAKT_LIB_OPTIMIZE_RESOURCEUSAGE_H

#include "Target/Target.h"

namespace takt {

/// The cycles for which some operations keep each unit and memory busy.
class ResourceUsage {
public:
  ResourceUsage(const Target &target, bool countsPorts)
      : target(target), countsPorts(countsPorts) {}

  /// `op` and all that it nests run `runs` times.
  void add(mlir::Operation *op, double runs);
  /// No order of those operations takes fewer cycles.
  double bound() const;

private:
  const Target &target;
  bool countsPorts;
  llvm::DenseMap<const void *, double> busy;
};

} // namespace takt

#endif // TAKT_LIB_OPTIMIZE_RESOURCEUSAGE_H
