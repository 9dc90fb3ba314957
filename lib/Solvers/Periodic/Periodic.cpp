//===- Periodic.cpp - Chains with harmonic periods ------------------------===//

#include "Solvers/Periodic/Periodic.h"
#include "Solvers/Periodic/Methods.h"

using namespace llvm;
using namespace takt;
using namespace takt::periodic;

Refusal takt::whyPeriodicRefuses(const Problem &problem, Methods methods) {
  // First fit keeps lists for each lane and period, which must fit in memory.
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
  ChainLayout layout(problem);
  if (layout.numLanes * layout.periods.size() > mostCircles)
    return "it has too many instances and periods";
  return std::nullopt;
}

namespace {
class PeriodicSearch {
public:
  PeriodicSearch(const Problem &problem, Methods methods, Incumbent &incumbent,
                 Budget &budget)
      : layout(problem), methods(methods), incumbent(incumbent),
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

  ChainLayout layout;
  Methods methods;
  Incumbent &incumbent;
  Budget &budget;
  Random random{0};
  int64_t bound = degeneracyBound(layout.problem);
  bool reachedBound = false;

  /// The cheapest so far, even if it still misses a deadline.
  std::optional<Placement> best;
  double bestCost = 0;
  int64_t numImprovements = 0;
};
} // namespace

/// Hands in a placement and keeps the cheapest. False if there is none.
bool PeriodicSearch::offer(std::optional<Placement> placement) {
  if (!placement)
    return false;
  budget.spend(60 * int64_t(layout.size()));
  if (std::optional<Schedule> schedule = layout.unfold(*placement))
    incumbent.offer(std::move(*schedule));
  reachedBound = incumbent.value() <= bound;
  double cost = layout.totalCost(placement->phases);
  numImprovements += !best || cost < bestCost;
  if (!best || cost <= bestCost) {
    best = std::move(placement);
    bestCost = cost;
  }
  return true;
}

void PeriodicSearch::pack() {
  // Many short tries beat one long one, so the patience grows by only a
  // quarter.
  constexpr int64_t firstPatience = 2, mostPatience = 2000, growthDivisor = 4;
  for (int64_t patience = firstPatience;
       !best && !isOver() && patience < mostPatience;
       patience += 1 + patience / growthDivisor)
    offer(packCanonically(layout, patience, random, budget));
}

void PeriodicSearch::searchLists(bool afterPredecessor, bool improve) {
  // The matheuristic only polishes what this finds, and needs little for that.
  constexpr double shareBeforeMatheuristic = 5.0 / 6;
  // Steps without a gain before it stops. A longer list has more swaps to try.
  constexpr int64_t basePatience = 2000, patiencePerTask = 200;
  bool handsOver = methods.has(Method::Matheuristic) && layout.singleSeats;
  Budget share = budget.slice(handsOver ? shareBeforeMatheuristic : 1);
  ListSearch search(layout, afterPredecessor, best ? &*best : nullptr, share);
  int64_t patience =
      improve ? basePatience + patiencePerTask * int64_t(layout.size()) : 0;
  bool better = true;
  for (int64_t idle = 0; !reachedBound; ++idle, better = search.step(random)) {
    if (better && search.isComplete())
      offer(search.placement());
    idle = better ? 0 : idle;
    if (idle >= patience || share.exhausted())
      return;
  }
}

/// Packs and anneals one period after the other, the fastest first. Nothing if
/// a period finds no room in what the faster ones have left.
std::optional<Placement> PeriodicSearch::build(Annealing settings) {
  // Low, since the next round starts afresh with more room.
  constexpr int64_t patience = 4;
  // The slowest period leaves gaps for nobody, and is annealed again
  // afterwards.
  constexpr int64_t lastPeriodDivisor = 8;
  Placement placement = layout.emptyPlacement();
  for (unsigned level = 0; level < layout.periods.size(); ++level) {
    Bins bins(layout, placement, level);
    budget.spend(30 * int64_t(layout.size() + bins.bins.size()));
    followChains(bins, random, budget);
    if (!packRest(bins, patience, random, budget))
      return std::nullopt;
    // Each period gets about as many moves, however few tasks it has, since the
    // few fast chains are the hard ones.
    Annealing own = settings;
    own.sweeps =
        settings.sweeps *
        std::max<int64_t>(1, int64_t(layout.size() / layout.periods.size() /
                                     (bins.tasks.size() + 1)));
    if (level + 1 == layout.periods.size())
      own.sweeps = settings.sweeps / lastPeriodDivisor;
    anneal(bins, own, random, budget);
  }
  return placement;
}

