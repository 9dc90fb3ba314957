//===- Tensors.cpp - From tensors and linalg to loops over memrefs --------===//

#include "FrontEnd/FrontEnd.h"
#include "FrontEnd/Lowerings.h"

#include "mlir/Conversion/TensorToLinalg/TensorToLinalgPass.h"
#include "mlir/Dialect/Affine/IR/AffineOps.h"
#include "mlir/Dialect/Affine/IR/ValueBoundsOpInterfaceImpl.h"
#include "mlir/Dialect/Arith/IR/ValueBoundsOpInterfaceImpl.h"
#include "mlir/Dialect/Arith/Transforms/BufferizableOpInterfaceImpl.h"
#include "mlir/Dialect/Bufferization/IR/Bufferization.h"
#include "mlir/Dialect/Bufferization/Transforms/BufferUtils.h"
#include "mlir/Dialect/Bufferization/Transforms/FuncBufferizableOpInterfaceImpl.h"
#include "mlir/Dialect/Bufferization/Transforms/Passes.h"
#include "mlir/Dialect/ControlFlow/Transforms/BufferizableOpInterfaceImpl.h"
#include "mlir/Dialect/Index/IR/IndexDialect.h"
#include "mlir/Dialect/Linalg/Passes.h"
#include "mlir/Dialect/Linalg/Transforms/AllInterfaces.h"
#include "mlir/Dialect/Linalg/Transforms/Transforms.h"
#include "mlir/Dialect/Math/IR/Math.h"
#include "mlir/Dialect/MemRef/IR/ValueBoundsOpInterfaceImpl.h"
#include "mlir/Dialect/MemRef/Transforms/AllocationOpInterfaceImpl.h"
#include "mlir/Dialect/MemRef/Transforms/Passes.h"
#include "mlir/Dialect/SCF/IR/ValueBoundsOpInterfaceImpl.h"
#include "mlir/Dialect/SCF/Transforms/BufferizableOpInterfaceImpl.h"
#include "mlir/Dialect/Tensor/IR/TensorInferTypeOpInterfaceImpl.h"
#include "mlir/Dialect/Tensor/IR/ValueBoundsOpInterfaceImpl.h"
#include "mlir/Dialect/Tensor/Transforms/BufferizableOpInterfaceImpl.h"
#include "mlir/Dialect/Tensor/Transforms/SubsetInsertionOpInterfaceImpl.h"
#include "mlir/Dialect/UB/IR/UBOps.h"
#include "mlir/Dialect/Vector/Transforms/BufferizableOpInterfaceImpl.h"
#include "mlir/Dialect/Vector/Transforms/SubsetOpInterfaceImpl.h"
#include "mlir/Pass/PassManager.h"

using namespace mlir;
using namespace takt;
using namespace takt::frontend;

void takt::registerFrontEnd(DialectRegistry &registry) {
  registry
      .insert<affine::AffineDialect, arith::ArithDialect,
              bufferization::BufferizationDialect, index::IndexDialect,
              linalg::LinalgDialect, math::MathDialect, memref::MemRefDialect,
              scf::SCFDialect, tensor::TensorDialect, ub::UBDialect>();
  affine::registerValueBoundsOpInterfaceExternalModels(registry);
  arith::registerBufferizableOpInterfaceExternalModels(registry);
  arith::registerValueBoundsOpInterfaceExternalModels(registry);
  bufferization::func_ext::registerBufferizableOpInterfaceExternalModels(
      registry);
  cf::registerBufferizableOpInterfaceExternalModels(registry);
  linalg::registerAllDialectInterfaceImplementations(registry);
  memref::registerAllocationOpInterfaceExternalModels(registry);
  memref::registerValueBoundsOpInterfaceExternalModels(registry);
  scf::registerBufferizableOpInterfaceExternalModels(registry);
  scf::registerValueBoundsOpInterfaceExternalModels(registry);
  tensor::registerBufferizableOpInterfaceExternalModels(registry);
  tensor::registerInferTypeOpInterfaceExternalModels(registry);
  tensor::registerSubsetOpInterfaceExternalModels(registry);
  tensor::registerValueBoundsOpInterfaceExternalModels(registry);
  vector::registerBufferizableOpInterfaceExternalModels(registry);
  vector::registerSubsetOpInterfaceExternalModels(registry);
}

