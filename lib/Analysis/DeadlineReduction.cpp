//===- DeadlineReduction.cpp - Narrows windows by lags and pools ----------===//

#include "Analysis/DeadlineReduction.h"
#include "Analysis/Preemption.h"
#include "Model/Spelling.h"

using namespace llvm;
using namespace takt;

DeadlineReducer::DeadlineReducer(const Network &network,
                                 const Distances *distances, Time length,
                                 Budget &budget)
    : earliest(network.head), network(network), distances(distances),
      budget(budget) {
  for (TaskId task = 0; task < network.size(); ++task)
    latest.push_back(network.latestStart(task, length));
}

void DeadlineReducer::mirror() {
  mirrored = !mirrored;
  std::swap(earliest, latest);
  for (std::vector<Time> *starts : {&earliest, &latest})
    for (auto [task, start] : enumerate(*starts))
      start = -start - duration(task);
}

bool DeadlineReducer::poolsFit() {
  // The flow network has an arc for each task and stretch of time.
  constexpr size_t mostHolders = 2000;
  return all_of(network.pools, [&](const Pool &pool) {
    SmallVector<WindowedJob, 64> jobs;
    for (auto [task, demand] : pool.holders)
      jobs.push_back({earliest[task], latest[task] + duration(task),
                      duration(task), demand});
    return jobs.size() > mostHolders ||
           fitsPreemptively(jobs, pool.capacity, budget);
  });
}

/// Returns false if a window closes.
bool DeadlineReducer::lowerLatest(TaskId task, Time start) {
  budget.spend(int64_t(network.size()));
  if (start < earliest[task])
    return false;
  for (auto [other, time] : enumerate(latest))
    lowerTo(time, start - distance(other, task));
  return true;
}

/// The latest releases first, so that a task's successors are done before it.
bool DeadlineReducer::sweep(WindowRule rule, bool &moved) {
  std::vector<TaskId> order = network.graph.topologicalOrder().vec();
  std::ranges::stable_sort(order, std::greater<>(),
                           [&](TaskId task) { return earliest[task]; });
  bool byEnergy = rule == WindowRule::WeakGJ || rule == WindowRule::StrongGJ;
  bool strong = rule == WindowRule::StrongGJ || rule == WindowRule::StrongLPP;
  for (TaskId task : order)
    for (bool again = true; again && !budget.exhausted();) {
      Time start = byEnergy ? latest[task] : latestByPreemption(task, strong);
      for (const Pool &pool : network.pools)
        if (byEnergy)
          lowerTo(start, latestByEnergy(task, pool, strong));
      if (start == latest[task])
        break;
      if (!lowerLatest(task, start))
        return false;
      moved = true;
      again = byEnergy;
    }
  return true;
}

bool DeadlineReducer::reduce(WindowRule rule, bool releasesToo) {
  if (!std::ranges::equal(earliest, latest, std::less_equal<>()))
    return false;
  if (rule == WindowRule::Lags)
    return true;
  if (rule == WindowRule::Preemptive || !distances)
    return poolsFit();
  for (bool moved = true; moved;) {
    moved = false;
    if (!sweep(rule, moved))
      return false;
    if (!releasesToo)
      return true;
    mirror();
    if (!sweep(rule, moved))
      return false;
    mirror();
  }
  return true;
}

Time takt::leastUnrefutedLength(const Network &network,
                                const Distances *distances, WindowRule rule,
                                bool releasesToo, Time low, Time high,
                                Budget &budget) {
  // The answer is usually near `low`, so steps begin small.
  for (Time stride = 1; low <= high && !budget.exhausted();
       stride = std::min(2 * stride, never)) {
    Time length = low + std::min(stride - 1, (high - low) / 2);
    if (DeadlineReducer(network, distances, length, budget)
            .reduce(rule, releasesToo))
      high = length - 1;
    else
      low = length + 1;
  }
  return low;
}

Expected<WindowRule> takt::parseWindowRule(StringRef name) {
  static constexpr StringRef names[] = {
      "lags", "preemptive", "weak-gj", "strong-gj", "weak-lpp", "strong-lpp"};
  return parseName<WindowRule>("rule", name, names);
}

static Error checkOptions(const Network &network,
                          const WindowOptions &options) {
  const Problem &problem = network.problem;
  if (problem.hasChains())
    return createStringError("tasks in periodic chains have no windows");
  Wide scale = 1;
  for (const Pool &pool : network.pools)
    raiseTo(scale, pool.capacity);
  auto longest = Time(std::min<Wide>(limits::time, limits::total / scale));
  Wide repetitions = std::ssize(problem.tasks) + 1;
  for (const Lag &lag : problem.lags)
    repetitions += lag.distance;
  if (problem.objective == Objective::Interval
          ? options.interval < 1 || options.interval > longest / repetitions
          : options.interval != 0)
    return createStringError("windows need an interval for a loop, and only "
                             "for a loop; it must be from 1 to " +
                             Twine(Time(longest / repetitions)));
  if (options.length && (*options.length < 0 || *options.length > longest))
    return createStringError("the length must be from 0 to " + Twine(longest));
  if (options.effort < 0)
    return createStringError("the effort must not be negative");
  return Error::success();
}

Expected<Windows> takt::reduceWindows(const Problem &problem,
                                      const WindowOptions &options) {
  if (Error error = problem.validate())
    return error;
  Network network(problem);
  if (Error error = checkOptions(network, options))
    return error;
  Windows windows;
  windows.length = options.length.value_or(0);
  if (!network.analyze(Period::exactly(options.interval)))
    return windows;

  Budget budget(Budget::stepsFor(options.effort));
  std::optional<Distances> table;
  if (options.rule > WindowRule::Preemptive) {
    table = Distances::compute(network.graph, budget);
    windows.complete = table.has_value();
  }
  const Distances *distances = table ? &*table : nullptr;
  if (!options.length) {
    // The length takes many reductions, and the windows only one more.
    constexpr double lengthShare = 0.75;
    Budget share = budget.slice(lengthShare);
    windows.length =
        leastUnrefutedLength(network, distances, options.rule, options.releases,
                             network.criticalPath(), network.horizon, share);
    windows.complete &= !share.exhausted();
  }
  DeadlineReducer reducer(network, distances, windows.length, budget);
  windows.possible = reducer.reduce(options.rule, options.releases);
  windows.complete &= !budget.exhausted();
  if (windows.possible) {
    windows.earliest = std::move(reducer.earliest);
    windows.latest = std::move(reducer.latest);
  }
  return windows;
}
