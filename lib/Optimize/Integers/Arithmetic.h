//===- Arithmetic.h - Formulas for products and quotients -------*- C++ -*-===//

#ifndef TAKT_LIB_OPTIMIZE_INTEGERS_ARITHMETIC_H
#define TAKT_LIB_OPTIMIZE_INTEGERS_ARITHMETIC_H

#include "Optimize/Integers/Formula.h"

#include "llvm/IR/ConstantRange.h"

namespace takt {

/// Holds all values that an integer can have.
llvm::ConstantRange possibleValuesOf(mlir::Value value);

/// `x * factor` as sums and differences. Null if that takes more shifts.
mlir::Value sumOfShifts(Formula &formula, mlir::Value x,
                        const llvm::APInt &factor, unsigned mostShifts);

/// How to get the upper half of a product of two words.
struct Multiplier {
  enum Kind : uint8_t { DoubleWidth, Extended, FourHalves } kind = DoubleWidth;
  unsigned wordBits = 0;
};

/// Whether `op` is a quotient or a remainder of integers.
bool isDivision(IssueOp op);
/// What the division `op` computes. Null if `multiplier` is too narrow, or if
/// `divisor` may trap. A power of two needs no multiplier.
mlir::Value divideByConstant(Formula &formula, IssueOp op,
                             const llvm::APInt &divisor, Multiplier multiplier);

} // namespace takt

#endif // TAKT_LIB_OPTIMIZE_INTEGERS_ARITHMETIC_H
