//===- PortModel.h - What the ports of an array allow a tile ----*- C++ -*-===//

#ifndef TAKT_LIB_OPTIMIZE_WIDE_PORTMODEL_H
#define TAKT_LIB_OPTIMIZE_WIDE_PORTMODEL_H

#include "Optimize/Wide/Footprints.h"
#include "Target/Target.h"

namespace takt {

/// Counts the accesses of a tile to the busiest part of one memref.
class PortModel {
public:
  /// A partition, and what it makes of a tile.
  struct Option {
    int64_t interval;
    /// Its new parts and multiplexers, in about the size of an operation.
    double size;
    Slices slices;
    /// The cycles to load, ahead of the pipeline, what no loop changes.
    int64_t ahead;
  };

  PortModel(mlir::Value memref, const Target &target, bool partitionsArguments);

  /// The present partition, and the finer ones that help, if it may change.
  std::vector<Option> optionsFor(const Band &band,
                                 const Widening &widening) const;
  /// No option has a shorter interval. It is much quicker to find.
  double leastInterval(const Band &band, const Widening &widening) const;

  mlir::Value memref;
  llvm::SmallVector<AccessGroup, 2> groups;
  /// Whether the optimiser may refine its partition.
  bool isFree = false;
  /// The present one.
  Slices slices;
  /// Of all the parts together.
  int64_t numPorts() const;

private:
  struct Tally;

  Tally tallyOf(const AccessGroup &group, AxisSet loops,
                const Widening &widening) const;
  llvm::SmallVector<int64_t> cutsFor(unsigned dimension,
                                     llvm::ArrayRef<Tally> tallies) const;
  Option evaluate(llvm::ArrayRef<Tally> tallies,
                  llvm::ArrayRef<unsigned> choice, const Slices &cut) const;

  const Target &target;
  MemoryOp kind;
  llvm::SmallVector<int64_t, 4> shape;
  /// Loads whose parts change, but always differ, can share their cycle.
  bool canRotate = false;
};

} // namespace takt

#endif // TAKT_LIB_OPTIMIZE_WIDE_PORTMODEL_H
