//===- FunctionScheduler.cpp - Schedules the blocks of a function ---------===//

#include "Scheduling/FunctionScheduler.h"

#include "Dialect/Attributes.h"
#include "Dialect/Nests.h"
#include "Model/Arithmetic.h"
#include "Scheduling/Flattening.h"
#include "Scheduling/Overlap.h"
#include "Solvers/Registry.h"

using namespace mlir;
using namespace takt;

namespace {
/// The blocks of one operation, solved for one unit in the region at entry.
struct Attempt {
  std::vector<SolvedBlock> blocks;
  /// Late work and then length; `never` if a block has no schedule.
  std::pair<int64_t, Time> value = {0, 0};
  std::pair<int64_t, Time> bound = {0, 0};
};

class FunctionScheduler {
public:
  FunctionScheduler(const Memories &memories, ModuleContext &context,
                    FunctionOutcome &outcome, int64_t countingSteps)
      : context(context), target(context.target), memories(memories),
        outcome(outcome),
        counter(context.target, context.calls, countingSteps) {}

  /// Schedules all that `holder` nests, and then its own blocks.
  LogicalResult schedule(Operation *holder);
  RegionContract contractOf(Operation *op) const;

private:
  bool shouldPipeline(Operation *loop) const;
  FailureOr<Attempt> attempt(Operation *holder, ArrayRef<BlockGraph> graphs,
                             StringRef entry, unsigned shares);
  FailureOr<Attempt> chooseEntry(Operation *holder,
                                 ArrayRef<BlockGraph> graphs);
  void summarize(Operation *holder, const Attempt &best);
  RegionContract contractFor(Operation *holder, const Attempt &best) const;

  ModuleContext &context;
  const Target &target;
  const Memories &memories;
  FunctionOutcome &outcome;
  CycleCounter counter;
  DenseMap<Operation *, RegionContract> contracts;
};
} // namespace

RegionContract FunctionScheduler::contractOf(Operation *op) const {
  auto callee = context.outcomes.find(context.calls.calleeOf(op));
  return callee == context.outcomes.end() ? contracts.lookup(op)
                                          : callee->second.contract;
}

bool FunctionScheduler::shouldPipeline(Operation *loop) const {
  auto wish = loop->getAttrOfType<BoolAttr>(attr::pipeline);
  if (!isLoop(loop) || !(wish ? wish.getValue() : context.pipelineByDefault))
    return false;
  std::optional<std::string> reason = whyNotPipelined(loop, target);
  Solver solver = context.solver.options.solver;
  bool unable = !reason && !llvm::is_contained(entryOf(solver).objectives,
                                               Objective::Interval);
  if (unable)
    reason = "solver '" + toString(solver).str() + "' runs loops sequentially";
  if (reason && (wish || unable))
    emitWarning(loop->getLoc()) << "this loop is not pipelined: " << *reason;
  return !reason;
}

FailureOr<Attempt> FunctionScheduler::attempt(Operation *holder,
                                              ArrayRef<BlockGraph> graphs,
                                              StringRef entry,
                                              unsigned shares) {
  Attempt tried;
  for (BlockGraph graph : graphs) {
    // A loop must come back to its head with the unit that it had there.
    RegionPlan plan(
        graph, target, [&](Operation *op) { return contractOf(op); }, entry,
        isLoop(holder) ? entry : "");
    SolvedBlock &block = tried.blocks.emplace_back(
        SolvedBlock{std::move(graph), std::move(plan)});
    if (failed(context.solver.solve(block, shares)))
      return failure();
    const Problem &problem = block.graph.problem;
    bool hasDue = problem.objective == Objective::LateWork;
    tried.bound.first += hasDue ? block.lateWorkBound : 0;
    tried.bound.second =
        combineBlocks(holder, tried.bound.second, block.lengthBound);
    if (!block.result.schedule) {
      tried.value = {never, never};
      tried.bound = block.isInfeasible ? tried.value : tried.bound;
      break;
    }
    tried.value.first += hasDue ? block.result.objective : 0;
    tried.value.second = combineBlocks(
        holder, tried.value.second, makespan(problem, *block.result.schedule));
  }
  return tried;
}

/// A function or a pipeline picks its first unit in its own problem. Anything
/// else is solved once for each unit that it could start with.
FailureOr<Attempt> FunctionScheduler::chooseEntry(Operation *holder,
                                                  ArrayRef<BlockGraph> graphs) {
  SetVector<StringRef> entries;
  for (const BlockGraph &graph : graphs)
    if (!isa<func::FuncOp>(holder) && !graph.isPipelined())
      entries.insert_range(unitsNeeded(
          graph, target, [&](Operation *op) { return contractOf(op); }));
  if (entries.empty())
    entries.insert("");

  std::optional<Attempt> best;
  std::pair<int64_t, Time> bound = {never, never};
  for (StringRef entry : entries) {
    FailureOr<Attempt> tried = attempt(holder, graphs, entry, entries.size());
    if (failed(tried))
      return failure();
    lowerTo(bound, tried->bound);
    // Of two failures keep the one with the weaker bound: the block has no
    // schedule only if that is proved for every entry.
    if (!best || std::tie(tried->value, tried->bound) <
                     std::tie(best->value, best->bound))
      best = std::move(*tried);
  }
  // A bound on the length at less late work says nothing about this one.
  best->bound = {bound.first,
                 bound.first == best->bound.first ? bound.second : 0};
  return std::move(*best);
}

