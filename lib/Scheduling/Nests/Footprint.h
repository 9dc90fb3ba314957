//===- Footprint.h - What scheduled code reads and writes -------*- C++ -*-===//

#ifndef TAKT_LIB_SCHEDULING_NESTS_FOOTPRINT_H
#define TAKT_LIB_SCHEDULING_NESTS_FOOTPRINT_H

#include "Dependence/NestDistances.h"
#include "Target/Target.h"

#include <map>

namespace takt {

/// A read or a write of one memory, in the cycles of the operation's block.
struct TimedAccess {
  mlir::Operation *op;
  unsigned memory;
  bool writes;
  /// Its start, and the first cycle in which a colliding one may start.
  Time start, over;
};

/// Those of `op` itself. Side effects count as writes.
llvm::SmallVector<TimedAccess, 1>
timedAccessesOf(mlir::Operation *op, const ProgramSchedule &schedule,
                const Target &target, const Memories &memories);

/// The accesses and side effects within a scheduled loop.
class Footprint {
public:
  Footprint(mlir::Operation *loop, const ProgramSchedule &schedule,
            const Target &target, const Memories &memories);

  /// Whether one of the two may write an element that the other touches.
  bool interferesWith(const Footprint &other) const;

  /// How far an iteration with the `later` accesses must follow one with these,
  /// in units of `cycles`. Separations of one unit or less are left out.
  llvm::SmallVector<Separation> separationsTo(const Footprint &later,
                                              Time cycles) const;

private:
  struct OfMemory {
    llvm::SmallVector<TimedAccess> reads, writes;
  };

  const Memories *memories;
  std::map<unsigned, OfMemory> byMemory;
};

} // namespace takt

#endif // TAKT_LIB_SCHEDULING_NESTS_FOOTPRINT_H
