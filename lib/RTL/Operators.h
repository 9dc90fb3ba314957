//===- Operators.h - The logic of scalar operations -------------*- C++ -*-===//

#ifndef TAKT_LIB_RTL_OPERATORS_H
#define TAKT_LIB_RTL_OPERATORS_H

#include "Operators/Datapath.h"
#include "RTL/Expr.h"
#include "Target/Target.h"

#include "mlir/IR/Operation.h"

namespace takt::rtl {

/// A net for each result, of exactly its width. Empty if there is none.
using Results = llvm::SmallVector<Net, 2>;
using Operands = llvm::ArrayRef<Net>;

/// Builds the results of an operation.
using Logic = std::function<Results(Operands, operators::Datapath &)>;

/// Empty if `op` has no synthesisable logic on this target.
Logic logicOf(mlir::Operation *op, const Target &target);

/// For the operations on logarithmic numbers that `Target::ofLowered` accepts.
Logic logarithmicLogicOf(mlir::Operation *op);

/// For integer operations, and those on a float's sign.
Logic integerLogicOf(mlir::Operation *op);

/// For the operations that IEEE 754 defines, in f16, bf16, f32 and f64.
Logic floatLogicOf(mlir::Operation *op);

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
