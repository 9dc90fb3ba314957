//===- BitForms.h - Integers as affine functions over GF(2) -----*- C++ -*-===//

#ifndef TAKT_LIB_OPTIMIZE_INTEGERS_BITFORMS_H
#define TAKT_LIB_OPTIMIZE_INTEGERS_BITFORMS_H

#include "mlir/IR/Operation.h"
#include "llvm/ADT/DenseMap.h"

#include <vector>

namespace takt {

/// The exclusive or of some bits, in rising order. Bit `b` of source `s` is
/// `s * widestForm + b`.
using BitSum = llvm::SmallVector<unsigned, 2>;
inline constexpr unsigned widestForm = 64;
/// The bit that is always set.
inline constexpr unsigned setBit = ~0U;

struct BitForm {
  /// From the least significant on.
  std::vector<BitSum> bits;
  /// The gates in a row by which the program computes it.
  unsigned gates = 0;
};

class BitForms {
public:
  explicit BitForms(mlir::Operation *root);

  /// The results that have a form, in the order of the program.
  llvm::SmallVector<mlir::Value> results;
  /// The values that have none, and that the forms are made of.
  llvm::SmallVector<mlir::Value> sources;
  llvm::DenseMap<mlir::Value, BitForm> forms;

private:
  BitForm formOf(mlir::Value value);
  std::optional<BitForm> ofIssue(mlir::Operation *op);
  std::optional<BitForm> ofBranch(mlir::OpResult result);

  llvm::DenseMap<mlir::Value, unsigned> numbers;
};

} // namespace takt

#endif // TAKT_LIB_OPTIMIZE_INTEGERS_BITFORMS_H
