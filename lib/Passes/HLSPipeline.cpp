//===- HLSPipeline.cpp - The takt-hls pipeline ----------------------------===//

#include "takt/Transforms/Passes.h"

#include "mlir/IR/BuiltinOps.h"
#include "mlir/Pass/PassManager.h"

using namespace mlir;
using namespace takt;

namespace {
#define GEN_PASS_REGISTRATION
#include "takt/Transforms/Passes.h.inc"

/// The options of the passes in it, which describe them.
struct HLSOptions : PassPipelineOptions<HLSOptions> {
  Option<bool> optimize{*this, "optimize"};
  Option<bool> partitionArguments{*this, "partition-arguments"};
  Option<bool> reassociate{*this, "reassociate"};
  Option<bool> approximateMath{*this, "approximate-math"};
  Option<std::string> target{*this, "target"};
  Option<std::string> clockPeriod{*this, "clock-period"};
  Option<std::string> solver{*this, "solver", llvm::cl::init("auto")};
  ListOption<std::string> methods{*this, "methods"};
  Option<std::string> effort{*this, "effort"};
  Option<std::string> timeLimit{*this, "time-limit"};
  Option<bool> pipeline{*this, "pipeline", llvm::cl::init(true)};
  Option<std::string> dumpProblems{*this, "dump-problems"};
  Option<std::string> dumpGraphs{*this, "dump-graphs"};
  Option<std::string> report{*this, "report"};
  Option<bool> explain{*this, "explain"};
  Option<bool> warmStart{*this, "warm-start", llvm::cl::init(true)};
  Option<bool> summary{*this, "summary"};
  Option<bool> saveRegisters{*this, "save-registers", llvm::cl::init(true)};
};

/// Only a pass can report, since a pipeline is built before there is a module.
struct WarnOfIdleOptions
    : PassWrapper<WarnOfIdleOptions, OperationPass<ModuleOp>> {
  MLIR_DEFINE_EXPLICIT_INTERNAL_INLINE_TYPE_ID(WarnOfIdleOptions)

  void runOnOperation() override {
    emitWarning(getOperation().getLoc())
        << "partition-arguments and reassociate have no effect without "
           "optimize=true";
  }
};
} // namespace

void takt::buildHLSPipeline(OpPassManager &pipeline,
                            const TaktLowerToUnitsOptions &lowering,
                            const TaktScheduleOptions &scheduling) {
  pipeline.addPass(createTaktLowerToUnits(lowering));
  pipeline.addPass(createTaktSchedule(scheduling));
  pipeline.addPass(createTaktVerify());
}

void takt::registerPasses() {
  registerTaktPasses();
  PassPipelineRegistration<HLSOptions>(
      "takt-hls", "Lower to units, schedule and verify, with their options",
      [](OpPassManager &pipeline, const HLSOptions &options) {
        TaktLowerToUnitsOptions lowering = {options.target,
                                            options.clockPeriod};
        if (options.approximateMath)
          pipeline.addPass(createTaktApproximateMath());
        if (options.optimize) {
          pipeline.addPass(createTaktOptimize(
              {.target = options.target,
               .clockPeriod = options.clockPeriod,
               .solver = options.solver,
               .methods = llvm::to_vector(options.methods),
               .effort = options.effort,
               .timeLimit = options.timeLimit,
               .pipeline = options.pipeline,
               .explain = options.explain,
               .warmStart = options.warmStart,
               .partitionArguments = options.partitionArguments,
               .reassociate = options.reassociate}));
          // The target is in the module now.
          lowering = {};
        } else if (options.partitionArguments || options.reassociate) {
          pipeline.addPass(std::make_unique<WarnOfIdleOptions>());
        }
        buildHLSPipeline(pipeline, lowering,
                         {.solver = options.solver,
                          .methods = llvm::to_vector(options.methods),
                          .effort = options.effort,
                          .timeLimit = options.timeLimit,
                          .pipeline = options.pipeline,
                          .dumpProblems = options.dumpProblems,
                          .dumpGraphs = options.dumpGraphs,
                          .report = options.report,
                          .explain = options.explain,
                          .warmStart = options.warmStart,
                          .summary = options.summary,
                          .saveRegisters = options.saveRegisters});
      });
}
