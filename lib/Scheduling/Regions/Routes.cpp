//===- Routes.cpp - Chooses what the regions hold along a block -----------===//

#include "Scheduling/Regions/Routes.h"

#include "Model/Arithmetic.h"
#include "Scheduling/Regions/SegmentOptions.h"

#include "llvm/ADT/MapVector.h"

#include <deque>

using namespace mlir;
using namespace takt;

/// The states followed past a pause, and the moves out of them that may each
/// take a solver's time. One region never has as many as the wide search takes.
static constexpr size_t mostStates = 16, mostMoves = 16, wideFactor = 16;
/// After so many probes of a block, no more are made for variety.
static constexpr size_t ampleProbes = 192;
/// The sets of prefetches tried for one move.
static constexpr size_t mostPrefetchSets = 12;
/// Of two routes that are equally long, the one with fewer loads wins.
static constexpr double priceOfLoading = 1e-6;

namespace {
/// One region at some point of a route.
struct Slot {
  bool isOpen = false;
  /// What the block has done so far; `exit` is what the region holds.
  RegionEffect effect = {};
  /// The first cut from whose start on a prefetch could have been under way,
  /// and the time at which it could have begun.
  size_t idleFrom = 0;
  double idleSince = 0;
};

/// A route up to the end of a pause. It has only its last step.
struct State {
  const State *before = nullptr;
  SmallVector<Slot, 3> slots;
  RunCost cost = {};
  /// The count of the block.
  Time own = 0;
  bool hasLoads = false;
  /// Prefetches that the pause before the last segment waits for.
  SmallVector<Prefetch, 1> prefetches = {};
  Conditions conditions = {};
  const Choice *choice = nullptr;
  const Probe *probe = nullptr;
  /// The cost with a guess at the loads to come.
  RunCost rank = {};
  /// The same for the count.
  double ownRank = 0;
};

/// A segment without conditions.
struct Leg {
  BlockSegment segment;
  SmallVector<StringRef> units = {};
  /// Of its operations, and of the pauses that do not cut it.
  RegionContract effects = {};
  RunCost pauses = {};
  bool isEmpty = true;
  /// Whether it has a constraint, and whether it must be solved together with
  /// all before it.
  bool isConstrained = false, isEntangled = false;
};

class RouteSearch {
public:
  RouteSearch(BlockProber &prober, const RouteRequest &request,
              ChoicesOf choicesOf, RouteFailure &failure, bool cutsEveryPause);
  std::vector<Route> run();

  /// Some pause leaves the regions alone, and does not cut.
  bool spansPause = false;

private:
  void divide(bool cutsEveryPause);
  ArrayRef<Choice> choicesAfter(size_t leg) const;
  void addPrefetches(State move, size_t leg, unsigned region, size_t limit,
                     std::vector<State> &moves) const;
  void prefetch(State &state, size_t leg, unsigned region,
                StringRef unit) const;
  double guessLoading(const State &state, ArrayRef<StringRef> units) const;
  std::vector<State> movesFrom(ArrayRef<const State *> states,
                               size_t leg) const;
  const Probe &probeLoads(size_t leg, const Conditions &conditions);
  const Probe &probe(const State &move, size_t leg,
                     const Conditions &conditions);
  State advance(State state, size_t leg, const Probe &found) const;
  std::vector<State> follow(std::vector<State> moves, size_t leg);
  void dropNeedless(std::vector<State> &states, size_t leg) const;
  std::vector<const State *> keepBest(std::vector<State> states, size_t leg);
  std::vector<BlockSegment> segmentsUpTo(const State *state,
                                         size_t count) const;
  Route routeTo(const State &last) const;

  BlockProber &prober;
  const RouteRequest &request;
  ChoicesOf choicesOf;
  RouteFailure &failure;
  const Target &target;
  size_t widening;
  std::vector<Leg> legs;
  std::vector<Choice> exits;
  /// The last leg in or after which each unit may be needed.
  llvm::MapVector<StringRef, size_t> lastNeeds;
  std::deque<State> kept;
  std::map<std::pair<size_t, Conditions>, Probe> loadProbes;
};
} // namespace

void RouteFailure::add(const std::shared_ptr<const SolvedBlock> &failed,
                       ArrayRef<BlockSegment> probed) {
  isInconclusive |= !failed->isInfeasible;
  if (block && probed.back().closer.value_or(~0U) <=
                   segments.back().closer.value_or(~0U))
    return;
  block = failed;
  segments = probed;
}

