//===- Induction.h - Induction variables of while loops ---------*- C++ -*-===//

#ifndef TAKT_LIB_FRONTEND_INDUCTION_H
#define TAKT_LIB_FRONTEND_INDUCTION_H

#include "mlir/Dialect/Arith/IR/Arith.h"
#include "mlir/Dialect/SCF/IR/SCF.h"

namespace takt::frontend {

/// The width of an integer or an index.
inline unsigned widthOf(mlir::Type type) {
  return mlir::ConstantIntRanges::getStorageBitwidth(type);
}

/// A loop that goes on while `predicate(counter + offset, bound)` holds, and
/// adds `step` to the counter each time.
struct Induction {
  /// How a `for` loop over signed indices can count it without overflow.
  enum Form : uint8_t {
    /// From the start up to the bound.
    Direct,
    /// From 0 to the distance between the two.
    Normalized,
    /// The same, but the distance can overflow if the first test fails.
    Guarded,
    /// The same, for a test with `!=` whose counter may wrap on its way.
    Modular,
  };

  bool isUnsigned() const { return stringifyEnum(predicate).starts_with("u"); }
  bool isInclusive() const {
    return predicate != mlir::arith::CmpIPredicate::ne &&
           stringifyEnum(predicate).ends_with("e");
  }

  mlir::BlockArgument counter;
  mlir::Value start, bound;
  mlir::arith::CmpIPredicate predicate;
  int64_t step = 0, offset = 0;
  /// The loop is a do-while loop.
  bool testsLast = false;
  bool mayStartPastBound = true;
  Form form = Direct;
};

/// The counter that ends `loop`, if a `for` loop can take its place in every
/// run that ends. The caller must check that the bound is loop-invariant.
std::optional<Induction> findInduction(mlir::scf::WhileOp loop);

/// Replaces `loop` if it counts, and else returns null. It may pass further
/// values to its body after those that are its results.
mlir::scf::ForOp makeForLoop(mlir::scf::WhileOp loop);

} // namespace takt::frontend

#endif // TAKT_LIB_FRONTEND_INDUCTION_H