/// Replaces the operations that bufferization does not know. One that
/// upstream cannot take apart stays, and is reported later.
static void decompose(Operation *op) {
  IRRewriter rewriter(op);
  if (auto cast = dyn_cast<tensor::BitcastOp>(op);
      cast && !hasType(op, hasStorageType)) {
    rewriter.replaceOpWithNewOp<arith::BitcastOp>(op, cast.getType(),
                                                  cast.getSource());
  } else if (auto pack = dyn_cast<linalg::PackOp>(op)) {
    std::ignore = linalg::lowerPack(rewriter, pack);
  } else if (auto unpack = dyn_cast<linalg::UnPackOp>(op)) {
    std::ignore = linalg::lowerUnPack(rewriter, unpack);
  } else if (auto softmax = dyn_cast<linalg::SoftmaxOp>(op);
             softmax && softmax.hasPureTensorSemantics()) {
    FailureOr<SmallVector<Value>> results =
        softmax.decomposeOperation(rewriter);
    if (succeeded(results))
      rewriter.replaceOp(op, *results);
  }
}

/// Upstream takes the functions in the order of their addresses, so the names
/// of the globals would differ from run to run. It reuses those that exist.
static void makeGlobalsOfConstants(ModuleOp module, uint64_t alignment) {
  SymbolTableCollection symbols;
  module.walk([&](arith::ConstantOp constant) {
    if (isa<RankedTensorType>(constant.getType()) && !constant->use_empty())
      std::ignore = bufferization::getGlobalFor(constant, symbols, alignment);
  });
}

LogicalResult frontend::bufferize(ModuleOp module, Ops ops) {
  for (Operation *op : ops)
    decompose(op);
  bufferization::OneShotBufferizePassOptions options;
  options.allowReturnAllocsFromLoops = true;
  options.bufferizeFunctionBoundaries = true;
  options.functionBoundaryTypeConversion =
      bufferization::LayoutMapOption::IdentityLayoutMap;
  makeGlobalsOfConstants(module, options.bufferAlignment);
  PassManager manager(module->getName());
  manager.addPass(createConvertElementwiseToLinalgPass());
  manager.addPass(createConvertTensorToLinalgPass());
  manager.addPass(bufferization::createEmptyTensorToAllocTensorPass());
  manager.addPass(bufferization::createOneShotBufferizePass(options));
  // Upstream converts the signatures of one module at a time.
  WalkResult walk = module.walk(
      [&](ModuleOp nested) { return WalkResult(manager.run(nested)); });
  return failure(walk.wasInterrupted());
}

LogicalResult frontend::expandMemRefOps(ModuleOp module, Ops ops) {
  for (Operation *function : functionsOf(ops))
    if (failed(runPass(memref::createExpandReallocPass(), function)) ||
        failed(runPass(memref::createExpandOpsPass(), function)))
      return failure();
  return success();
}

LogicalResult frontend::dropAliasHints(ModuleOp module, Ops ops) {
  for (Operation *op : ops)
    IRRewriter(op).replaceOp(op, op->getOperands());
  return success();
}

LogicalResult frontend::lowerLinalg(ModuleOp module, Ops ops) {
  for (Operation *op : ops) {
    IRRewriter rewriter(op);
    if (auto copy = dyn_cast<memref::CopyOp>(op)) {
      op = linalg::makeMemRefCopyOp(rewriter, op->getLoc(), copy.getSource(),
                                    copy.getTarget());
      copy.erase();
      rewriter.setInsertionPoint(op);
    }
    auto structured = dyn_cast<linalg::LinalgOp>(op);
    if (!structured || !structured.hasPureBufferSemantics())
      continue;
    // A size that is known only at run time need not be an affine symbol.
    if (succeeded(structured.hasDynamicShape()
                      ? linalg::linalgOpToLoops(rewriter, structured)
                      : linalg::linalgOpToAffineLoops(rewriter, structured)))
      op->erase();
  }
  // Bodies load their outputs, even if they only overwrite them.
  eraseDeadOps(module);
  return success();
}