void takt::blockSharedLoaders(RegionContract &effects, const Target &target) {
  for (auto [loaded, cause] : enumerate(effects))
    for (auto [region, effect] : enumerate(effects))
      effect.blocksLoads |=
          cause.isTouched && shareLoader(loaded, region, target);
}

RouteSearch::RouteSearch(BlockProber &prober, const RouteRequest &request,
                         ChoicesOf choicesOf, RouteFailure &failure,
                         bool cutsEveryPause)
    : prober(prober), request(request), choicesOf(choicesOf), failure(failure),
      target(prober.target), widening(request.isWide ? wideFactor : 1) {
  for (const Contents &contents : request.exits) {
    Choice &exit = exits.emplace_back();
    for (StringRef unit : contents)
      exit.contract.push_back({.entry = unit});
  }
  divide(cutsEveryPause);
  auto user = prober.users.begin();
  auto holder = prober.loaderHolders.begin();
  for (auto [index, leg] : llvm::enumerate(legs)) {
    TaskId end = leg.segment.closer.value_or(prober.graph.ops.size());
    TaskId begin = leg.segment.opener ? *leg.segment.opener + 1 : 0;
    leg.isEmpty = begin == end;
    leg.isEntangled = prober.lastEntangled >= begin;
    auto limited = llvm::lower_bound(prober.constrained, begin);
    leg.isConstrained =
        leg.isEntangled ||
        (limited != prober.constrained.end() && *limited <= end);
    for (; user != prober.users.end() && *user < end; ++user)
      if (StringRef unit = unitOf(prober.graph, *user);
          !is_contained(leg.units, unit)) {
        leg.units.push_back(unit);
        lastNeeds[unit] = index;
      }
    for (; holder != prober.loaderHolders.end() && holder->first < end;
         ++holder)
      leg.effects[holder->second].blocksLoads = true;
    for (const RegionEffect &effect : choicesAfter(index).front().contract)
      if (!effect.entry.empty())
        lastNeeds[effect.entry] = index;
  }
}

/// A pause must cut if a load could not simply go on through it.
void RouteSearch::divide(bool cutsEveryPause) {
  RegionContract none(target.numRegions());
  legs.push_back({.segment = {}, .effects = none});
  for (TaskId pause : prober.pauses) {
    ArrayRef<Choice> choices = choicesOf(prober.graph.ops[pause]);
    const Choice &cheapest = choices.front();
    if (request.usesRegions && (cutsEveryPause || cheapest.contract != none)) {
      legs.back().segment.closer = pause;
      legs.push_back({.segment = {pause}, .effects = none});
      continue;
    }
    spansPause = request.usesRegions;
    Leg &leg = legs.back();
    leg.pauses.lateWork += cheapest.cost.lateWork;
    leg.pauses.cycles += cheapest.cost.cycles;
    for (auto [effect, nested] : zip_equal(leg.effects, cheapest.contract))
      effect.blocksLoads |= nested.blocksLoads;
  }
}

ArrayRef<Choice> RouteSearch::choicesAfter(size_t leg) const {
  std::optional<TaskId> closer = legs[leg].segment.closer;
  return closer ? choicesOf(prober.graph.ops[*closer]) : ArrayRef(exits);
}

/// `idleFrom` is the first cut after what has this effect.
static void apply(Slot &slot, const RegionEffect &effect, size_t idleFrom) {
  slot.effect.blocksLoads |= effect.blocksLoads;
  if (effect.isTouched || effect.blocksLoads)
    slot.idleFrom = idleFrom;
  if (!effect.isTouched)
    return;
  if (!std::exchange(slot.effect.isTouched, true))
    slot.effect.entry = effect.entry;
  slot.effect.exit = effect.exit;
  slot.isOpen = false;
}

/// Decides in hindsight that the load began when the region fell idle.
void RouteSearch::prefetch(State &state, size_t leg, unsigned region,
                           StringRef unit) const {
  Slot &slot = state.slots[region];
  StringRef replaced = ifItMatters(slot.effect.exit, unit, region, target);
  size_t first = slot.idleFrom;
  double end = slot.idleSince + double(target.loadTime(unit, region, replaced));
  state.prefetches.push_back({unit, region, replaced,
                              prober.graph.ops[*legs[first].segment.closer],
                              prober.graph.ops[*legs[leg].segment.opener]});
  state.cost.cycles = std::max(state.cost.cycles, end) + priceOfLoading;
  state.hasLoads = true;
  apply(slot, {.isTouched = true, .entry = replaced, .exit = unit}, leg);
  for (auto [other, queued] : enumerate(state.slots))
    if (shareLoader(region, other, target)) {
      queued.effect.blocksLoads = true;
      raiseTo(queued.idleFrom, first);
      raiseTo(queued.idleSince, end);
    }
}

