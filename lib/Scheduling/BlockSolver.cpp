//===- BlockSolver.cpp - Solves the problem of one block ------------------===//

#include "Scheduling/BlockSolver.h"

#include "Analysis/Bounds.h"
#include "Analysis/Twins.h"
#include "Dialect/Attributes.h"

#include "mlir/IR/Builders.h"

using namespace mlir;
using namespace takt;

BlockSolver::Outcome BlockSolver::solveOnce(const Problem &problem,
                                            unsigned shares) {
  std::vector<int64_t> key = fingerprint(problem);
  key.push_back(shares);
  std::promise<Outcome> promise;
  std::unique_lock lock(mutex);
  auto [entry, isNew] =
      outcomes.try_emplace(StringRef(reinterpret_cast<const char *>(key.data()),
                                     key.size() * sizeof(int64_t)),
                           promise.get_future().share());
  std::shared_future<Outcome> future = entry->second;
  lock.unlock();
  if (!isNew)
    return future.get();

  SolveOptions share = options;
  // With `periodic` chosen for the streams, the other blocks need a solver too.
  if (share.solver == Solver::Periodic && !problem.hasChains()) {
    share.solver = Solver::Auto;
    share.methods.clear();
  }
  if (share.effort)
    *share.effort /= shares;
  if (share.timeLimit)
    *share.timeLimit /= shares;
  Outcome outcome;
  if (llvm::Error error = takt::solve(problem, share).moveInto(outcome.result))
    outcome.refusal = toString(std::move(error));

  promise.set_value(outcome);
  return outcome;
}

LogicalResult BlockSolver::solveGraph(SolvedBlock &block, unsigned shares,
                                      Time &lengthBound) {
  Outcome outcome = solveOnce(block.graph.problem, shares);
  if (outcome.refusal)
    return emitError(block.graph.block->getParentOp()->getLoc())
           << *outcome.refusal;
  // What limited an earlier solve of this block limits the block's answer too.
  if (outcome.result.warnings.empty())
    outcome.result.warnings = std::move(block.result.warnings);
  block.result = std::move(outcome.result);
  lengthBound = block.graph.problem.objective == Objective::LateWork
                    ? block.result.makespanBound
                    : block.result.bound;
  return success();
}

/// Keeps the sequence of units, and lets its loads wait for what they hold. The
/// bounds stay those of the first solve, which allowed any sequence.
LogicalResult BlockSolver::solveWithLoads(SolvedBlock &block, unsigned shares) {
  Schedule relaxed = *block.result.schedule;
  Problem anySequence = block.graph.problem;
  TaskId first = block.region.addLoadTasks(block.graph, relaxed);
  if (Time unproved = 0; failed(solveGraph(block, shares, unproved)))
    return failure();
  const std::optional<Schedule> &schedule = block.result.schedule;
  if (!schedule)
    return success();
  for (auto [index, load] : llvm::enumerate(block.region.loads)) {
    load.start = schedule->starts[first + index];
    load.instances = schedule->instances[first + index];
    if (schedule->interval)
      load.start %= schedule->interval;
  }
  // Another interval, or other late work, may allow a shorter length.
  if (Network network(anySequence);
      (schedule->interval != relaxed.interval ||
       anySequence.objective == Objective::LateWork) &&
      network.analyze(Period::exactly(schedule->interval)))
    block.lengthBound = makespanBound(network);
  return success();
}

LogicalResult BlockSolver::solve(SolvedBlock &block, unsigned shares) {
  if (failed(solveGraph(block, shares, block.lengthBound)))
    return failure();
  block.intervalBound = block.result.intervalBound;
  block.lateWorkBound = block.result.bound;
  block.isInfeasible = block.result.status == Status::Infeasible;
  if (!block.result.schedule)
    return success();
  block.region.findLoads(block.graph, *block.result.schedule);
  return block.region.loadsCompete() ? solveWithLoads(block, shares)
                                     : success();
}

/// The instances of what `op` holds besides its unit, where there is a choice.
static void writeExtras(Operation *op, ArrayRef<Instance> held,
                        const BlockGraph &graph, const Target &target) {
  NamedAttrList extras;
  for (StringRef part : target.timingOf(op).extras) {
    if (target.countOf(part) == 1)
      continue;
    const Instance *instance = find_if(held, [&](Instance candidate) {
      return candidate.resource == graph.partResources.lookup(part);
    });
    extras.set(part, makeNumber(op->getContext(),
                                instance == held.end() ? 0 : instance->index));
  }
  if (!extras.empty())
    op->setDiscardableAttr(attr::holds, extras.getDictionary(op->getContext()));
}

void takt::annotate(const SolvedBlock &block, const Target &target) {
  const BlockGraph &graph = block.graph;
  const Schedule &schedule = *block.result.schedule;
  for (auto [task, op] : enumerate(graph.ops)) {
    if (!op)
      continue;
    setNumber(op, attr::start, schedule.starts[task]);
    ArrayRef<Use> held = graph.problem.tasks[task].held();
    if (held.empty())
      continue;
    setNumber(op, attr::instance,
              schedule.instanceOf(task, held.front().resource).value_or(0));
    writeExtras(op, schedule.instances[task], graph, target);
  }
  for (const RegionLoad &load : block.region.loads) {
    Operation *user = graph.ops[load.before.front().task];
    OpBuilder builder(user ? graph.block->findAncestorOpInBlock(*user)
                           : graph.block->getTerminator());
    auto op = ReconfigureOp::create(
        builder, graph.locationOf(load.before.front().task), load.unit);
    setNumber(op, attr::start, load.start);
    writeExtras(op, load.instances, graph, target);
  }
}
