//===- PhaseSearch.cpp - Decides the loads first --------------------------===//

#include "Solvers/BnB/PhaseSearch.h"

#include "Analysis/BlockLoads.h"
#include "Analysis/Bounds.h"
#include "Analysis/EarlyWindows.h"
#include "Solvers/BnB/PhaseProblem.h"

#include "llvm/ADT/DenseMap.h"

using namespace llvm;
using namespace takt;
using namespace takt::bnb;

namespace {
/// Depth first. A vertex takes one task into the last phase or bars it from
/// that phase. When no task is left to decide on, it opens the next phase.
class PhaseSearch {
public:
  using Solve = function_ref<void(const SolverJob &)>;

  PhaseSearch(const SolverJob &job, const Pool &pool, Solve solve,
              Budget &budget)
      : job(job), pool(pool), solve(solve), budget(budget),
        loads(job.network, pool), order(loads.order),
        placed(job.network.size()) {}

  void run();

private:
  bool mustStop() { return job.incumbent.isClosed() || budget.exhausted(); }
  Time loadsAfter(const BitVector &done, unsigned config);
  Time lowerBound(const BitVector &reachable);
  void openPhase();
  void fillPhase(BitVector barred);
  void solveLeaf();

  const SolverJob &job;
  const Pool &pool;
  Solve solve;
  Budget &budget;
  BlockLoads loads;
  const ConfigOrder &order;

  std::vector<Phase> phases;
  /// The tasks in `phases`.
  BitVector placed;
  DenseMap<std::pair<BitVector, unsigned>, Time> knownLoads;
  /// The least bound of the leaves that `solve` has left open.
  Time openBound = never;
};
} // namespace

Time PhaseSearch::loadsAfter(const BitVector &done, unsigned config) {
  auto [entry, isNew] = knownLoads.try_emplace({done, config});
  if (isNew)
    entry->second = loads.cheapestAfter(done, config, budget).cost;
  return entry->second;
}

/// On the makespan below this vertex. No more than the `reachable` tasks can be
/// done when the last phase ends.
Time PhaseSearch::lowerBound(const BitVector &reachable) {
  unsigned config = phases.back().config;
  Time rest = loadsAfter(reachable, config), drain = order.leastDrain[config];
  if (rest == never)
    return never;
  PhaseProblem relaxed(job.network, pool, order, phases);
  std::optional<TaskId> end;
  if (!reachable.all())
    end = relaxed.endLastPhase();
  Time laterWork = 0, openWork = 0;
  for (auto [task, needed] : enumerate(order.configOf)) {
    if (needed == ConfigOrder::noConfig || placed[task])
      continue;
    (reachable[task] ? openWork : laterWork) += job.network.task(task).duration;
    if (reachable[task])
      relaxed.addLag(relaxed.begin, task, 0);
    else if (needed == config)
      relaxed.addLag(*end, task, order.entryCost(config));
    else
      relaxed.addLag(*end, task, order.cost(config, needed) - drain);
  }
  for (TaskId task : phases.back().tasks)
    openWork += job.network.task(task).duration;

  Network network(relaxed.problem);
  budget.spend(50 * int64_t(network.size() + network.graph.numArcs()));
  if (!network.analyze())
    return never;
  Time lastPhaseEnd = network.head[relaxed.begin] + openWork;
  if (end)
    raiseTo(lastPhaseEnd, network.head[*end] - drain);
  return std::max(makespanBound(network), lastPhaseEnd + rest + laterWork +
                                              loads.leastDelivery(job.network));
}

void PhaseSearch::openPhase() {
  SmallVector<std::pair<Time, unsigned>> choices;
  for (unsigned next = 0; next < order.numConfigs(); ++next) {
    if (!phases.empty() && next == phases.back().config)
      continue;
    Time load = phases.empty() ? 0 : order.cost(phases.back().config, next);
    choices.emplace_back(load + loadsAfter(loads.advance(placed, next), next),
                         next);
  }
  sort(choices);
  for (unsigned next : make_second_range(choices)) {
    phases.push_back({next});
    fillPhase(BitVector(placed.size()));
    phases.pop_back();
  }
}

void PhaseSearch::fillPhase(BitVector barred) {
  while (!mustStop()) {
    ++job.incumbent.vertices;
    budget.spend(order.sweepWork());
    BitVector reachable = loads.advance(placed, phases.back().config, &barred);
    ArrayRef<TaskId> tasks = order.graph.topologicalOrder();
    const TaskId *next = find_if(tasks, [&](TaskId task) {
      return order.configOf[task] != ConfigOrder::noConfig && reachable[task] &&
             !placed[task];
    });
    if ((next == tasks.end() && phases.back().tasks.empty()) ||
        lowerBound(reachable) >= job.incumbent.value())
      return;
    if (next == tasks.end())
      return reachable.all() ? solveLeaf() : openPhase();
    placed.set(*next);
    phases.back().tasks.push_back(*next);
    fillPhase(barred);
    phases.back().tasks.pop_back();
    placed.reset(*next);
    barred.set(*next);
  }
}

