//===- PartFinder.h - The parts that an access may touch --------*- C++ -*-===//

#ifndef TAKT_LIB_SCHEDULING_GRAPH_PARTFINDER_H
#define TAKT_LIB_SCHEDULING_GRAPH_PARTFINDER_H

#include "Dependence/Subscripts.h"
#include "Target/Arrays.h"

namespace takt {

/// A subscript of an array: a constant, multiples of values, and some unknown
/// multiple of `blur`.
struct Position {
  int64_t constant = 0;
  llvm::SmallVector<std::pair<mlir::Value, int64_t>, 2> terms = {};
  int64_t blur = 0;
};

/// Where a load or a store may go.
struct PartReach {
  /// Its array is not known to be partitioned. It may still be, by a caller,
  /// and then the access may touch any part.
  bool isAnywhere = false;
  /// The parts with ports, in ascending order.
  llvm::SmallVector<int64_t> parts;
  /// If it can only be in one partitioned array: that, how it is cut, and the
  /// subscripts in it.
  mlir::Value array;
  llvm::SmallVector<Cut, 4> cuts;
  llvm::SmallVector<Position, 2> positions;

  bool covers(int64_t part) const {
    return isAnywhere || std::ranges::binary_search(parts, part);
  }
  /// Whether the two touch different parts within each single iteration.
  bool avoids(const PartReach &other) const;
};

class PartFinder {
public:
  explicit PartFinder(const Target &target) : target(target) {}

  /// Goes by the remainders and the ranges of the subscripts, through subviews,
  /// transpositions and expansions.
  PartReach reachOf(mlir::Operation *access);
  /// The `PartReach::isAnywhere` of all accesses to `memref`.
  bool reachesAnywhere(mlir::Value memref);

private:
  using Positions = llvm::SmallVector<Position, 2>;

  Position positionOf(mlir::OpFoldResult index);
  Position positionOf(mlir::AffineExpr expr, mlir::AffineMap map,
                      mlir::ValueRange operands);
  std::optional<Positions> inSource(mlir::Operation *view,
                                    const Positions &positions);
  Position withoutCounters(const Position &position, unsigned depth);
  llvm::SmallVector<int64_t> slicesOf(const Position &position, Cut cut);
  void addParts(const Partition &partition, const Positions &positions,
                PartReach &reach);

  const Target &target;
  Subscripts subscripts{nullptr};
  llvm::DenseMap<mlir::Value, bool> anywhere;
};

} // namespace takt

#endif // TAKT_LIB_SCHEDULING_GRAPH_PARTFINDER_H
