//===- Lowerings.h - The steps of the front end -----------------*- C++ -*-===//

#ifndef TAKT_LIB_FRONTEND_LOWERINGS_H
#define TAKT_LIB_FRONTEND_LOWERINGS_H

#include "mlir/Dialect/Arith/IR/Arith.h"
#include "mlir/IR/BuiltinOps.h"

namespace mlir {
class Pass;
class RewritePatternSet;
} // namespace mlir

namespace takt::frontend {

/// Each step gets the operations that it applies to, the inner ones first.
using Ops = llvm::ArrayRef<mlir::Operation *>;

/// Gives TOSA's results the static shapes that follow from their operands.
mlir::LogicalResult inferTosaShapes(mlir::ModuleOp module, Ops ops);
/// Makes every quantized, signed and unsigned type of the module signless.
mlir::LogicalResult lowerStorageTypes(mlir::ModuleOp module, Ops ops);
/// For `ml_program` and TOSA's variables. Drops the globals that are not used.
mlir::LogicalResult lowerGlobals(mlir::ModuleOp module, Ops ops);
mlir::LogicalResult lowerTosa(mlir::ModuleOp module, Ops ops);
/// Lifts `cf` to `scf`, and makes `for` loops of those that count.
mlir::LogicalResult liftBranches(mlir::ModuleOp module, Ops ops);
mlir::LogicalResult bufferize(mlir::ModuleOp module, Ops ops);
/// For `memref.realloc` and `memref.reshape`.
mlir::LogicalResult expandMemRefOps(mlir::ModuleOp module, Ops ops);
/// For `memref.distinct_objects`. Alias analysis takes different arguments and
/// allocations for distinct anyway.
mlir::LogicalResult dropAliasHints(mlir::ModuleOp module, Ops ops);
/// For linalg on memrefs, and `memref.copy`.
mlir::LogicalResult lowerLinalg(mlir::ModuleOp module, Ops ops);
mlir::LogicalResult serializeLoops(mlir::ModuleOp module, Ops ops);
mlir::LogicalResult lowerIndexOps(mlir::ModuleOp module, Ops ops);
/// Splits every vector and complex number of the module into scalars.
mlir::LogicalResult scalarize(mlir::ModuleOp module, Ops ops);

/// Makes `for` loops of the `while` loops in `root` that count.
void makeForLoops(mlir::Operation *root);
/// Turns the least 64-bit integer in affine maps and sets into an operand.
void extractLeastConstants(mlir::ModuleOp module);

/// Reports why `op` cannot be lowered, and fails.
mlir::LogicalResult refuse(mlir::Operation *op, const llvm::Twine &reason);
/// Whether the type of an operand or a result matches.
bool hasType(mlir::Operation *op, llvm::function_ref<bool(mlir::Type)> matches);
/// Whether `type` or its element is a quantized, signed or unsigned integer.
bool hasStorageType(mlir::Type type);
bool isQuantized(mlir::Type type);
/// The value that a reduction of that kind starts from.
mlir::Value buildIdentity(mlir::ImplicitLocOpBuilder &builder,
                          mlir::arith::AtomicRMWKind kind, mlir::Type type);
/// The functions that hold the operations, each once.
llvm::SmallVector<mlir::Operation *> functionsOf(Ops ops);
mlir::LogicalResult runPass(std::unique_ptr<mlir::Pass> pass,
                            mlir::Operation *root);
/// Rewrites `ops` and what is made of them, and nothing else.
void rewriteOnly(Ops ops, mlir::RewritePatternSet &&patterns);
/// Clones all but the terminator, and returns what that yields.
llvm::SmallVector<mlir::Value> cloneBody(mlir::OpBuilder &builder,
                                         mlir::Block &body,
                                         mlir::ValueRange arguments);
/// Spares the operations that have `takt.` attributes to get back.
void eraseDeadOps(mlir::Operation *root);

/// Upstream's rewrites drop attributes, but keep locations. So this takes the
/// `takt.` attributes off their operations and marks the locations instead.
class KeptAttributes {
public:
  explicit KeptAttributes(mlir::ModuleOp module);

  static bool isMarked(mlir::Operation *op);
  /// Hands the attributes to the operations that now have the marks.
  mlir::LogicalResult restore();

private:
  struct Owner {
    mlir::Location location;
    mlir::OperationName name;
    llvm::SmallVector<mlir::NamedAttribute> attributes;
  };

  mlir::ModuleOp module;
  std::vector<Owner> owners;
};

} // namespace takt::frontend

#endif // TAKT_LIB_FRONTEND_LOWERINGS_H
