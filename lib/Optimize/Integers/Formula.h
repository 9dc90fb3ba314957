//===- Formula.h - Integer operations that may replace a value --*- C++ -*-===//

#ifndef TAKT_LIB_OPTIMIZE_INTEGERS_FORMULA_H
#define TAKT_LIB_OPTIMIZE_INTEGERS_FORMULA_H

#include "Optimize/Legality.h"
#include "Target/Target.h"

#include "mlir/Dialect/Arith/IR/Arith.h"

namespace takt {

/// About how long `op` takes from its operands to its result, in cycles.
double transitTimeOf(mlir::Operation *op, const Target &target);
/// That, and the cycles for which it keeps others from a scarce unit.
double priceOf(mlir::Operation *op, const Target &target);

/// The operations in `root` that make one integer, and that the user has left
/// to us. They are in the order of the program.
llvm::SmallVector<IssueOp> integerOpsIn(mlir::Operation *root);
std::optional<llvm::APInt> integerConstantOf(mlir::Value value);

/// Operations on the units of a target, which lie outside of the program until
/// they are installed.
class Formula {
public:
  Formula(mlir::Location location, const Target &target);

  mlir::Value constant(mlir::Type type, const llvm::APInt &value);
  mlir::Value constant(mlir::Type type, int64_t value);
  /// `name` is an operation of `arith`, without that prefix.
  mlir::Value apply(llvm::StringRef name, mlir::Value lhs, mlir::Value rhs);
  mlir::Value shift(llvm::StringRef name, mlir::Value value, unsigned amount);
  mlir::Value mask(mlir::Value value, const llvm::APInt &kept);
  mlir::Value negate(mlir::Value value);
  mlir::Value select(mlir::Value condition, mlir::Value lhs, mlir::Value rhs);
  mlir::Value compare(mlir::arith::CmpIPredicate predicate, mlir::Value lhs,
                      mlir::Value rhs);
  /// The upper half of the unsigned product.
  mlir::Value upperProduct(mlir::Value lhs, mlir::Value rhs);
  /// Extends or truncates.
  mlir::Value resize(mlir::Value value, mlir::Type type, bool isSigned = false);
  /// A balanced tree. There must be a value.
  mlir::Value reduce(llvm::StringRef name, llvm::ArrayRef<mlir::Value> values);

  /// Whether each operation has a unit that is neither the processor, nor too
  /// slow for the clock, nor loaded into a region.
  bool fitsTarget() const { return fits; }
  /// The time until `result`, and the use of scarce units, as in `priceOf`.
  double price(mlir::Value result) const {
    return ready.lookup(result) + occupied;
  }
  Time latency() const { return sumOfLatencies; }

  /// Lets `result` stand for `old`, whose operation stays.
  void install(mlir::Value result, mlir::Value old);

private:
  mlir::Operation *create(llvm::StringRef name, mlir::ValueRange operands,
                          mlir::TypeRange types,
                          mlir::DictionaryAttr details = {});

  mlir::Location location;
  const Target &target;
  mlir::Block block;
  mlir::OpBuilder builder;
  llvm::DenseMap<mlir::Value, double> ready;
  double occupied = 0;
  Time sumOfLatencies = 0;
  bool fits = true;
};

} // namespace takt

#endif // TAKT_LIB_OPTIMIZE_INTEGERS_FORMULA_H
