//===- AstExpressions.h - isl's expressions as affine ones ------*- C++ -*-===//

#ifndef TAKT_LIB_OPTIMIZE_POLYHEDRAL_ASTEXPRESSIONS_H
#define TAKT_LIB_OPTIMIZE_POLYHEDRAL_ASTEXPRESSIONS_H

#include "Dependence/Polyhedra.h"

#include "mlir/IR/IntegerSet.h"
#include "llvm/ADT/StringMap.h"

#include <isl/ast.h>

namespace takt {

using IslExpression =
    IslHandle<isl_ast_expr, isl_ast_expr_copy, isl_ast_expr_free>;

llvm::SmallVector<IslExpression> argumentsOf(const IslExpression &operation);
std::string nameOf(const IslExpression &identifier);

/// Each value gets a dimension of its own until `mapOf` sorts them out. All
/// conversions give null, or false, for what is not affine.
class AstExpressions {
public:
  AstExpressions(const Polyhedra &polyhedra, mlir::MLIRContext *context)
      : polyhedra(polyhedra), context(context) {}

  void define(llvm::StringRef counter, mlir::AffineExpr value) {
    counters[counter] = value;
  }

  mlir::AffineExpr convert(mlir::Value value);
  mlir::AffineExpr convert(const IslExpression &expression);
  bool appendLowerBounds(const IslExpression &first,
                         llvm::SmallVectorImpl<mlir::AffineExpr> &bounds);
  /// From the condition under which a loop goes on.
  bool appendUpperBounds(const IslExpression &condition,
                         llvm::SmallVectorImpl<mlir::AffineExpr> &bounds);
  mlir::IntegerSet conditionOf(const IslExpression &condition,
                               llvm::SmallVectorImpl<mlir::Value> &operands);

  mlir::AffineMap mapOf(llvm::ArrayRef<mlir::AffineExpr> results,
                        llvm::SmallVectorImpl<mlir::Value> &operands) const;

private:
  bool appendTerms(const IslExpression &expression,
                   isl_ast_expr_op_type extreme,
                   llvm::SmallVectorImpl<mlir::AffineExpr> &terms);
  bool appendConstraints(const IslExpression &condition,
                         llvm::SmallVectorImpl<mlir::AffineExpr> &constraints,
                         llvm::SmallVectorImpl<bool> &areEqualities);

  const Polyhedra &polyhedra;
  mlir::MLIRContext *context;
  llvm::SetVector<mlir::Value> values;
  llvm::StringMap<mlir::AffineExpr> counters;
};

} // namespace takt

#endif // TAKT_LIB_OPTIMIZE_POLYHEDRAL_ASTEXPRESSIONS_H
