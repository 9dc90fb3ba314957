//===- Lanes.h - Copies operations for the lanes of a tile ------*- C++ -*-===//

#ifndef TAKT_LIB_OPTIMIZE_WIDE_LANES_H
#define TAKT_LIB_OPTIMIZE_WIDE_LANES_H

#include "Optimize/Rewrites/Edits.h"
#include "Optimize/Wide/Widening.h"

#include "mlir/IR/IntegerSet.h"

#include <map>

namespace takt {

/// For each axis, an offset within the tile.
using Lane = llvm::SmallVector<int64_t, 8>;

/// When something runs. For each axis, an offset that must lie below the trip
/// count, or 0. A tile may reach beyond that, if its size is no divisor.
struct Predicate {
  enum Step : uint8_t { Any, First, Last };

  bool isTrue() const {
    return step == Any && llvm::count(reach, 0) == std::ssize(reach);
  }
  bool operator<(const Predicate &other) const {
    return std::tie(step, reach) < std::tie(other.step, other.reach);
  }

  Lane reach;
  /// Of the reduction.
  Step step = Any;
};

/// Writes each operation once for all lanes that agree on what it needs.
class LaneWriter {
public:
  /// What no loop changes goes to `outside`, and the rest to `inside`.
  LaneWriter(const Band &band, const Widening &widening,
             mlir::OpBuilder &outside, mlir::OpBuilder &inside);

  /// The lanes that differ from `base` only on `axes`, in the program's order.
  std::vector<Lane> lanesOn(AxisSet axes, const Lane &base) const;
  Predicate predicateOf(const Lane &lane, AxisSet axes) const;
  Predicate atStep(Predicate::Step step) const;

  /// With `step`, an operation that is pinned runs only then.
  void write(mlir::Operation *op, const Lane &lane,
             Predicate::Step step = Predicate::Any);
  mlir::Value valueOf(mlir::Value value, const Lane &lane);
  /// An `affine.if` that gives `chosen` where the predicate holds. `otherwise`
  /// may write operations with the builder that it gets.
  mlir::Value
  choose(const Predicate &predicate, mlir::Value chosen,
         llvm::function_ref<mlir::Value(mlir::OpBuilder &)> otherwise);

  /// For each axis, the first iteration of the tile.
  llvm::SmallVector<mlir::Value> origins;
  /// These stand for the accumulators, in the lane that is being written.
  llvm::DenseMap<mlir::Value, mlir::Value> replaced;

private:
  struct Condition {
    mlir::IntegerSet set;
    llvm::SmallVector<mlir::Value> operands;
  };

  int64_t numberOf(const Lane &lane, AxisSet axes) const;
  mlir::Value counterOf(unsigned axis, int64_t offset);
  const Condition &conditionOf(const Predicate &predicate);
  mlir::Operation *copy(mlir::Operation *op, const Lane &lane,
                        mlir::OpBuilder &builder);
  mlir::Operation *putUnder(const Predicate &predicate, mlir::Operation *op);

  const Band &band;
  const Widening &widening;
  mlir::OpBuilder &outside, &inside;
  AxisSet loops;
  /// By the operation and the number of its lane: what has its results.
  llvm::DenseMap<std::pair<mlir::Operation *, int64_t>, mlir::Operation *>
      copies;
  /// Overlapping windows load one element in several lanes.
  std::map<Predicate, llvm::DenseMap<mlir::Operation *, mlir::Operation *,
                                     SameComputation>>
      computed;
  llvm::DenseMap<std::pair<unsigned, int64_t>, mlir::Value> counters;
  std::map<Predicate, Condition> conditions;
};

} // namespace takt

#endif // TAKT_LIB_OPTIMIZE_WIDE_LANES_H
