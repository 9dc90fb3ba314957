//===- LateWork.cpp - Late work with communication delays -----------------===//

#include "Solvers/LateWork/LateWork.h"
#include "Solvers/LateWork/Assignment.h"
#include "llvm/ADT/Sequence.h"

using namespace llvm;
using namespace takt;
using namespace takt::latework;

Refusal takt::whyLateWorkRefuses(const Problem &problem, Methods) {
  // The priorities take quadratic time, and the search recurses for each task.
  constexpr size_t mostTasks = 2000;
  Network network(problem);
  if (problem.objective != Objective::LateWork && !network.pools.empty())
    return "it does not minimise 'makespan'";
  if (network.size() > mostTasks)
    return "it takes at most " + std::to_string(mostTasks) + " tasks";
  if (network.pools.size() > 1)
    return "the tasks compete for more than one resource";
  for (const Pool &pool : network.pools)
    if (!pool.configs.empty() ||
        any_of(pool.holders, [](Holder holder) { return holder.demand > 1; }))
      return "it takes neither changeovers nor tasks on several instances";
  if (network.graph.numComponents() < network.size() ||
      any_of(problem.lags, [](const Lag &lag) {
        return lag.max || lag.min < 0 || lag.from == lag.to;
      }))
    return "its lags must be minima that are not negative and form no cycle";
  return std::nullopt;
}

/// The tasks by falling theta: the late work that is certain for a task and all
/// that follows it, each part divided by its slack.
static std::vector<TaskId> orderByTheta(const Network &network) {
  Time length = network.criticalPath();
  std::vector<double> theta(network.size());
  std::vector<Time> reach;
  for (TaskId task = 0; task < network.size(); ++task) {
    reach.assign(network.size(), -never);
    reach[task] = 0;
    network.graph.longestPaths(reach, Direction::Forward);
    for (auto [other, head] : enumerate(network.head))
      if (reach[other] >= 0)
        theta[task] += double(network.task(other).lateWork(head)) /
                       double(length - network.tail[other] - head + 1);
  }
  std::vector<TaskId> order = network.graph.topologicalOrder().vec();
  std::ranges::stable_sort(order, std::greater<>(),
                           [&](TaskId task) { return theta[task]; });
  return order;
}

namespace {
class LateWorkSearch {
public:
  explicit LateWorkSearch(const SolverJob &job)
      : job(job), assignment(job.network), order(orderByTheta(job.network)) {}

  void runPriorityRule();
  void run();

private:
  /// A start, and a place in the topological order to break ties.
  using Key = std::pair<Time, unsigned>;

  void explore(Key last);
  void offerIfComplete() {
    if (assignment.numPlaced() == order.size() &&
        assignment.placedCost() < never)
      job.incumbent.offer(assignment.schedule());
  }

  const SolverJob &job;
  Assignment assignment;
  std::vector<TaskId> order;
};
} // namespace

void LateWorkSearch::runPriorityRule() {
  size_t before = assignment.numPlaced();
  while (assignment.numPlaced() < order.size()) {
    TaskId task =
        *find_if(order, [&](TaskId one) { return assignment.isEligible(one); });
    std::pair<Time, unsigned> best = {never, 0};
    for (unsigned processor : seq(assignment.numProcessors()))
      lowerTo(best, {assignment.earliestStart(task, processor), processor});
    assignment.place(task, best.second);
  }
  offerIfComplete();
  assignment.keep(before);
}

void LateWorkSearch::explore(Key last) {
  ++job.incumbent.vertices;
  job.budget.spend(10 + std::ssize(order));
  // The paper's two dominance rules, weakened so that they keep an optimum.
  // Rule 1: of all ways to build a schedule, keep the one in the order of
  // starts. Rule 2: of the processors without tasks, try only the first.
  bool inOrder = job.methods.has(Method::Dominance);
  unsigned width = assignment.numProcessors();
  if (job.methods.has(Method::Symmetry))
    lowerTo(width, assignment.numUsed() + 1);

  int64_t bound = assignment.placedCost();
  if (bound < job.incumbent.value() && job.methods.has(Method::Bounds))
    bound = assignment.bound(inOrder ? last.first : 0, job.budget);
  if (bound >= job.incumbent.value())
    return;
  offerIfComplete();

  SmallVector<std::tuple<Time, unsigned, unsigned>, 32> children;
  for (auto [rank, task] : enumerate(order))
    if (assignment.isEligible(task))
      for (unsigned processor : seq(width))
        children.emplace_back(assignment.earliestStart(task, processor), rank,
                              processor);
  job.budget.spend(10 * std::ssize(children));
  sort(children);
  size_t before = assignment.numPlaced();
  for (auto [start, rank, processor] : children) {
    Key key = {start, job.network.graph.componentOf(order[rank])};
    if (inOrder && key < last)
      continue;
    if (bound >= job.incumbent.value() || job.incumbent.isClosed() ||
        job.budget.exhausted())
      return;
    assignment.place(order[rank], processor);
    explore(key);
    assignment.keep(before);
  }
}

void LateWorkSearch::run() {
  if (job.methods.has(Method::Bounds))
    job.incumbent.raiseBound(
        std::min(assignment.bound(0, job.budget), job.incumbent.value()));
  explore({0, 0});
  if (!job.budget.exhausted() && !job.incumbent.isClosed())
    job.incumbent.raiseBound(job.incumbent.value());
}

void takt::runLateWork(const SolverJob &job) {
  if (job.network.pools.empty()) {
    Schedule earliest(job.network.size());
    earliest.starts = job.network.head;
    job.incumbent.offer(std::move(earliest));
    return job.incumbent.raiseBound(job.incumbent.value());
  }
  LateWorkSearch search(job);
  if (job.methods.has(Method::Priority))
    search.runPriorityRule();
  if (job.methods.has(Method::Search))
    search.run();
}
