//===- Uncertainty.h - Undefined values and rounding errors -----*- C++ -*-===//
//
// A program does not define the values that come from new memory or `undef`,
// nor the last bits of those that come from `fastmath<reassoc>`. A rewritten
// program may differ from its original there, and nowhere else. The first are
// found by taint tracking, and the second by a running error analysis.
//
//===----------------------------------------------------------------------===//

#ifndef TAKT_LIB_SIM_UNCERTAINTY_H
#define TAKT_LIB_SIM_UNCERTAINTY_H

#include "Evaluate/Evaluate.h"

namespace takt::sim {

struct Datum;

struct Uncertainty {
  /// From best to worst. A result has the worst kind among its operands.
  enum Kind : uint8_t { Exact, Rounded, Undefined };
  Kind kind = Exact;
  /// For a rounded value: a bound on its distance from what it would be if the
  /// `reassoc` operations did not round. No order of a sum changes that ideal.
  /// For an integer it is zero, or infinite if rounding could change it.
  double error = 0;

  bool couldBeAnything() const;
};

/// Propagates uncertainty from the operands of a scalar operation to a result.
class UncertaintyRule {
public:
  UncertaintyRule(mlir::Operation *op, Evaluator evaluator, Numbers numbers);
  Uncertainty apply(llvm::ArrayRef<Datum> inputs, const llvm::APInt &result,
                    unsigned resultNumber) const;

private:
  double shiftFrom(llvm::ArrayRef<Datum> inputs, unsigned operand,
                   const llvm::APInt &result, unsigned resultNumber) const;

  mlir::Operation *op;
  Evaluator evaluator;
  Numbers numbers;
  bool reassociates, isSum, isSelect;
};

/// Holds scalars of a rewritten program against those of its original, and
/// counts those that did not have to be equal.
struct Tolerance {
  bool accepts(const Datum &rewritten, const Datum &original, mlir::Type type);
  /// The end of an error about two scalars that it does not accept.
  std::string explain(const Datum &rewritten, const Datum &original,
                      mlir::Type type) const;
  void print(llvm::raw_ostream &os) const;

  Numbers numbers = Numbers::IEEE;
  /// The first branch, loop or access of the original that was steered by a
  /// value that could be anything. From there on, an exact value may be as open
  /// as an undefined one.
  mlir::Operation *openDecision = nullptr;
  int64_t numUndefined = 0, numRounded = 0, numUnbounded = 0;
  double largest = 0;
};

} // namespace takt::sim

#endif // TAKT_LIB_SIM_UNCERTAINTY_H