static bool holds(const State &state, StringRef unit) {
  return any_of(state.slots,
                [&](const Slot &slot) { return slot.effect.exit == unit; });
}

/// Adds `move` with each set of prefetches into `region` and later ones that
/// brings what the leg or the pause after it needs.
void RouteSearch::addPrefetches(State move, size_t leg, unsigned region,
                                size_t limit, std::vector<State> &moves) const {
  if (region == target.numRegions())
    return moves.push_back(std::move(move));
  const Slot &slot = move.slots[region];
  StringRef needed = move.choice->contract[region].entry;
  SmallVector<StringRef> units;
  if (!slot.isOpen && slot.idleFrom < leg) {
    if (!needed.empty() && needed != slot.effect.exit)
      units.push_back(needed);
    for (StringRef unit : legs[leg].units)
      if (unit != needed && !holds(move, unit) &&
          is_contained(target.regionsOf(unit), region))
        units.push_back(unit);
  }
  for (StringRef unit : units)
    if (moves.size() < limit) {
      State loaded = move;
      prefetch(loaded, leg, region, unit);
      addPrefetches(std::move(loaded), leg, region + 1, limit, moves);
    }
  addPrefetches(std::move(move), leg, region + 1, limit, moves);
}

/// The time to load those of `units` for which no open region is left.
double RouteSearch::guessLoading(const State &state,
                                 ArrayRef<StringRef> units) const {
  int64_t open = count_if(state.slots, std::mem_fn(&Slot::isOpen));
  double cycles = 0;
  for (StringRef unit : units)
    if (!holds(state, unit) && --open < 0)
      cycles += double(target.loadTime(unit));
  return cycles;
}

/// After the first so many `states`, those with the least count come next,
/// since a deadline may need them.
static void favorEarly(std::vector<State> &states, size_t first) {
  if (states.size() > first)
    std::ranges::stable_sort(states.begin() + first, states.end(), {},
                             &State::ownRank);
}

/// The most promising first.
std::vector<State> RouteSearch::movesFrom(ArrayRef<const State *> states,
                                          size_t leg) const {
  std::vector<State> moves;
  for (const State *state : states)
    for (const Choice &choice : choicesAfter(leg)) {
      State move = {state, state->slots, state->cost, state->own,
                    state->hasLoads};
      move.choice = &choice;
      addPrefetches(std::move(move), leg, 0, moves.size() + mostPrefetchSets,
                    moves);
    }
  for (State &move : moves) {
    move.rank = {move.cost.lateWork + move.choice->cost.lateWork,
                 move.cost.cycles + move.choice->cost.cycles};
    SmallVector<StringRef> units = legs[leg].units;
    for (auto [region, slot] : enumerate(move.slots))
      if (StringRef needed = move.choice->contract[region].entry;
          !needed.empty() && needed != slot.effect.exit && !slot.isOpen) {
        move.rank.cycles += double(target.loadTime(needed, region));
        erase(units, needed);
      }
    move.rank.cycles += guessLoading(move, units);
    move.ownRank = double(move.own) + move.rank.cycles - move.cost.cycles -
                   move.choice->cost.cycles;
  }
  std::ranges::stable_sort(moves, {}, &State::rank);
  if (request.isWide)
    favorEarly(moves, mostMoves * widening / 2);
  return moves;
}

/// A leg that runs nothing in a region needs no solver to time its loads.
const Probe &RouteSearch::probeLoads(size_t leg, const Conditions &conditions) {
  auto [entry, isNew] = loadProbes.try_emplace({leg, conditions});
  Probe &found = entry->second;
  if (!isNew)
    return found;
  BlockSegment bare = legs[leg].segment;
  bare.conditions.resize(conditions.size());
  found = legs[leg].isEmpty ? Probe{true} : prober.probe(bare, request.shares);
  if (!found.isSolved ||
      none_of(conditions, std::mem_fn(&RegionConditions::isUsable))) {
    found.effects.resize(conditions.size());
    return found;
  }
  found = {true, found.length, 0, RegionContract(conditions.size()), true};
  SmallVector<Time> ends(conditions.size());
  for (auto [region, own] : enumerate(conditions)) {
    if (!own.isUsable)
      continue;
    Time begin = legs[leg].effects[region].blocksLoads ? found.length : 0;
    for (unsigned other = 0; other < region; ++other)
      if (shareLoader(region, other, target))
        raiseTo(begin, ends[other]);
    ends[region] = begin + target.loadTime(own.needed, region, own.found);
    found.effects[region] = {
        .isTouched = true,
        .entry = ifItMatters(own.found, own.needed, region, target),
        .exit = own.needed};
  }
  raiseTo(found.length, *llvm::max_element(ends));
  return found;
}

