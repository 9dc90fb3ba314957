//===- SchedulePass.cpp - The scheduling pass -----------------------------===//

#include "Dialect/Attributes.h"
#include "Dialect/OpKinds.h"
#include "Passes/BlockRemarks.h"
#include "Passes/Host.h"
#include "Passes/KeptGraphs.h"
#include "Passes/SolveOptions.h"
#include "Passes/Summarizer.h"
#include "Scheduling/FunctionScheduler.h"
#include "Scheduling/LoweredModule.h"
#include "Scheduling/Nests/SequentialLoops.h"
#include "Scheduling/StreamScheduler.h"
#include "takt/Formats/Formats.h"
#include "takt/Transforms/Passes.h"

namespace takt {
#define GEN_PASS_DEF_TAKTSCHEDULE
#include "takt/Transforms/Passes.h.inc"
} // namespace takt

using namespace mlir;
using namespace takt;

namespace {
struct SchedulePass : takt::impl::TaktScheduleBase<SchedulePass> {
  using Base::Base;

  void runOnOperation() override {
    if (failed(run()))
      signalPassFailure();
  }
  LogicalResult run();
  void keepGraphs(const ModuleContext &context);
  llvm::Error writeOutputs(const ModuleContext &context, bool isScheduled);
  LogicalResult check(llvm::Error error) {
    if (error)
      return emitError(getOperation().getLoc()) << toString(std::move(error));
    return success();
  }
};
} // namespace

static void emitSolverWarnings(ArrayRef<NamedBlock> blocks) {
  for (const NamedBlock &named : blocks)
    for (const std::string &warning : named.block->result.warnings)
      emitWarning(named.block->graph->block->getParentOp()->getLoc(), warning);
}

/// The optimiser leaves a factor of 1 on each loop that it has dealt with.
static void warnOfUnrolling(ModuleOp module) {
  module.walk([](Operation *op) {
    if (op->getNumRegions() > 0 && getNumber(op, attr::unroll) > 1)
      emitWarning(op->getLoc())
          << "this loop is not unrolled: '" << attr::unroll
          << "' needs optimize=true, and a function without a period";
  });
}

llvm::Error SchedulePass::writeOutputs(const ModuleContext &context,
                                       bool isScheduled) {
  std::vector<NamedBlock> blocks = nameBlocks(context);
  emitSolverWarnings(blocks);
  if (!dumpProblems.empty())
    if (llvm::Error error = takt::dumpProblems(blocks, dumpProblems))
      return error;
  if (!dumpGraphs.empty())
    if (llvm::Error error = takt::dumpGraphs(blocks, dumpGraphs))
      return error;
  std::vector<FunctionSummary> summaries;
  if (isScheduled && (summary || !report.empty()))
    summaries = summarizeFunctions(context, blocks);
  else if (isScheduled)
    warnOfPlainExcesses(context);
  if (summary)
    for (const FunctionSummary &function : summaries)
      printSummary(function,
                   currentHost.summary ? *currentHost.summary : llvm::errs());
  if (!explain && report.empty())
    return llvm::Error::success();
  std::vector<Section> sections =
      describeBlocks(blocks, context.solver.options);
  if (explain) {
    emitRemarks(blocks, sections);
    remarkOnAssumptions(blocks, sections, context);
    if (isScheduled)
      explainSequentialLoops(context);
  }
  if (report.empty())
    return llvm::Error::success();
  FileLineColLoc place = placeOf(getOperation().getLoc());
  std::string title = (place ? place.getFilename().str() : "module") + " on " +
                      context.target.name().str();
  return writeFile(report, [&](raw_ostream &os) {
    writeHTML(title, summaries, sections, os);
  });
}

/// Regions add loads to a block, split ports are checked in another form, and
/// loops that overlap take further instances. Such blocks are built again.
void SchedulePass::keepGraphs(const ModuleContext &context) {
  // Below this, building a graph takes too little time to care.
  constexpr size_t leastTasks = 50'000;
  if (context.target.hasRegion())
    return;
  for (const FunctionOutcome &outcome : make_second_range(context.outcomes))
    for (const SolvedBlock &solved : outcome.blocks) {
      const BlockGraph &graph = *solved.graph;
      if (graph.ops.size() < leastTasks || graph.isPipelined() || graph.ports ||
          !isa<func::FuncOp>(graph.block->getParentOp()))
        continue;
      getAnalysis<KeptGraphs>().byBlock[graph.block] = solved.graph;
      markAnalysesPreserved<KeptGraphs>();
    }
}

LogicalResult SchedulePass::run() {
  ModuleOp module = getOperation();
  SolveOptions options;
  if (failed(
          check(parseSolveOptions(solver, methods, effort, timeLimit, warmStart)
                    .moveInto(options))))
    return failure();
  eraseSchedule(module);
  FailureOr<LoweredModule> lowered = LoweredModule::analyze(module);
  if (failed(lowered))
    return failure();

  warnOfUnrolling(module);
  const auto &[target, calls, memories] = *lowered;
  BlockSolver blockSolver(options);
  ModuleContext context = {target, calls, memories, blockSolver, pipeline};
  context.savesRegisters = saveRegisters;
  LogicalResult scheduled = scheduleFunctions(context);
  if (succeeded(scheduled))
    scheduled = scheduleStreams(context);
  if (currentHost.isCancelled())
    return failure();
  // A block that failed is the one that people most want to look at.
  if (failed(check(writeOutputs(context, succeeded(scheduled)))))
    return failure();
  if (succeeded(scheduled))
    keepGraphs(context);
  return scheduled;
}
