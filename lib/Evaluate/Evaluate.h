//===- Evaluate.h - The values that scalar operations compute ---*- C++ -*-===//
//
// Every scalar is held as its bits, floats too; an index has 64. MLIR's folders
// cannot do this job: they give no result for NaNs and other edge values, and
// keep each result in the context for good.
//
//===----------------------------------------------------------------------===//

#ifndef TAKT_LIB_EVALUATE_EVALUATE_H
#define TAKT_LIB_EVALUATE_EVALUATE_H

#include "Evaluate/Numbers.h"

#include "mlir/IR/AffineExpr.h"
#include "mlir/IR/Operation.h"

namespace takt {

/// Zero for a type that is no scalar.
unsigned bitWidthOf(mlir::Type type);

/// The name and a property of `op`, or of what it means if it is lowered.
llvm::StringRef meaningName(mlir::Operation *op);
mlir::Attribute meaningDetail(mlir::Operation *op, llvm::StringRef name);

/// Appends the results, or returns false where they are undefined behaviour.
using Evaluator = std::function<bool(llvm::ArrayRef<llvm::APInt>,
                                     llvm::SmallVectorImpl<llvm::APInt> &)>;

/// For scalar `arith`, `math` and affine index operations, lowered or not.
/// Empty for any other, and for one that we cannot compute in its type.
Evaluator makeEvaluator(mlir::Operation *op, Numbers numbers = Numbers::IEEE);

/// Whether an operand or a result of `op` is a logarithmic number.
bool isLogarithmic(mlir::Operation *op, Numbers numbers);

/// Nothing after a division by a number that is not positive.
std::optional<llvm::SmallVector<int64_t>>
evaluateAffine(llvm::ArrayRef<mlir::AffineExpr> exprs, unsigned numDims,
               llvm::ArrayRef<int64_t> operands);

/// The number of the region that a branch runs with these operands.
std::optional<unsigned> evaluateBranch(mlir::Operation *branch,
                                       llvm::ArrayRef<int64_t> operands);

namespace detail {
Evaluator makeIntegerEvaluator(mlir::Operation *op);
Evaluator makeFloatEvaluator(mlir::Operation *op);
Evaluator makeLogarithmicEvaluator(mlir::Operation *op);

/// False for a NaN, an infinity, a zero or a sign that `format` lacks.
bool hasValuesLike(const llvm::fltSemantics &format,
                   const llvm::APFloat &value);

/// An evaluator with one result. `compute` returns nothing where it is
/// undefined.
template <typename Compute>
Evaluator singleResult(Compute compute) {
  return [=](llvm::ArrayRef<llvm::APInt> inputs,
             llvm::SmallVectorImpl<llvm::APInt> &outputs) {
    std::optional<llvm::APInt> result = compute(inputs);
    if (result)
      outputs.push_back(std::move(*result));
    return result.has_value();
  };
}
} // namespace detail

} // namespace takt

#endif // TAKT_LIB_EVALUATE_EVALUATE_H
