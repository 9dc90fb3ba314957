//===- OptimizePass.cpp - Rearranges loops for the target -----------------===//

#include "Dialect/Attributes.h"
#include "Dialect/Reassociation.h"
#include "FrontEnd/FrontEnd.h"
#include "Optimize/Optimizer.h"
#include "Optimize/RewriteTable.h"
#include "Passes/Lift.h"
#include "Passes/SolveOptions.h"
#include "takt/Transforms/Passes.h"

#include "mlir/Dialect/Affine/IR/AffineOps.h"
#include "mlir/Dialect/MemRef/IR/MemRef.h"
#include "mlir/Dialect/SCF/IR/SCF.h"
#include "mlir/Pass/PassManager.h"

namespace takt {
#define GEN_PASS_DEF_TAKTOPTIMIZE
#define GEN_PASS_DEF_TAKTREWRITE
#include "takt/Transforms/Passes.h.inc"
} // namespace takt

using namespace mlir;
using namespace takt;

namespace {
/// A pass that works on lowered IR, but takes and leaves upstream operations.
template <typename Generated>
struct LoweringPass : Generated {
  using Generated::Generated;

  void getDependentDialects(DialectRegistry &registry) const override {
    Generated::getDependentDialects(registry);
    registerFrontEnd(registry);
  }

  void runLowered(const std::string &clockPeriod,
                  function_ref<LogicalResult(ModuleOp)> rewrite) {
    ModuleOp module = this->getOperation();
    if (failed(lower(clockPeriod)) || failed(rewrite(module)) ||
        failed(liftIssues(module)))
      return this->signalPassFailure();
    eraseSchedule(module);
  }

  LogicalResult lower(const std::string &clockPeriod) {
    // The lowering that follows this pass gives the same warnings.
    ScopedDiagnosticHandler quiet(&this->getContext(),
                                  [](Diagnostic &diagnostic) {
                                    return success(diagnostic.getSeverity() ==
                                                   DiagnosticSeverity::Warning);
                                  });
    OpPassManager frontEnd(ModuleOp::getOperationName()), lowering = frontEnd;
    // This puts the target into the module.
    frontEnd.addPass(createTaktFrontEnd({.target = this->target}));
    if (failed(this->runPipeline(frontEnd, this->getOperation())))
      return failure();
    prepare();
    lowering.addPass(
        createTaktLowerToUnits({.target = "", .clockPeriod = clockPeriod}));
    return this->runPipeline(lowering, this->getOperation());
  }

  /// Runs between the front end and the lowering.
  virtual void prepare() {}
};

struct OptimizePass : LoweringPass<takt::impl::TaktOptimizeBase<OptimizePass>> {
  using LoweringPass::LoweringPass;

  void prepare() override {
    countWhileLoops(getOperation(), [&](Location location) {
      if (explain)
        emitRemark(location) << "made a 'for' loop of this 'while' loop, "
                                "which counts";
    });
    if (reassociate)
      markSumsReassociable(getOperation());
  }

  void runOnOperation() override {
    llvm::Expected<SolveOptions> solving =
        parseSolveOptions(solver, methods, effort, timeLimit, warmStart);
    if (!solving) {
      emitError(getOperation().getLoc()) << toString(solving.takeError());
      return signalPassFailure();
    }
    runLowered(clockPeriod, [&](ModuleOp module) {
      return optimize(module,
                      {*solving, pipeline, explain, partitionArguments});
    });
  }
};

struct RewritePass : LoweringPass<takt::impl::TaktRewriteBase<RewritePass>> {
  using LoweringPass::LoweringPass;

  void runOnOperation() override {
    if (factor == 0) {
      emitError(getOperation().getLoc()) << "factor must be at least 1";
      return signalPassFailure();
    }
    runLowered("", [&](ModuleOp module) {
      return applyRewrite(module, {name, factor});
    });
  }
};
} // namespace