void FunctionScheduler::summarize(Operation *holder, const Attempt &best) {
  const SolvedBlock &first = best.blocks.front();
  bool proved = best.bound.first == best.value.first;
  if (first.graph.isPipelined()) {
    setNumber(holder, attr::ii, first.result.schedule->interval);
    setNumber(holder, attr::iiBound, first.intervalBound);
    proved &= first.intervalBound == first.result.schedule->interval;
  }
  Time length = 0;
  for (const SolvedBlock &block : best.blocks) {
    length =
        combineBlocks(holder, length, blockLength(*block.graph.block, target));
    if (block.graph.problem.objective == Objective::LateWork)
      setNumber(holder, attr::lateWork, best.value.first);
  }
  setNumber(holder, attr::length, length);
  setNumber(holder, attr::bound, best.bound.second);
  setString(holder, attr::status,
            toString(proved && best.bound.second == length ? Status::Optimal
                                                           : Status::Feasible));
}

RegionContract FunctionScheduler::contractFor(Operation *holder,
                                              const Attempt &best) const {
  const SolvedBlock &first = best.blocks.front();
  RegionContract contract = first.region.contract;
  if (first.graph.isPipelined()) {
    // The region starts as the last load of an interval leaves it.
    if (!first.region.loads.empty())
      contract.entry =
          std::ranges::max_element(first.region.loads, {}, &RegionLoad::start)
              ->unit;
    contract.exit = unitAfterPipeline(holder, contract.entry, target);
  }
  for (const SolvedBlock &block : llvm::drop_begin(best.blocks)) {
    contract.holdsLoader |= block.region.contract.holdsLoader;
    if (block.region.contract.exit != contract.exit)
      contract.exit = "";
  }
  // A branch without an `else` may leave the region as it was.
  if (best.blocks.size() < holder->getNumRegions() &&
      contract.exit != contract.entry)
    contract.exit = "";
  return contract;
}

/// Users may take an upper limit for one on the cycles that really pass.
static void warnOfPauses(const BlockGraph &graph, const Target &target) {
  if (graph.isPipelined())
    return;
  constexpr StringLiteral lead = "this limit does not count the cycles of a "
                                 "loop, branch or call, which pauses the block";
  std::vector<TaskId> pauses;
  for (auto [task, op] : enumerate(graph.ops)) {
    if (!op || !target.pausesBlock(op))
      continue;
    pauses.push_back(task);
    if (op->hasAttr(attr::deadline) || op->hasAttr(attr::due))
      emitWarning(op->getLoc(), lead);
  }
  for (auto [lag, cause] : llvm::zip_equal(graph.problem.lags, graph.causes))
    if (auto pause = llvm::lower_bound(pauses, lag.from);
        cause.kind == Cause::UserLag && lag.max && pause != pauses.end() &&
        *pause < lag.to)
      emitWarning(cause.source->getLoc(), lead);
}

LogicalResult FunctionScheduler::schedule(Operation *holder) {
  bool pipelined = shouldPipeline(holder);
  SmallVector<BlockGraph, 1> graphs;
  for (Region &region : holder->getRegions())
    for (Block &block : region) {
      for (Operation &nested : block)
        if (!pipelined && nested.getNumRegions() > 0 &&
            failed(schedule(&nested)))
          return failure();
      FailureOr<BlockGraph> graph =
          buildBlockGraph(block, pipelined, target, memories);
      if (failed(graph))
        return failure();
      warnOfPauses(*graph, target);
      graphs.push_back(std::move(*graph));
    }

  FailureOr<Attempt> best = chooseEntry(holder, graphs);
  if (failed(best))
    return failure();
  bool solved = best->blocks.back().result.schedule.has_value();
  if (solved) {
    for (const SolvedBlock &block : best->blocks) {
      annotate(block, target);
      overlapLoops(*block.graph.block, target, memories);
    }
    summarize(holder, *best);
    if (isMarked(holder, attr::flatten))
      flatten(holder, target, memories, counter);
    if (std::optional<Time> cycles = counter.cyclesOf(holder))
      setNumber(holder, attr::cycles, *cycles);
    contracts[holder] = contractFor(holder, *best);
  }
  llvm::move(best->blocks, std::back_inserter(outcome.blocks));
  if (!solved)
    return reportFailure(outcome.blocks.back(), context.solver.options);
  return counter.checkMaxII(holder);
}

LogicalResult takt::scheduleOperation(Operation *holder,
                                      const Memories &memories,
                                      ModuleContext &context,
                                      FunctionOutcome &outcome) {
  // A fraction of a millisecond.
  constexpr int64_t countingSteps = 1000;
  return FunctionScheduler(memories, context, outcome, countingSteps)
      .schedule(holder);
}

LogicalResult takt::scheduleFunction(func::FuncOp function,
                                     ModuleContext &context) {
  FunctionOutcome &outcome = context.outcomes.find(function)->second;
  FunctionScheduler scheduler(context.memories.at(function), context, outcome,
                              CycleCounter::defaultSteps);
  if (failed(scheduler.schedule(function)))
    return failure();
  RegionContract contract = scheduler.contractOf(function);
  outcome.contract = contract;
  if (!contract.entry.empty())
    setString(function, attr::loaded, contract.entry);
  return success();
}
