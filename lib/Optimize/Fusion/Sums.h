//===- Sums.h - Subscripts as sums of loop counters -------------*- C++ -*-===//

#ifndef TAKT_LIB_OPTIMIZE_FUSION_SUMS_H
#define TAKT_LIB_OPTIMIZE_FUSION_SUMS_H

#include "mlir/IR/AffineMap.h"
#include "mlir/IR/Builders.h"

#include <optional>

namespace takt::fusion {

/// A constant plus multiples of values. Its numbers are so small that no
/// calculation with them overflows.
struct Sum {
  /// Zero for a value that is no term.
  int64_t factorOf(mlir::Value value) const;
  void add(const Sum &other, int64_t factor);
  bool operator==(const Sum &other) const;

  llvm::SmallVector<std::pair<mlir::Value, int64_t>, 2> terms;
  int64_t constant = 0;
};
using Sums = llvm::SmallVector<Sum, 4>;

/// The results of `map`, seen through `affine.apply`. Nothing if one has a
/// quotient or a remainder that the ranges of the counters do not resolve.
std::optional<Sums> sumsOf(mlir::AffineMap map, mlir::ValueRange operands);
/// The reverse. Appends to `operands`, which start empty.
mlir::AffineMap mapOf(llvm::ArrayRef<Sum> sums,
                      llvm::SmallVectorImpl<mlir::Value> &operands,
                      mlir::MLIRContext *context);
mlir::Value valueOf(const Sum &sum, mlir::OpBuilder &builder,
                    mlir::Location location);

struct Interval {
  int64_t size() const { return last - first + 1; }
  bool operator==(const Interval &) const = default;

  int64_t first, last;
};
/// For the counter of an `affine.for` that has constant bounds, steps by one,
/// and runs.
std::optional<Interval> rangeOf(mlir::Value counter);
std::optional<Interval> rangeOf(const Sum &sum);

/// How the values of a sum lie in its range.
enum class Spread : uint8_t {
  /// Two settings of the counters may give the same value.
  Repeating,
  Distinct,
  /// Each value is taken exactly once.
  Dense
};
Spread spreadOf(const Sum &sum);

} // namespace takt::fusion

#endif // TAKT_LIB_OPTIMIZE_FUSION_SUMS_H
