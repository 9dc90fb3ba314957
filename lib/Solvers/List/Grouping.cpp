//===- Grouping.cpp - Schedules that group tasks by config ----------------===//
//
// In a loop, a task's phase also gives its *stage*: the number of periods that
// its iteration has run before the task's turn comes. What happens in one
// period, the *kernel*, is then a block without recurrences. It is scheduled as
// such, and repeated as soon as the lags and resources allow.
//
//===----------------------------------------------------------------------===//

#include "Solvers/List/Grouping.h"

#include "Analysis/Binding.h"
#include "Analysis/BlockLoads.h"
#include "Analysis/LoopLoads.h"
#include "Solvers/List/List.h"

using namespace llvm;
using namespace takt;

/// Of the budget, for each search for a sequence. Most need far less, and one
/// that is cut short still gives a bound.
static constexpr double sequenceShare = 0.15;

void takt::groupBlock(const Network &network, Incumbent &incumbent,
                      Budget &budget) {
  for (const Pool &pool : network.pools) {
    if (!ConfigOrder::suits(network, pool) || incumbent.isClosed() ||
        budget.exhausted())
      continue;
    BlockLoads loads(network, pool);
    budget.spend(10 * loads.order.sweepWork());
    BlockLoads::Plan plan;
    {
      Budget share = budget.slice(sequenceShare);
      plan = loads.cheapest(share);
    }
    if (network.problem.objective != Objective::LateWork)
      incumbent.raiseBound(loads.makespanBound(network, plan.cost));
    if (network.period.repeats() || incumbent.isClosed())
      continue;
    if (auto phases = loads.order.assignPhases(plan.sequence, budget))
      runListByPhases(network, *phases, incumbent, budget);
  }
}

namespace {
/// One period of a loop, as a block.
class Kernel {
public:
  Kernel(const Problem &loop, std::vector<int64_t> phases, int64_t numPhases);

  std::optional<Schedule> schedule(Budget &budget) const;

private:
  /// The periods that a lag crosses between the turns of its tasks.
  int64_t periodsCrossed(const Lag &lag) const {
    return lag.distance + stages[lag.to] - stages[lag.from];
  }
  Time lagInterval(const Schedule &schedule) const;
  Time resourceInterval(const Schedule &schedule) const;

  const Problem &loop;
  Problem block;
  /// Within the period.
  std::vector<int64_t> phases;
  std::vector<int64_t> stages;
};
} // namespace

Kernel::Kernel(const Problem &loop, std::vector<int64_t> phases,
               int64_t numPhases)
    : loop(loop), block(loop), phases(std::move(phases)) {
  block.objective = Objective::Makespan;
  for (auto [task, phase] : zip_equal(block.tasks, this->phases)) {
    stages.push_back(phase / numPhases);
    phase %= numPhases;
    if (stages.back() > 0) {
      task.release = 0;
      task.deadline.reset();
    }
  }
  std::erase_if(block.lags,
                [&](const Lag &lag) { return periodsCrossed(lag) != 0; });
  for (Lag &lag : block.lags)
    lag.distance = 0;
}

/// The least interval that the lags into later periods allow.
Time Kernel::lagInterval(const Schedule &schedule) const {
  Time interval = 1;
  for (const Lag &lag : loop.lags) {
    Time gap = schedule.starts[lag.to] - schedule.starts[lag.from];
    int64_t crossed = periodsCrossed(lag);
    if (crossed > 0 && lag.min)
      raiseTo(interval, ceilDiv(*lag.min + lag.transfer - gap, crossed));
    if (crossed < 0 && lag.max)
      raiseTo(interval, ceilDiv(gap - *lag.max, -crossed));
  }
  return interval;
}

/// The least interval at which each resource is done with one period, and
/// loaded again, before it begins the next.
Time Kernel::resourceInterval(const Schedule &schedule) const {
  struct Span {
    Time begin = never, end = 0, drained = 0;
  };
  std::vector<std::map<std::optional<ConfigId>, Span>> spans(
      loop.resources.size());
  for (auto [task, start] : zip_equal(loop.tasks, schedule.starts))
    for (const Use &use : task.held()) {
      Span &span = spans[use.resource][task.config];
      lowerTo(span.begin, start);
      raiseTo(span.end, start + task.duration);
      raiseTo(span.drained, start + task.drain());
    }
  Time interval = 1;
  for (auto [resource, byConfig] : zip_equal(loop.resources, spans))
    for (auto [from, last] : byConfig)
      for (auto [to, first] : byConfig) {
        bool loads = resource.changeovers && from && to && from != to;
        Time free =
            loads ? last.drained + resource.changeover(*from, *to) : last.end;
        raiseTo(interval, free - first.begin);
      }
  return interval;
}

std::optional<Schedule> Kernel::schedule(Budget &budget) const {
  Network network(block);
  budget.spend(100 * int64_t(network.size() + network.graph.numArcs()));
  if (!network.analyze())
    return std::nullopt;
  Incumbent found(block);
  runListByPhases(network, phases, found, budget);
  std::optional<Schedule> schedule = found.schedule();
  if (!schedule)
    return std::nullopt;
  bindInstances(block, *schedule);
  schedule->interval =
      std::max(lagInterval(*schedule), resourceInterval(*schedule));
  for (auto [start, stage] : zip_equal(schedule->starts, stages)) {
    if (stage > limits::time / schedule->interval)
      return std::nullopt;
    start += stage * schedule->interval;
  }
  // The kernel knows nothing of the deadlines that reach into other periods.
  if (errorToBool(verify(loop, *schedule)))
    return std::nullopt;
  return schedule;
}

/// The cheapest loads of one iteration, which suit a loop if iterations do not
/// overlap.
static ConfigSequence loadsOfOneIteration(const Network &network,
                                          const Pool &pool, Budget &budget) {
  Budget share = budget.slice(sequenceShare);
  return BlockLoads(network, pool).cheapest(share).sequence;
}

std::optional<Schedule> takt::groupLoop(const Network &network, Time &bound,
                                        Budget &budget) {
  // The phase that opens the period decides how many stages an iteration has.
  constexpr size_t mostOpenings = 4;
  const Problem &loop = network.problem;
  std::optional<Schedule> best;
  auto rank = [&](const Schedule &schedule) {
    return std::pair(schedule.interval, makespan(loop, schedule));
  };
  for (const Pool &pool : network.pools) {
    if (!ConfigOrder::suits(network, pool) || budget.exhausted())
      continue;
    Time poolBound = loadIntervalBound(network, pool, budget);
    raiseTo(bound, poolBound);
    if (bound == never)
      return std::nullopt;
    ConfigOrder order(network, pool, ConfigOrder::Lags::CarriedAndTight);
    ConfigSequence sequence = loadsOfOneIteration(network, pool, budget);
    {
      Budget share = budget.slice(sequenceShare);
      sequence = planLoopLoads(order, std::move(sequence), poolBound, share);
    }
    ConfigSequence rotated = sequence;
    for (size_t tried = 0; tried < mostOpenings; ++tried) {
      if (auto phases = order.assignPhases(rotated, budget))
        if (std::optional<Schedule> found =
                Kernel(loop, std::move(*phases), std::ssize(rotated))
                    .schedule(budget);
            found && (!best || rank(*found) < rank(*best)))
          best = std::move(found);
      if (!rotated.empty())
        std::ranges::rotate(rotated, rotated.begin() + 1);
      if (rotated == sequence || budget.exhausted())
        break;
    }
  }
  return best;
}
