//===- OptimizePass.cpp - Rearranges loops for the target -----------------===//

#include "Dialect/Attributes.h"
#include "FrontEnd/FrontEnd.h"
#include "Optimize/Optimizer.h"
#include "Passes/Lift.h"
#include "Passes/SolveOptions.h"
#include "takt/Transforms/Passes.h"

#include "mlir/Dialect/Affine/IR/AffineOps.h"
#include "mlir/Dialect/MemRef/IR/MemRef.h"
#include "mlir/Dialect/SCF/IR/SCF.h"
#include "mlir/Pass/PassManager.h"

namespace takt {
#define GEN_PASS_DEF_TAKTOPTIMIZE
#include "takt/Transforms/Passes.h.inc"
} // namespace takt

using namespace mlir;
using namespace takt;

namespace {
struct OptimizePass : takt::impl::TaktOptimizeBase<OptimizePass> {
  using Base::Base;

  void getDependentDialects(DialectRegistry &registry) const override {
    Base::getDependentDialects(registry);
    registerFrontEnd(registry);
  }
  void runOnOperation() override {
    if (failed(run()))
      signalPassFailure();
  }
  LogicalResult lower();
  LogicalResult run();
};
} // namespace

LogicalResult OptimizePass::lower() {
  // The lowering that follows this pass gives the same warnings.
  ScopedDiagnosticHandler quiet(&getContext(), [](Diagnostic &diagnostic) {
    return success(diagnostic.getSeverity() == DiagnosticSeverity::Warning);
  });
  OpPassManager lowering(ModuleOp::getOperationName());
  // The first pass puts the target into the module.
  lowering.addPass(createTaktFrontEnd({.target = target}));
  lowering.addPass(
      createTaktLowerToUnits({.target = "", .clockPeriod = clockPeriod}));
  return runPipeline(lowering, getOperation());
}

LogicalResult OptimizePass::run() {
  ModuleOp module = getOperation();
  llvm::Expected<SolveOptions> solving =
      parseSolveOptions(solver, methods, effort, timeLimit, warmStart);
  if (!solving)
    return emitError(module.getLoc()) << toString(solving.takeError());
  if (failed(lower()) ||
      failed(optimize(module, {*solving, pipeline, explain})) ||
      failed(liftIssues(module)))
    return failure();
  eraseSchedule(module);
  return success();
}
