//===- BnB.cpp - Branch and bound, task by task ---------------------------===//

#include "Solvers/BnB/BnB.h"
#include "Solvers/BnB/PartialSchedule.h"
#include "Solvers/BnB/PhaseSearch.h"

using namespace llvm;
using namespace takt;
using namespace takt::bnb;

namespace {
/// Depth first, on a stack of its own, so that no problem is too deep.
class TreeSearch {
public:
  explicit TreeSearch(const SolverJob &job);
  void run();

private:
  /// The child to try next: a place in `order`, and an instance.
  struct Branch {
    size_t place = 0;
    unsigned instance = 0;
  };

  bool advance(Branch &branch) const;
  void release(TaskId task, int sign);
  void offerLeaf();

  const SolverJob &job;
  PartialSchedule partial;
  /// The tasks to branch on, the most urgent first.
  std::vector<TaskId> order;
  /// Those that must start strictly later. A task is a candidate once no other
  /// keeps it waiting.
  std::vector<std::vector<TaskId>> followers;
  std::vector<int> waitingFor;
};
} // namespace

TreeSearch::TreeSearch(const SolverJob &job)
    : job(job), partial(job), followers(job.network.size()),
      waitingFor(job.network.size()) {
  const Network &network = job.network;
  for (TaskId task = 0; task < network.size(); ++task)
    if (!partial.isScheduled(task))
      order.push_back(task);
  std::ranges::stable_sort(order, std::greater<>(),
                           [&](TaskId task) { return network.tail[task]; });
  for (TaskId task : order) {
    if (job.distances) {
      copy_if(order, std::back_inserter(followers[task]),
              [&](TaskId other) { return (*job.distances)(task, other) > 0; });
    } else {
      for (const Arc &arc : network.graph.successors(task))
        if (arc.weight > 0)
          followers[task].push_back(arc.other);
    }
    release(task, -1);
  }
}

void TreeSearch::release(TaskId task, int sign) {
  job.budget.spend(std::ssize(followers[task]));
  for (TaskId follower : followers[task])
    waitingFor[follower] -= sign;
}

/// Moves on to the first child from `branch` on, if there is one.
bool TreeSearch::advance(Branch &branch) const {
  for (; branch.place < order.size(); ++branch.place, branch.instance = 0) {
    TaskId task = order[branch.place];
    job.budget.spend(1);
    if (partial.isScheduled(task) || waitingFor[task] > 0)
      continue;
    auto [first, end] = partial.instancesFor(task);
    raiseTo(branch.instance, first);
    if (branch.instance < end)
      return true;
  }
  return false;
}

void TreeSearch::offerLeaf() {
  Time length = 0;
  for (auto [task, start] :
       zip_equal(job.network.problem.tasks, partial.times()))
    raiseTo(length, start + task.latency);
  if (length >= job.incumbent.value())
    return;
  Schedule schedule(job.network.size());
  schedule.starts = partial.times();
  job.incumbent.offer(std::move(schedule));
}

void TreeSearch::run() {
  std::vector<Branch> path(1);
  path.reserve(order.size() + 1);
  uint64_t vertices = 1;
  while (!path.empty() && !job.incumbent.isClosed() &&
         !job.budget.exhausted()) {
    if (path.size() > order.size())
      offerLeaf();
    if (advance(path.back())) {
      ++vertices;
      TaskId task = order[path.back().place];
      if (partial.append(task, path.back().instance++, job.incumbent.value())) {
        release(task, 1);
        path.emplace_back();
      } else {
        partial.retract();
      }
      continue;
    }
    path.pop_back();
    if (path.empty())
      break;
    release(order[path.back().place], -1);
    partial.retract();
  }
  job.incumbent.vertices += vertices;
  if (path.empty())
    job.incumbent.raiseBound(job.incumbent.value());
}

static Expected<Reduction> reduce(const Problem &problem, Methods methods) {
  Reduction dedicated = reduceToDedicated(problem);
  if (methods.has(Method::OneProcessor) &&
      Network(dedicated.problem).pools.size() > 1)
    return manyToOneProcessor(std::move(dedicated));
  return dedicated;
}

Refusal takt::whyBnBRefuses(const Problem &problem, Methods methods) {
  if (Refusal reason = whyNotReducible(problem))
    return reason;
  if (Error error = reduce(problem, methods).takeError())
    return toString(std::move(error)) +
           "; leave out the method 'one-processor'";
  return std::nullopt;
}

static void reduceAndSearch(const SolverJob &job) {
  // `whyBnBRefuses` has not seen the problems of single choices of phases.
  if (std::optional<Reduction> reduction =
          expectedToOptional(reduce(job.network.problem, job.methods)))
    solveReduced(job, *reduction,
                 [](const SolverJob &reduced) { TreeSearch(reduced).run(); });
}

void takt::runBnB(const SolverJob &job) { solveByPhases(job, reduceAndSearch); }