/// Writes into `problem` what the solvers would not find, or lose in their
/// reductions: deadlines that keep some optimal schedule, and the work before
/// and after each task. A new last task marks the end. Returns false if no
/// schedule has a makespan below `limit`.
static bool narrowWindows(Problem &problem, Time limit, Budget &budget) {
  Network network(problem);
  budget.spend(100 * int64_t(network.size() + network.graph.numArcs()));
  if (!network.analyze())
    return false;
  if (std::optional<Distances> distances =
          Distances::compute(network.graph, budget);
      distances && !tightenWindows(network, *distances, budget))
    return false;
  Time bound = makespanBound(network), wait = longestUsefulWait(network);
  if (bound >= limit)
    return false;
  TaskId end = network.size();
  Time longest = network.criticalPath() + wait;
  for (auto [id, task] : enumerate(problem.tasks)) {
    task.release = network.head[id];
    task.deadline = std::min(task.deadline.value_or(never),
                             task.release + wait + task.latency);
    problem.lags.push_back({TaskId(id), end, network.tail[id]});
  }
  problem.tasks.push_back({.name = "",
                           .duration = 0,
                           .latency = 0,
                           .release = bound,
                           .deadline = longest});
  return true;
}

void PhaseSearch::solveLeaf() {
  Problem problem = PhaseProblem(job.network, pool, order, phases).problem;
  if (!narrowWindows(problem, job.incumbent.value(), budget))
    return;
  // The marks have no names, and a reduction wants a valid problem.
  for (auto [id, task] : enumerate(problem.tasks))
    task.name = std::to_string(id);
  Network network(problem);
  if (!network.analyze())
    return;
  std::optional<Distances> distances =
      Distances::compute(network.graph, budget);
  Incumbent leaf(problem, job.incumbent.seeksOptimum()
                              ? Incumbent::Goal::Optimum
                              : Incumbent::Goal::AnySchedule);
  leaf.capAt(
      std::min(job.incumbent.value(), *problem.tasks.back().deadline + 1));
  leaf.raiseBound(makespanBound(network));
  if (!leaf.isClosed())
    solve({network, distances ? &*distances : nullptr, job.methods, job.threads,
           leaf, budget});
  job.incumbent.vertices += leaf.vertices;
  if (leaf.bound() < leaf.value())
    lowerTo(openBound, leaf.bound());
  if (std::optional<Schedule> schedule = leaf.schedule()) {
    schedule->starts.resize(job.network.size());
    schedule->instances.resize(job.network.size());
    job.incumbent.offer(std::move(*schedule));
  }
}

void PhaseSearch::run() {
  job.incumbent.raiseBound(
      loads.makespanBound(job.network, loads.cheapest(budget).cost));
  openPhase();
  if (!mustStop())
    job.incumbent.raiseBound(std::min(openBound, job.incumbent.value()));
}

/// The pool with the longest load, if that dwarfs its tasks.
static const Pool *findSlowPool(const Network &network) {
  // With shorter loads, the bounds tell too few choices of phases apart.
  constexpr Time drainsPerLoad = 8;
  // The search recurses for each task, and proves nothing of so many.
  constexpr size_t mostTasks = 1000;
  if (network.problem.objective != Objective::Makespan ||
      network.size() > mostTasks || network.horizon > limits::time)
    return nullptr;
  const Pool *slowest = nullptr;
  Time longestLoad = 0;
  for (const Pool &pool : network.pools) {
    if (!ConfigOrder::suits(network, pool))
      continue;
    const Resource &resource = network.problem.resources[pool.resource];
    Time load = 0, drain = 0;
    for (ConfigId from : pool.configs)
      for (ConfigId to : pool.configs)
        raiseTo(load, resource.changeover(from, to));
    for (Holder holder : pool.holders)
      raiseTo(drain, network.task(holder.task).drain());
    if (load >= drainsPerLoad * drain && raiseTo(longestLoad, load))
      slowest = &pool;
  }
  return slowest;
}

void takt::solveByPhases(const SolverJob &job,
                         function_ref<void(const SolverJob &)> solve) {
  // The rest is for the plain search, which does better where another resource
  // is the hard part.
  constexpr double phasesShare = 0.8;
  if (const Pool *pool = job.methods.has(Method::Phases)
                             ? findSlowPool(job.network)
                             : nullptr) {
    Budget share = job.budget.slice(phasesShare);
    PhaseSearch(job, *pool, solve, share).run();
    if (job.incumbent.isClosed())
      return;
  }
  solve(job);
}