/// The paper's matheuristic: each period in turn, with all others fixed.
void PeriodicSearch::reschedulePeriods(Annealing settings) {
  for (unsigned level = layout.periods.size(); level-- > 0 && !isOver();) {
    Placement placement = *best;
    Bins bins(layout, placement, level);
    budget.spend(60 * int64_t(layout.size() + bins.bins.size()));
    if (!packRest(bins, 1, random, budget))
      continue;
    anneal(bins, settings, random, budget);
    offer(std::move(placement));
  }
}

/// Rounds of growing length. The price of a gap rises while the slowest period
/// finds no room, and falls while it does.
void PeriodicSearch::improve(bool rebuild) {
  // Each round is half as long again, so the last of the idle ones is about a
  // hundred times the last that gained anything.
  constexpr int64_t firstSweeps = 2, mostSweeps = 1 << 16, mostIdleRounds = 12;
  // Prices are in periods of degeneracy. They rise faster than they fall, since
  // a round without room is wasted.
  constexpr double firstPrice = 0.1, leastPrice = 0.01, mostPrice = 10;
  constexpr double priceRise = 2, priceFall = 0.6;
  // At first a move that adds one period is rarely taken. Dear gaps make all
  // moves dearer, and so need more heat.
  constexpr double temperature = 0.3, pricePerDegree = 3;
  // The packing is a fallback, whose patience grows with the rounds.
  constexpr int64_t leastPatience = 2, sweepsPerPatience = 4;
  double perGap = firstPrice;
  for (int64_t sweeps = firstSweeps, idle = 0;
       !isOver() && idle < mostIdleRounds;
       sweeps = std::min(sweeps * 3 / 2, mostSweeps), ++idle) {
    int64_t before = numImprovements;
    if (rebuild) {
      bool fits =
          offer(build({sweeps, temperature + perGap / pricePerDegree, perGap}));
      perGap = std::clamp(perGap * (fits ? priceFall : priceRise), leastPrice,
                          mostPrice);
    }
    if (!best && methods.has(Method::Packing))
      offer(packCanonically(layout, leastPatience + sweeps / sweepsPerPatience,
                            random, budget));
    if (best)
      reschedulePeriods({sweeps, temperature});
    idle = numImprovements > before ? -1 : idle;
  }
}

void PeriodicSearch::run() {
  if (methods.has(Method::Johnson))
    offer(placeByJohnson(layout));
  if (methods.has(Method::Offsets) && !isOver())
    offer(placeByOffsets(layout, random, budget));

  bool incremental = methods.has(Method::Incremental);
  if (incremental && layout.singleSeats)
    improve(/*rebuild=*/true);
  if (methods.has(Method::Packing) && layout.singleSeats)
    pack();
  // Lists are the one way that takes a task with several seats.
  if (!isOver() &&
      (methods.has(Method::Leftmost) || methods.has(Method::Predecessor) ||
       methods.has(Method::LocalSearch) ||
       (incremental && (!best || !layout.singleSeats))))
    searchLists(!methods.has(Method::Leftmost),
                methods.has(Method::LocalSearch) || incremental);
  if (methods.has(Method::Matheuristic) && layout.singleSeats) {
    pack();
    if (best)
      improve(/*rebuild=*/false);
  }
}

void takt::runPeriodic(const Problem &problem, Methods methods,
                       Incumbent &incumbent, Budget &budget) {
  PeriodicSearch(problem, methods, incumbent, budget).run();
}
