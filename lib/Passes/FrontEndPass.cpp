//===- FrontEndPass.cpp - Runs the front end for a target -----------------===//

#include "FrontEnd/FrontEnd.h"
#include "Passes/InstallTarget.h"
#include "Target/Target.h"
#include "takt/Transforms/Passes.h"

namespace takt {
#define GEN_PASS_DEF_TAKTAPPROXIMATEMATH
#define GEN_PASS_DEF_TAKTFRONTEND
#include "takt/Transforms/Passes.h.inc"
} // namespace takt

using namespace mlir;
using namespace takt;

namespace {
struct FrontEndPass : takt::impl::TaktFrontEndBase<FrontEndPass> {
  using Base::Base;

  void getDependentDialects(DialectRegistry &registry) const override {
    Base::getDependentDialects(registry);
    registerFrontEnd(registry);
  }
  void runOnOperation() override;
};

struct ApproximateMathPass
    : takt::impl::TaktApproximateMathBase<ApproximateMathPass> {
  void runOnOperation() override {
    getOperation()->setDiscardableAttr(attr::approximateMath,
                                       UnitAttr::get(&getContext()));
  }
};
} // namespace

void FrontEndPass::runOnOperation() {
  FailureOr<TargetOp> targetOp = installTarget(getOperation(), target);
  if (failed(targetOp))
    return signalPassFailure();
  Target device(*targetOp);
  if (failed(lowerFrontEnd(getOperation(), &device)))
    signalPassFailure();
}
