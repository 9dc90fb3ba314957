//===- Interval.cpp - The search for the least initiation interval --------===//
//
// Minimises a loop's initiation interval (II). It starts from the bounds of the
// resources, recurrences and loads, gets a first schedule from `list`, and then
// rules out each smaller interval with the exact solver.
//
// Bisection would be wrong: a loop may have a schedule at one interval and none
// at the next. To keep that from costing a step for every cycle, whole ranges
// are ruled out by a relaxation, in strides that double while they succeed. If
// the budget ends first, the bound stays below the best interval found.
//
//===----------------------------------------------------------------------===//

#include "Analysis/Bounds.h"
#include "Analysis/LoadBounds.h"
#include "Analysis/Recurrences.h"
#include "Solvers/List/Grouping.h"
#include "Solvers/List/List.h"
#include "Solvers/Minimize.h"
#include "Solvers/RegionStart.h"

#include "llvm/Support/SaveAndRestore.h"

using namespace llvm;
using namespace takt;

// Shares of the budget, each of what is left at the time.

/// For the interval. The rest shortens the iteration, which matters less.
static constexpr double intervalShare = 0.8;
/// For `list`, which proves nothing.
static constexpr double listShare = 0.2;
/// For the first schedule with regions, which takes many smaller searches.
static constexpr double regionStartShare = 0.5;
/// For the least open interval, whose answer may end the search.
static constexpr double proofShare = 0.6;
/// For a range, which can be split if it proves hard.
static constexpr double rangeShare = 0.05;
/// For each of the several intervals that are tried once the proof has failed.
static constexpr double improvementShare = 0.3;

namespace {
class IntervalSearch {
public:
  IntervalSearch(Network &network, Session &session)
      : network(network), session(session),
        ceiling(std::max<Time>(network.horizon, 1)) {
    // A lag from a task to its own later repetition caps the interval.
    for (const Lag &lag : network.problem.lags)
      if (lag.from == lag.to && lag.max && lag.distance > 0)
        lowerTo(ceiling, floorDiv(*lag.max, lag.distance));
  }

  void run(Budget &budget, bool anyWillDo);

  /// Every interval below this is proved impossible.
  Time bound = 1;
  /// The schedule with the least interval so far.
  std::optional<Schedule> best;
  /// For `best` and `bound`. The bound rests on many refutations, and counts as
  /// a solver's if any of them does.
  Credits credits;

private:
  enum class Verdict : uint8_t { Possible, Impossible, Open };
  using Test = function_ref<Verdict(Period)>;

  Verdict tryList(Period period, Budget &budget);
  Verdict tryExactly(Period period, Budget &budget);
  void raiseBound(Test test, Budget &budget);
  void lowerBest(Test test, Time from, Budget &budget);
  /// The greatest interval still of interest.
  Time top() const { return best ? best->interval - 1 : ceiling; }

  Network &network;
  Session &session;
  /// If any interval is possible, then one up to this is.
  Time ceiling;
  /// What ruled out the last period that `tryExactly` found impossible.
  std::string refuter;
};
} // namespace

IntervalSearch::Verdict IntervalSearch::tryList(Period period, Budget &budget) {
  if (!network.analyze(period))
    return Verdict::Impossible;
  Incumbent found(network.problem, Incumbent::Goal::AnySchedule);
  runList(network, found, budget, 0, quickListPasses);
  if (!found.hasSchedule())
    return Verdict::Open;
  best = found.schedule();
  credits.finder = found.credits().finder;
  return Verdict::Possible;
}

IntervalSearch::Verdict IntervalSearch::tryExactly(Period period,
                                                   Budget &budget) {
  session.report("interval", best ? best->interval : never, bound);
  budget.spend(100 * int64_t(network.size() + network.graph.numArcs()));
  refuter = Credits::bounds;
  if (!network.analyze(period))
    return Verdict::Impossible;
  Problem isolated = isolateRecurrences(network);
  Network recurrences(isolated);
  if (!recurrences.analyze(period))
    return Verdict::Impossible;
  Incumbent found(isolated, Incumbent::Goal::AnySchedule);
  minimize(recurrences, found, session, budget);
  refuter = found.credits().prover;
  if (!found.hasSchedule())
    return found.isInfeasible() ? Verdict::Impossible : Verdict::Open;
  if (!period.isRange()) {
    best = assignStages(network, isolated, *found.schedule());
    credits.finder = found.credits().finder;
  }
  return Verdict::Possible;
}