/// The segments of a route that has `count` of them.
std::vector<BlockSegment> RouteSearch::segmentsUpTo(const State *state,
                                                    size_t count) const {
  std::vector<BlockSegment> segments(count);
  for (; count-- > 0; state = state->before) {
    segments[count] = legs[count].segment;
    segments[count].conditions = state->conditions;
  }
  return segments;
}

const Probe &RouteSearch::probe(const State &move, size_t leg,
                                const Conditions &conditions) {
  const Leg &own = legs[leg];
  auto routeFrom = [&](size_t count) {
    std::vector<BlockSegment> segments = segmentsUpTo(move.before, count);
    segments.push_back({own.segment.opener, own.segment.closer, conditions});
    return segments;
  };
  bool isSole =
      !request.usesRegions || (request.isOutermost && legs.size() == 1);
  const Probe &found =
      !isSole && !own.isConstrained && own.units.empty()
          ? probeLoads(leg, conditions)
          : prober.probe(routeFrom(own.isEntangled ? leg : 0),
                         isSole ? request.soleShares : request.shares,
                         own.isConstrained && !own.isEntangled ? move.own : 0);
  if (!found.isSolved)
    failure.add(found.block, routeFrom(leg));
  return found;
}

/// Goes through a leg and the pause after it. The conditions that it keeps are
/// so narrow that any schedule for them has the effects of the probe.
State RouteSearch::advance(State state, size_t leg, const Probe &found) const {
  const Leg &own = legs[leg];
  Time length = own.isConstrained ? found.length - state.own : found.length;
  int64_t lateBefore =
      own.isEntangled && leg > 0 ? state.before->probe->lateWork : 0;
  state.own += length;
  state.probe = &found;
  state.hasLoads |= found.hasLoads;
  state.cost.lateWork += found.lateWork - lateBefore + own.pauses.lateWork;
  state.cost.cycles += double(length) + own.pauses.cycles +
                       (found.hasLoads ? priceOfLoading : 0);
  RegionContract effects = found.effects;
  if (found.hasLoads)
    blockSharedLoaders(effects, target);
  for (auto [slot, effect, other, nested] :
       zip_equal(state.slots, effects, own.effects, state.choice->contract)) {
    effect.blocksLoads |= other.blocksLoads;
    if (request.isOutermost && !own.segment.closer && found.hasLoads &&
        legs.size() > 1)
      effect.exit = "";
    RegionConditions &conditions = state.conditions.emplace_back();
    if (effect.isTouched)
      conditions = {true, false,
                    slot.effect.isTouched ? slot.effect.exit : effect.entry,
                    effect.exit, found.hasLoads};
    apply(slot, effect, leg);
    if (slot.idleFrom == leg)
      slot.idleSince = state.cost.cycles;
    apply(slot, nested, leg + 1);
  }
  state.cost.lateWork += state.choice->cost.lateWork;
  state.cost.cycles += state.choice->cost.cycles;
  return state;
}

std::vector<State> RouteSearch::follow(std::vector<State> moves, size_t leg) {
  bool isLast = leg + 1 == legs.size();
  bool needsSolver = legs[leg].isConstrained || !legs[leg].units.empty();
  // Every exit that was asked for should get its turn.
  size_t limit = mostMoves * widening + (isLast ? exits.size() : 0);
  std::vector<State> reached;
  for (auto [number, move] : llvm::enumerate(moves)) {
    if (needsSolver && number == limit)
      break;
    Conditions given;
    for (auto [slot, next] : zip_equal(move.slots, move.choice->contract))
      given.push_back({false, slot.isOpen, slot.effect.exit, next.entry});
    bool varies = !(isLast && request.isOutermost) &&
                  prober.numProbes() < ampleProbes * widening;
    for (const Conditions &conditions :
         optionsFor(given, legs[leg].units, varies, target))
      if (const Probe &found = probe(move, leg, conditions); found.isSolved)
        reached.push_back(advance(move, leg, found));
  }
  return reached;
}

