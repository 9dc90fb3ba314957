//===- Periodic.cpp - Chains with harmonic periods ------------------------===//

#include "Solvers/Periodic/Periodic.h"
#include "Solvers/Periodic/Methods.h"

using namespace llvm;
using namespace takt;
using namespace takt::periodic;

Refusal takt::whyPeriodicRefuses(const Problem &problem, Methods methods) {
  constexpr size_t mostCircles = 20'000'000;
  std::vector<const Chain *> chainOf(problem.tasks.size());
  for (const Chain &chain : problem.chains)
    for (TaskId task : chain.tasks)
      chainOf[task] = &chain;
  for (const Lag &lag : problem.lags)
    if (lag.transfer || chainOf[lag.from] != chainOf[lag.to])
      return "the lag from '" + problem.tasks[lag.from].name + "' to '" +
             problem.tasks[lag.to].name +
             (lag.transfer ? "' has a transfer" : "' joins two chains");
  for (const Task &task : problem.tasks)
    if (task.config && task.duration > 0)
      return "'" + task.name + "' has a config, and it takes no changeovers";
  if (methods.has(Method::Leftmost) && methods.has(Method::Predecessor))
    return "first fit is either 'leftmost' or 'predecessor'";
  Streams streams(problem);
  if (streams.numLanes * streams.periods.size() > mostCircles)
    return "it has too many instances and periods";
  return std::nullopt;
}

namespace {
class PeriodicSearch {
public:
  PeriodicSearch(const Problem &problem, Methods methods, Incumbent &incumbent,
                 Budget &budget)
      : streams(problem), methods(methods), incumbent(incumbent),
        budget(budget) {}
  void run();

private:
  bool isOver() { return reachedBound || budget.exhausted(); }
  bool offer(std::optional<Placement> placement);
  void pack();
  void searchLists(bool afterPredecessor, bool improve);
  std::optional<Placement> build(Annealing settings);
  void reschedulePeriods(Annealing settings);
  void improve(bool rebuild);

  Streams streams;
  Methods methods;
  Incumbent &incumbent;
  Budget &budget;
  Random random{0};
  int64_t bound = degeneracyBound(streams.problem);
  bool reachedBound = false;

  /// The cheapest so far, even if it still misses a deadline.
  std::optional<Placement> best;
  double bestCost = 0;
  int64_t numImprovements = 0;
};
} // namespace

/// Returns whether there was one.
bool PeriodicSearch::offer(std::optional<Placement> placement) {
  if (!placement)
    return false;
  budget.spend(60 * int64_t(streams.size()));
  if (std::optional<Schedule> schedule = streams.unfold(*placement))
    incumbent.offer(std::move(*schedule));
  reachedBound = incumbent.value() <= bound;
  double cost = streams.totalCost(placement->phases);
  numImprovements += !best || cost < bestCost;
  if (!best || cost <= bestCost) {
    best = std::move(placement);
    bestCost = cost;
  }
  return true;
}

void PeriodicSearch::pack() {
  constexpr int64_t mostPatience = 2000;
  for (int64_t patience = 2; !best && !isOver() && patience < mostPatience;
       patience += 1 + patience / 4)
    offer(packCanonically(streams, patience, random, budget));
}

void PeriodicSearch::searchLists(bool afterPredecessor, bool improve) {
  bool handsOver = methods.has(Method::Matheuristic) && streams.singleSeats;
  Budget share = budget.slice(handsOver ? 5.0 / 6 : 1);
  ListSearch search(streams, afterPredecessor, best ? &*best : nullptr, share);
  int64_t patience = improve ? 2000 + 200 * int64_t(streams.size()) : 0;
  bool better = true;
  for (int64_t idle = 0; !reachedBound; ++idle, better = search.step(random)) {
    if (better && search.isComplete())
      offer(search.placement());
    idle = better ? 0 : idle;
    if (idle >= patience || share.exhausted())
      return;
  }
}

/// One period after the other, the fastest first.
std::optional<Placement> PeriodicSearch::build(Annealing settings) {
  constexpr int64_t patience = 4;
  Placement placement = streams.emptyPlacement();
  for (unsigned level = 0; level < streams.periods.size(); ++level) {
    Bins bins(streams, placement, level);
    budget.spend(30 * int64_t(streams.size() + bins.bins.size()));
    followChains(bins, random, budget);
    if (!packRest(bins, patience, random, budget))
      return std::nullopt;
    // Each period gets a like share, since the few fast chains are the hard
    // ones.
    Annealing own = settings;
    own.sweeps =
        settings.sweeps *
        std::max<int64_t>(1, int64_t(streams.size() / streams.periods.size() /
                                     (bins.tasks.size() + 1)));
    if (level + 1 == streams.periods.size())
      own.sweeps = settings.sweeps / 8;
    anneal(bins, own, random, budget);
  }
  return placement;
}

/// The paper's matheuristic: each period in turn, with all others fixed.
void PeriodicSearch::reschedulePeriods(Annealing settings) {
  for (unsigned level = streams.periods.size(); level-- > 0 && !isOver();) {
    Placement placement = *best;
    Bins bins(streams, placement, level);
    budget.spend(60 * int64_t(streams.size() + bins.bins.size()));
    if (!packRest(bins, 1, random, budget))
      continue;
    anneal(bins, settings, random, budget);
    offer(std::move(placement));
  }
}

/// Rounds of growing length. The price of a gap rises while the slowest period
/// finds no room, and falls while it does.
void PeriodicSearch::improve(bool rebuild) {
  constexpr int64_t mostIdleRounds = 12, mostSweeps = 1 << 16;
  double perGap = 0.1;
  for (int64_t sweeps = 2, idle = 0; !isOver() && idle < mostIdleRounds;
       sweeps = std::min(sweeps * 3 / 2, mostSweeps), ++idle) {
    int64_t before = numImprovements;
    if (rebuild) {
      bool fits = offer(build({sweeps, 0.3 + perGap / 3, perGap}));
      perGap = std::clamp(perGap * (fits ? 0.6 : 2), 0.01, 10.0);
    }
    if (!best && methods.has(Method::Packing))
      offer(packCanonically(streams, 2 + sweeps / 4, random, budget));
    if (best)
      reschedulePeriods({sweeps, 0.3});
    idle = numImprovements > before ? -1 : idle;
  }
}

void PeriodicSearch::run() {
  if (methods.has(Method::Johnson))
    offer(placeByJohnson(streams));
  if (methods.has(Method::Offsets) && !isOver())
    offer(placeByOffsets(streams, random, budget));

  bool incremental = methods.has(Method::Incremental);
  if (incremental && streams.singleSeats)
    improve(/*rebuild=*/true);
  if (methods.has(Method::Packing) && streams.singleSeats)
    pack();
  // Lists are the one way that takes a task with several seats.
  if (!isOver() &&
      (methods.has(Method::Leftmost) || methods.has(Method::Predecessor) ||
       methods.has(Method::LocalSearch) ||
       (incremental && (!best || !streams.singleSeats))))
    searchLists(!methods.has(Method::Leftmost),
                methods.has(Method::LocalSearch) || incremental);
  if (methods.has(Method::Matheuristic) && streams.singleSeats) {
    pack();
    if (best)
      improve(/*rebuild=*/false);
  }
}

void takt::runPeriodic(const Problem &problem, Methods methods,
                       Incumbent &incumbent, Budget &budget) {
  PeriodicSearch(problem, methods, incumbent, budget).run();
}