/// Stops at the first single interval that `test` does not rule out.
void IntervalSearch::raiseBound(Test test, Budget &budget) {
  // The first strides are single: relaxations cost more and often prove
  // nothing.
  constexpr unsigned stepsBeforeDoubling = 2;
  // A range that is not ruled out shrinks faster than it grew.
  constexpr Time shrinkFactor = 4;
  Time stride = 1;
  for (unsigned step = 0; bound <= top() && !budget.exhausted(); ++step) {
    Period range = {bound, std::min(bound + stride - 1, top())};
    if (test(range) == Verdict::Impossible) {
      bound = range.high + 1;
      stride = step < stepsBeforeDoubling ? 1 : 2 * stride;
    } else if (range.isRange()) {
      stride = ceilDiv(range.high - range.low + 1, shrinkFactor);
    } else {
      return;
    }
  }
}

/// Climbs from `from` until `test` finds a schedule, and then bisects.
void IntervalSearch::lowerBest(Test test, Time from, Budget &budget) {
  for (Time stride = 1; from <= top() && !budget.exhausted();
       stride = std::min(2 * stride, ceiling)) {
    Time interval =
        std::min(from + stride - 1, best ? from + (top() - from) / 2 : ceiling);
    if (test(Period::exactly(interval)) != Verdict::Possible)
      from = interval + 1;
  }
}

void IntervalSearch::run(Budget &budget, bool anyWillDo) {
  bool hasRegions = !network.regions.empty();
  bound = resourceIntervalBound(network);
  if (hasRegions)
    raiseTo(bound, regionIntervalBound(network));
  if (bound <= ceiling)
    bound = recurrenceIntervalBound(network, bound);
  const SolveOptions &options = session.options;
  bool warmStart = options.warmStart || options.solver == Solver::List;
  if (warmStart && !hasRegions && bound <= ceiling)
    best = groupLoop(network, bound, budget);
  raiseBound(
      [&](Period period) {
        budget.spend(10 * int64_t(network.size() + network.graph.numArcs()));
        return network.analyze(period) ? Verdict::Open : Verdict::Impossible;
      },
      budget);

  if (warmStart && hasRegions) {
    Budget share = budget.slice(regionStartShare);
    if (bound <= ceiling)
      best = startLoopWithRegions(network, bound, options, credits, share);
  } else if (warmStart) {
    Budget share = budget.slice(listShare);
    lowerBest([&](Period period) { return tryList(period, share); }, bound,
              share);
    // Iterations that do not overlap are the easiest to place.
    if (!best && bound <= ceiling && share.exhausted() &&
        tryList(Period::exactly(ceiling), budget) == Verdict::Possible)
      if (Time length = makespan(network.problem, *best);
          bound <= length && length < ceiling)
        tryList(Period::exactly(length), budget);
  }
  if (best && anyWillDo)
    return;
  raiseBound(
      [&](Period period) {
        Budget share = budget.slice(period.isRange() ? rangeShare : proofShare);
        Verdict verdict = tryExactly(period, share);
        if (verdict == Verdict::Impossible && refuter != Credits::bounds)
          credits.prover = refuter;
        return verdict;
      },
      budget);
  // If the least open interval was too hard, look for a schedule above it.
  lowerBest(
      [&](Period period) {
        Budget share = budget.slice(improvementShare);
        return tryExactly(period, share);
      },
      bound + 1, budget);
  if (!best && bound > ceiling)
    bound = never;
}

Time takt::minimizeInterval(Network &network, Incumbent &incumbent,
                            Session &session, Budget &budget) {
  IntervalSearch search(network, session);
  {
    Budget share = budget.slice(intervalShare);
    search.run(share, !incumbent.seeksOptimum());
  }
  session.intervalProver = search.credits.prover;
  {
    SaveAndRestore credits(incumbent.atWork, search.credits);
    if (search.bound == never)
      incumbent.proveInfeasible();
    if (search.best)
      incumbent.offer(*search.best);
  }
  if (search.best) {
    network.analyze(Period::exactly(search.best->interval));
    minimize(network, incumbent, session, budget);
  }
  return search.bound;
}
