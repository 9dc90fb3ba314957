//===- VerifyPass.cpp - Checks a schedule against the IR and the target ---===//

#include "Passes/KeptGraphs.h"
#include "Scheduling/LoweredModule.h"
#include "Scheduling/Verify/VerifySchedule.h"
#include "takt/Transforms/Passes.h"

namespace takt {
#define GEN_PASS_DEF_TAKTVERIFY
#include "takt/Transforms/Passes.h.inc"
} // namespace takt

using namespace mlir;
using namespace takt;

namespace {
struct VerifyPass : takt::impl::TaktVerifyBase<VerifyPass> {
  void runOnOperation() override {
    markAllAnalysesPreserved();
    FailureOr<LoweredModule> lowered = LoweredModule::analyze(getOperation());
    KeptGraphs kept = std::move(getAnalysis<KeptGraphs>());
    if (failed(lowered) ||
        failed(verifySchedule(&getContext(), *lowered, kept.byBlock)))
      signalPassFailure();
  }
};
} // namespace
