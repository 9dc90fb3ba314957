//===- BlockSolver.cpp - Solves the problem of one block ------------------===//

#include "Scheduling/BlockSolver.h"

#include "Analysis/Bounds.h"
#include "Analysis/Twins.h"
#include "Dialect/Attributes.h"
#include "Scheduling/Ports.h"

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
    share.effort =
        std::max(*share.effort / shares, std::min<int64_t>(*share.effort, 1));
  if (share.timeLimit)
    *share.timeLimit /= shares;
  Outcome outcome;
  if (llvm::Error error = takt::solve(problem, share).moveInto(outcome.result))
    outcome.refusal = toString(std::move(error));

  promise.set_value(outcome);
  return outcome;
}

Time BlockSolver::solveGraph(SolvedBlock &block, unsigned shares) {
  Outcome outcome = solveOnce(block.graph.problem, shares);
  block.refusal = outcome.refusal;
  // What limited an earlier solve of this block limits the block's answer too.
  if (outcome.result.warnings.empty())
    outcome.result.warnings = std::move(block.result.warnings);
  block.result = std::move(outcome.result);
  return block.graph.problem.objective == Objective::LateWork
             ? block.result.makespanBound
             : block.result.bound;
}

/// Keeps the sequence of units, and lets its loads wait for what they hold. The
/// bounds stay those of the first solve, which allowed any sequence.
void BlockSolver::solveWithLoads(SolvedBlock &block, unsigned shares) {
  Schedule relaxed = *block.result.schedule;
  Problem anySequence = block.graph.problem;
  TaskId first = block.region.addLoadTasks(block.graph);
  solveGraph(block, shares);
  const std::optional<Schedule> &schedule = block.result.schedule;
  if (!schedule)
    return;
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
}

void BlockSolver::placeLoads(SolvedBlock &block, unsigned shares) {
  block.region.findLoads(block.graph, *block.result.schedule);
  if (block.region.loadsCompete(block.graph))
    solveWithLoads(block, shares);
}

void BlockSolver::solve(SolvedBlock &block, unsigned shares) {
  block.hadAllEffort = shares == 1;
  block.lengthBound = solveGraph(block, shares);
  block.intervalBound = block.result.intervalBound;
  block.lateWorkBound = block.result.bound;
  block.isInfeasible = block.result.status == Status::Infeasible;
  if (block.result.schedule)
    placeLoads(block, shares);
}

bool BlockSolver::solveAs(SolvedBlock &block, const Problem &narrower,
                          Time lengthBound) {
  Result &result = block.result = solveOnce(narrower, 1).result;
  if (!result.schedule)
    return false;
  block.hadAllEffort = true;
  block.lengthBound = result.bound = lengthBound;
  result.status =
      result.objective == lengthBound ? Status::Optimal : Status::Feasible;
  placeLoads(block, 1);
  return result.schedule.has_value();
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

ReconfigureOp takt::createLoad(OpBuilder &builder, Location location,
                               const RegionLoad &load, const Target &target) {
  auto op = ReconfigureOp::create(builder, location, load.unit);
  setNumber(op, attr::start, load.start);
  if (target.numRegions() > 1)
    setString(op, attr::region, target.regionName(load.region));
  if (!load.replaced.empty())
    setString(op, attr::replaces, load.replaced);
  return op;
}

void takt::annotate(const SolvedBlock &block, const Target &target) {
  const BlockGraph &graph = block.graph;
  const Schedule &schedule = *block.result.schedule;
  for (auto [task, op] : enumerate(graph.ops)) {
    if (!op)
      continue;
    setNumber(op, attr::start, schedule.starts[task]);
    ArrayRef<Use> held = graph.problem.tasks[task].held();
    if (auto placed = block.region.regionOfTask.find(task);
        placed != block.region.regionOfTask.end()) {
      ArrayRef<unsigned> regions = target.regionsOf(unitOf(graph, task));
      setNumber(op, attr::instance,
                find(regions, placed->second) - regions.begin());
    } else if (!held.empty()) {
      setNumber(op, attr::instance,
                schedule.instanceOf(task, held.front().resource).value_or(0));
    }
    if (!held.empty())
      writeExtras(op, schedule.instances[task], graph, target);
  }
  writePorts(graph, schedule);
  for (const RegionLoad &load : block.region.loads) {
    Operation *user =
        load.before.empty() ? nullptr : graph.ops[load.before.front().task];
    OpBuilder builder(user ? graph.block->findAncestorOpInBlock(*user)
                           : graph.block->getTerminator());
    Location location = (user ? user : graph.block->getParentOp())->getLoc();
    writeExtras(createLoad(builder, location, load, target), load.instances,
                graph, target);
  }
}
