//===- BlockSolver.cpp - Solves the problem of one block ------------------===//

#include "Scheduling/BlockSolver.h"

#include "Analysis/Bounds.h"
#include "Analysis/Twins.h"
#include "Dialect/Attributes.h"
#include "Scheduling/Graph/Ports.h"
#include "Target/TimingCache.h"

#include "mlir/IR/Builders.h"

using namespace mlir;
using namespace takt;

/// The options for one part in `shares` of the limits.
static SolveOptions shareOf(SolveOptions share, const Problem &problem,
                            unsigned shares) {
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
  return share;
}

BlockSolver::Outcome BlockSolver::solveOnce(const Problem &problem,
                                            unsigned shares) {
  // Remembering a problem takes as much memory as the problem itself.
  constexpr size_t mostTasksRemembered = 50'000;
  auto solveAnew = [&] {
    Outcome outcome;
    if (llvm::Error error =
            takt::solve(problem, shareOf(options, problem, shares))
                .moveInto(outcome.result))
      outcome.refusal = toString(std::move(error));
    return outcome;
  };
  if (problem.tasks.size() > mostTasksRemembered)
    return solveAnew();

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

  Outcome outcome = solveAnew();
  promise.set_value(outcome);
  return outcome;
}

Time BlockSolver::solveGraph(SolvedBlock &block, unsigned shares) {
  Outcome outcome = solveOnce(block.graph->problem, shares);
  block.refusal = outcome.refusal;
  // What limited an earlier solve of this block limits the block's answer too.
  if (outcome.result.warnings.empty())
    outcome.result.warnings = std::move(block.result.warnings);
  block.result = std::move(outcome.result);
  return block.graph->problem.objective == Objective::LateWork
             ? block.result.makespanBound
             : block.result.bound;
}

/// Keeps the sequence of units, and lets its loads wait for what they hold. The
/// bounds stay those of the first solve, which allowed any sequence.
void BlockSolver::solveWithLoads(SolvedBlock &block, unsigned shares) {
  Schedule relaxed = *block.result.schedule;
  auto withLoads = std::make_shared<BlockGraph>(*block.graph);
  TaskId first = block.region.addLoadTasks(*withLoads);
  std::shared_ptr<const BlockGraph> without =
      std::exchange(block.graph, withLoads);
  const Problem &anySequence = without->problem;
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
  block.region.findLoads(*block.graph, *block.result.schedule);
  if (block.region.loadsCompete(*block.graph))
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
static void writeExtras(Operation *op, const Timing &timing,
                        ArrayRef<Instance> held, const BlockGraph &graph,
                        const Target &target) {
  NamedAttrList extras;
  for (StringRef part : timing.extras) {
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

namespace {
/// MLIR interns each name, number and dictionary, and never frees one. So this
/// looks up the names and the instances once, and sets both attributes at once.
class PlacementWriter {
public:
  void write(Operation *op, Time start, std::optional<int64_t> instance) {
    MLIRContext *context = op->getContext();
    if (!startName) {
      startName = StringAttr::get(context, attr::start);
      instanceName = StringAttr::get(context, attr::instance);
    }
    NamedAttrList attributes(op->getRawDictionaryAttrs());
    if (instance) {
      Attribute &number = instances[*instance];
      if (!number)
        number = makeNumber(context, *instance);
      attributes.set(instanceName, number);
    }
    attributes.set(startName, makeNumber(context, start));
    op->setDiscardableAttrs(attributes.getDictionary(context));
  }

private:
  StringAttr startName, instanceName;
  llvm::SmallDenseMap<int64_t, Attribute> instances;
};
} // namespace

void takt::annotate(const SolvedBlock &block, const Target &target) {
  const BlockGraph &graph = *block.graph;
  const Schedule &schedule = *block.result.schedule;
  TimingCache timings(target);
  PlacementWriter writer;
  for (auto [task, op] : enumerate(graph.ops)) {
    if (!op)
      continue;
    std::optional<int64_t> instance;
    ArrayRef<Use> held = graph.problem.tasks[task].held();
    if (auto placed = block.region.regionOfTask.find(task);
        placed != block.region.regionOfTask.end()) {
      ArrayRef<unsigned> regions = target.regionsOf(unitOf(graph, task));
      instance = find(regions, placed->second) - regions.begin();
    } else if (!held.empty()) {
      instance = schedule.instanceOf(task, held.front().resource).value_or(0);
    }
    writer.write(op, schedule.starts[task], instance);
    if (!held.empty())
      writeExtras(op, timings.timingOf(op), schedule.instances[task], graph,
                  target);
  }
  writePorts(graph, schedule);
  for (const RegionLoad &load : block.region.loads) {
    Operation *user =
        load.before.empty() ? nullptr : graph.ops[load.before.front().task];
    OpBuilder builder(user ? graph.block->findAncestorOpInBlock(*user)
                           : graph.block->getTerminator());
    Location location = (user ? user : graph.block->getParentOp())->getLoc();
    Operation *op = createLoad(builder, location, load, target);
    writeExtras(op, target.timingOf(op), load.instances, graph, target);
  }
}
