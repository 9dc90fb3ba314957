//===- Operators.h - The logic of scalar operations -------------*- C++ -*-===//

#ifndef TAKT_LIB_RTL_OPERATORS_H
#define TAKT_LIB_RTL_OPERATORS_H

#include "RTL/Expr.h"

#include "mlir/IR/Operation.h"

namespace takt::rtl {

/// A net for each result, of exactly its width. Empty if there is none.
using Results = llvm::SmallVector<Net, 2>;
using Operands = llvm::ArrayRef<Net>;

/// Integer operations and those on a float's sign have synthesisable logic.
bool hasLogic(mlir::Operation *op);
Results logicOf(mlir::Operation *op, Operands operands);

/// The float model gives the bits that the simulator gives.
bool hasFloatModel(mlir::Operation *op);
/// Calls of that model.
Results floatModelOf(mlir::Operation *op, Operands operands, Module &module);
/// The DPI imports that those need within their module, as indented lines.
llvm::StringRef floatModelImports();
/// The C++ file that defines them.
inline constexpr llvm::StringLiteral floatModelFile = "takt_float_model.cpp";
llvm::StringRef floatModelSource();

} // namespace takt::rtl

#endif // TAKT_LIB_RTL_OPERATORS_H
