//===- AssumedSizes.h - Values for what only the run knows ------*- C++ -*-===//
//
// An estimate needs a value for each unknown in a loop's bounds. An upper bound
// is `assumedSize`, a lower one 0 and a step 1. One is then moved where a loop
// would miss its `takt.trip_count`, or where unknowns cancel, as in `hi - lo`.
//
//===----------------------------------------------------------------------===//

#ifndef TAKT_LIB_SCHEDULING_ASSUMEDSIZES_H
#define TAKT_LIB_SCHEDULING_ASSUMEDSIZES_H

#include "Dependence/ConstantValues.h"
#include "Scheduling/ConstantTables.h"

#include "llvm/ADT/MapVector.h"

namespace takt {

/// Stands for a size that only the run knows. It is large enough that
/// pipelines fill, and round enough to scale in one's head.
inline constexpr int64_t assumedSize = 100;
/// Any number would do: it only has to weigh a loop above straight code.
inline constexpr int64_t assumedWhileTrips = 16;

/// The `takt.typical` of the argument or the operation that gives `value`.
std::optional<int64_t> typicalValueOf(mlir::Value value);

/// The iterations of an `scf.while`, by its `takt.trip_count` if it has one.
int64_t assumedTripsOfWhile(mlir::Operation *loop);

/// Serves as `ConstantValues::assume`.
class AssumedSizes {
public:
  explicit AssumedSizes(const Target &target) : tables(target) {}

  /// The counter of a loop is taken to be halfway.
  int64_t operator()(mlir::Value value);

  using Values = llvm::MapVector<mlir::Value, int64_t>;
  /// The unknowns in the bounds of a function's loops.
  const Values &valuesIn(mlir::Operation *function);

private:
  ConstantTables tables;
  std::map<mlir::Operation *, Values> byFunction;
  llvm::DenseMap<mlir::Value, int64_t> counters;
};

} // namespace takt

#endif // TAKT_LIB_SCHEDULING_ASSUMEDSIZES_H
