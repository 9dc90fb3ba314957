//===- CallGraph.h - Functions in the order of their calls ------*- C++ -*-===//

#ifndef TAKT_LIB_DEPENDENCE_CALLGRAPH_H
#define TAKT_LIB_DEPENDENCE_CALLGRAPH_H

#include "mlir/Dialect/Func/IR/FuncOps.h"
#include "mlir/IR/BuiltinOps.h"

namespace takt {

class CallGraph {
public:
  /// Reports an error at a recursive call.
  static mlir::FailureOr<CallGraph> build(mlir::ModuleOp module);

  /// Null for a call to a declaration, and for any other operation.
  mlir::func::FuncOp calleeOf(mlir::Operation *op) const {
    return callees.lookup(op);
  }

  /// The definitions, in the order of the module.
  std::vector<mlir::func::FuncOp> functions;
  /// The same in waves, each of which calls only functions of earlier ones.
  std::vector<std::vector<mlir::func::FuncOp>> waves;

private:
  llvm::DenseMap<mlir::Operation *, mlir::func::FuncOp> callees;
};

} // namespace takt

#endif // TAKT_LIB_DEPENDENCE_CALLGRAPH_H
