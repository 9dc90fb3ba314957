//===- Tosa.cpp - From TOSA to linalg -------------------------------------===//

#include "FrontEnd/Lowerings.h"

#include "mlir/Conversion/TosaToArith/TosaToArith.h"
#include "mlir/Conversion/TosaToLinalg/TosaToLinalg.h"
#include "mlir/Conversion/TosaToSCF/TosaToSCF.h"
#include "mlir/Conversion/TosaToTensor/TosaToTensor.h"
#include "mlir/Dialect/Func/IR/FuncOps.h"
#include "mlir/Dialect/Tensor/IR/Tensor.h"
#include "mlir/Dialect/Tosa/IR/TosaOps.h"
#include "mlir/Dialect/Tosa/Transforms/Passes.h"
#include "mlir/Pass/PassManager.h"

using namespace mlir;
using namespace takt;
using namespace takt::frontend;

/// Upstream lowers a transposed convolution only by way of a plain one. Its
/// other optional decomposition is not needed: linalg has depthwise ones.
static void decomposeTransposedConvolutions(Operation *function) {
  SmallVector<Operation *> ops;
  function->walk([&](tosa::TransposeConv2DOp op) { ops.push_back(op); });
  RewritePatternSet patterns(function->getContext());
  tosa::populateTosaDecomposeTransposeConv(function->getContext(), patterns);
  rewriteOnly(ops, std::move(patterns));
}

/// Operations such as `tosa.identity` vanish. These casts do nothing, but show
/// the later steps that the function is yet to be bufferized.
static void castResults(func::ReturnOp op) {
  OpBuilder builder(op);
  for (OpOperand &result : op->getOpOperands())
    if (Value value = result.get(); isa<TensorType>(value.getType()))
      result.set(
          tensor::CastOp::create(builder, op.getLoc(), value.getType(), value));
}

LogicalResult frontend::inferTosaShapes(ModuleOp module, Ops ops) {
  for (Operation *function : functionsOf(ops))
    if (failed(runPass(tosa::createTosaInferShapesPass(), function)))
      return failure();
  return success();
}

LogicalResult frontend::lowerTosa(ModuleOp module, Ops ops) {
  for (Operation *op : ops)
    if (hasType(op, llvm::IsaPred<UnrankedTensorType>))
      return refuse(op, "the rank of a tensor is not known");
  PassManager manager(module.getContext(), func::FuncOp::getOperationName());
  manager.addPass(createTosaToSCFPass());
  manager.addPass(tosa::createTosaToLinalgNamed());
  manager.addPass(tosa::createTosaToLinalg());
  manager.addPass(createTosaToArithPass({.includeApplyRescale = true}));
  manager.addPass(createTosaToTensorPass());
  for (Operation *function : functionsOf(ops)) {
    decomposeTransposedConvolutions(function);
    if (failed(manager.run(function)))
      return failure();
    function->walk(castResults);
    // The shapes that the operations took.
    eraseDeadOps(function);
  }
  return success();
}
