//===- WindowsPass.cpp - Writes the slack of each operation ---------------===//

#include "Dialect/Attributes.h"
#include "Dialect/ProgramSchedule.h"
#include "Dialect/Timelines.h"
#include "Model/Arithmetic.h"
#include "Scheduling/CycleCounter.h"
#include "Scheduling/LoweredModule.h"
#include "Scheduling/Regions/Reconfiguration.h"
#include "takt/Analysis/Windows.h"
#include "takt/Transforms/Passes.h"

namespace takt {
#define GEN_PASS_DEF_TAKTWINDOWS
#include "takt/Transforms/Passes.h.inc"
} // namespace takt

using namespace mlir;
using namespace takt;

namespace {
struct WindowsPass : takt::impl::TaktWindowsBase<WindowsPass> {
  using Base::Base;
  void runOnOperation() override {
    if (failed(run()))
      signalPassFailure();
  }

  LogicalResult run();
  LogicalResult visit(Operation *holder, const Target &target,
                      const Memories &memories);
  FailureOr<Time> annotate(const BlockGraph &graph,
                           WindowOptions options) const;

  WindowRule chosenRule = WindowRule::Lags;
  std::optional<Time> chosenLength;
};
} // namespace

/// Another schedule may load the regions at other times, so the loads that are
/// there must not count. The changeovers of a lone region do, unless nested
/// work could hide a load.
static void relaxRegions(BlockGraph &graph, const Target &target) {
  bool nests = false;
  SetVector<StringRef> units;
  for (auto [op, task] : llvm::zip_equal(graph.ops, graph.problem.tasks)) {
    if (isa_and_nonnull<ReconfigureOp>(op))
      task.duration = task.latency = 0;
    nests |= op && !graph.isPipelined() && target.pausesBlock(op);
    if (op && target.timingOf(op).inRegion)
      units.insert(cast<IssueOp>(op).getUnit());
  }
  if (!nests && suitsChangeovers(target, units.getArrayRef()))
    RegionPlan plan(
        graph, target,
        BlockSegment{.conditions = {{.isUsable = true, .isOpen = true}}});
}

/// Returns the length that the windows are for.
FailureOr<Time> WindowsPass::annotate(const BlockGraph &graph,
                                      WindowOptions options) const {
  Location place = graph.block->getParentOp()->getLoc();
  llvm::Expected<Windows> windows = reduceWindows(graph.problem, options);
  if (windows && slack > 0) {
    options.length = windows->length + slack;
    windows = reduceWindows(graph.problem, options);
  }
  if (!windows)
    return emitError(place) << toString(windows.takeError());
  if (!windows->possible) {
    options.length.reset();
    Windows least = cantFail(reduceWindows(graph.problem, options));
    if (!least.possible)
      return emitError(place)
             << "no schedule meets the constraints; --takt-schedule says why";
    return emitError(place) << "no schedule has a length of " << windows->length
                            << "; it needs at least " << least.length;
  }
  for (auto [op, earliest, latest] :
       llvm::zip_equal(graph.ops, windows->earliest, windows->latest))
    if (op && !isa<ReconfigureOp>(op)) {
      setNumber(op, attr::earliest, earliest);
      setNumber(op, attr::latest, latest);
    }
  return windows->length;
}

LogicalResult WindowsPass::visit(Operation *holder, const Target &target,
                                 const Memories &memories) {
  constexpr int64_t effort = 2000;
  Time interval = BodySchedule::of(holder).interval.value_or(0), total = 0;
  for (Region &region : timelinesOf(holder))
    for (Block &block : region) {
      for (Operation &nested : block)
        if (!interval && nested.getNumRegions() > 0 &&
            failed(visit(&nested, target, memories)))
          return failure();
      FailureOr<BlockGraph> graph =
          buildBlockGraph(block, interval > 0, target, memories);
      if (failed(graph))
        return failure();
      relaxRegions(*graph, target);
      WindowOptions options = {
          .rule = chosenRule, .interval = interval, .effort = effort};
      if (BodySchedule::of(holder).length)
        options.length = blockLength(block, target);
      if (chosenLength && isa<func::FuncOp>(holder))
        options.length = chosenLength;
      FailureOr<Time> used = annotate(*graph, options);
      if (failed(used))
        return failure();
      total = combineBlocks(holder, total, *used);
    }
  setNumber(holder, attr::windowLength, total);
  return success();
}

LogicalResult WindowsPass::run() {
  ModuleOp module = getOperation();
  if (llvm::Error error = parseWindowRule(rule).moveInto(chosenRule))
    return emitError(module.getLoc()) << toString(std::move(error));
  if (!length.empty() &&
      StringRef(length).getAsInteger(10, chosenLength.emplace()))
    return emitError(module.getLoc())
           << "length must be a whole number, but is '" << length << "'";
  FailureOr<LoweredModule> lowered = LoweredModule::analyze(module);
  if (failed(lowered))
    return failure();
  const auto &[target, calls, memories] = *lowered;
  return success(llvm::all_of(calls.functions, [&](func::FuncOp function) {
    return isStream(function) ||
           succeeded(visit(function, target, memories.at(function)));
  }));
}