/// Drops each of the sorted `states` that an earlier one makes needless.
void RouteSearch::dropNeedless(std::vector<State> &states, size_t leg) const {
  bool isLast = leg + 1 == legs.size();
  bool isEntangled = !isLast && legs[leg + 1].isEntangled;
  bool ownMatters = !isLast && !prober.constrained.empty() &&
                    prober.constrained.back() > legs[leg].segment.closer;
  // So far behind, it would be cheaper to change all regions of the best.
  double hopeless = states.front().rank.cycles + 2 * request.mostLoading;
  std::map<std::pair<RegionContract, Time>, Time> leastOwn;
  std::erase_if(states, [&](const State &state) {
    if (!isLast && !ownMatters && state.rank.cycles > hopeless)
      return true;
    RegionContract key;
    for (const Slot &slot : state.slots)
      key.push_back({.isTouched = slot.effect.isTouched,
                     .entry = request.isOutermost ? "" : slot.effect.entry,
                     .exit = slot.effect.exit});
    auto [entry, isNew] = leastOwn.try_emplace(
        {std::move(key), isEntangled ? state.own : 0}, state.own);
    bool isSooner = ownMatters && state.own < entry->second;
    lowerTo(entry->second, state.own);
    return !isNew && !isSooner;
  });
}

std::vector<const State *> RouteSearch::keepBest(std::vector<State> states,
                                                 size_t leg) {
  if (states.empty())
    return {};
  SmallVector<StringRef> unitsToCome;
  for (auto [unit, last] : lastNeeds)
    if (last > leg)
      unitsToCome.push_back(unit);
  for (State &state : states) {
    double loading = guessLoading(state, unitsToCome);
    state.rank = {state.cost.lateWork, state.cost.cycles + loading};
    state.ownRank = double(state.own) + loading;
  }
  std::ranges::stable_sort(states, {}, [](const State &state) {
    size_t busyUntil = 0;
    for (const Slot &slot : state.slots)
      busyUntil += slot.idleFrom;
    return std::pair(state.rank, busyUntil);
  });
  dropNeedless(states, leg);
  size_t limit = leg + 1 == legs.size() ? states.size() : mostStates * widening;
  if (request.isWide && states.size() > limit)
    favorEarly(states, limit / 2);
  std::vector<const State *> best;
  for (const State &state : ArrayRef(states).take_front(limit))
    best.push_back(&kept.emplace_back(state));
  return best;
}

Route RouteSearch::routeTo(const State &last) const {
  Route route = {.cost = last.cost,
                 .hasLoads = last.hasLoads,
                 .segments = segmentsUpTo(&last, legs.size()),
                 .block = last.probe->block};
  for (const Slot &slot : last.slots)
    route.contract.push_back(
        slot.effect.isTouched ? slot.effect
                              : RegionEffect{false, slot.effect.blocksLoads});
  const State *state = &last;
  for (size_t leg = legs.size(); leg-- > 0; state = state->before) {
    append_range(route.prefetches, reverse(state->prefetches));
    if (std::optional<TaskId> closer = legs[leg].segment.closer)
      route.picks[prober.graph.ops[*closer]] = state->choice->variant;
  }
  std::ranges::reverse(route.prefetches);
  return route;
}

std::vector<Route> RouteSearch::run() {
  State &start = kept.emplace_back();
  for (unsigned region = 0; region < target.numRegions(); ++region)
    start.slots.push_back(
        {!request.entry,
         {.exit = request.entry ? (*request.entry)[region] : ""}});
  std::vector<const State *> states = {&start};
  for (size_t leg = 0; leg < legs.size() && !states.empty(); ++leg)
    states = keepBest(follow(movesFrom(states, leg), leg), leg);
  if (request.isOutermost && !states.empty())
    states.resize(1);
  std::vector<Route> routes;
  routes.reserve(states.size());
  for (const State *state : states)
    routes.push_back(routeTo(*state));
  return routes;
}

std::vector<Route> takt::findRoutes(BlockProber &prober,
                                    const RouteRequest &request,
                                    ChoicesOf choicesOf,
                                    RouteFailure &failure) {
  RouteSearch search(prober, request, choicesOf, failure, false);
  std::vector<Route> routes = search.run();
  // A pause can hide a prefetch only if it cuts, but no other load then gets
  // past it. Either may be faster.
  if (search.spansPause &&
      (routes.empty() || llvm::any_of(routes, std::mem_fn(&Route::hasLoads))))
    llvm::move(RouteSearch(prober, request, choicesOf, failure, true).run(),
               std::back_inserter(routes));
  std::ranges::stable_sort(routes, {}, &Route::cost);
  return routes;
}
