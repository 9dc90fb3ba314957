//===- FirstFit.cpp - First fit, and local search on its list -------------===//

#include "Solvers/Periodic/Methods.h"

using namespace llvm;
using namespace takt;
using namespace takt::periodic;

using Span = std::pair<Time, Time>;

void ListSearch::Circle::addWithin(Time begin, Time end) {
  auto first = std::ranges::lower_bound(spans, begin, {}, &Span::second);
  auto last = first;
  for (; last != spans.end() && last->first <= end; ++last) {
    lowerTo(begin, last->first);
    raiseTo(end, last->second);
  }
  spans.emplace(spans.erase(first, last), begin, end);
}

void ListSearch::Circle::add(Time start, Time duration) {
  Time begin = start % length, end = begin + std::min(duration, length);
  addWithin(begin, std::min(end, length));
  if (end > length)
    addWithin(0, end - length);
}

Time ListSearch::Circle::firstFit(Time from, Time duration,
                                  Budget &budget) const {
  if (spans.empty())
    return from;
  Time lap = from - from % length, start = from;
  auto span = std::ranges::upper_bound(spans, from - lap, {}, &Span::second);
  budget.spend(10);
  for (; start < from + length; start = lap + span++->second) {
    budget.spend(1);
    if (span == spans.end()) {
      span = spans.begin();
      lap += length;
    }
    if (start + duration <= lap + span->first)
      return start;
  }
  return never;
}

ListSearch::ListSearch(const ChainLayout &layout, bool afterPredecessor,
                       const Placement *guide, Budget &budget)
    : layout(layout), afterPredecessor(afterPredecessor), budget(budget) {
  for (Lane lane = 0; lane < layout.numLanes; ++lane)
    for (Time period : layout.periods)
      own.emplace_back(period);
  folded = own;
  for (const std::vector<unsigned> &chains : layout.chainsOfLevel)
    for (unsigned chain : chains)
      copy_if(layout.problem.chains[chain].tasks, std::back_inserter(order),
              [&](TaskId task) { return layout.isSeated(task); });
  if (guide)
    std::ranges::stable_sort(order, {},
                             [&](TaskId task) { return guide->phases[task]; });
  score = build();
  best = current;
}

Time ListSearch::fitLane(TaskId task, Lane lane, Time from) const {
  const ChainLayout::Member &member = layout.members[task];
  size_t base = lane * layout.periods.size();
  from = folded[base + member.level].firstFit(from, member.duration, budget);
  for (unsigned level = 0; level < member.level && from != never; ++level)
    from = own[base + level].firstFit(from, member.duration, budget);
  return from;
}

bool ListSearch::place(TaskId task) {
  const ChainLayout::Member &member = layout.members[task];
  Time from = layout.problem.tasks[task].release;
  if (std::optional<TaskId> before = layout.neighbor(task, -1);
      afterPredecessor && before && current.phases[*before] != Placement::none)
    from = current.phases[*before] + member.offset -
           layout.members[*before].offset;

  // Each seat takes its earliest lane, until all of them agree.
  Time start = from;
  for (Time tried = -1; std::exchange(tried, start) != start;)
    for (unsigned seat : layout.seatsOf(task)) {
      ArrayRef<Lane> taken =
          ArrayRef(current.lanes)
              .slice(member.firstSeat, seat - member.firstSeat);
      std::pair<Time, Lane> fit = {never, 0};
      Lane first = layout.seats[seat].first;
      for (Lane lane : seq(first, first + layout.seats[seat].count))
        if (!is_contained(taken, lane))
          lowerTo(fit, {fitLane(task, lane, start), lane});
      std::tie(start, current.lanes[seat]) = fit;
      if (start >= from + layout.periodOf(task) || budget.exhausted())
        return false;
    }

  current.phases[task] = start % layout.periodOf(task);
  for (unsigned seat : layout.seatsOf(task)) {
    size_t base = current.lanes[seat] * layout.periods.size();
    own[base + member.level].add(start, member.duration);
    for (unsigned level = 0; level <= member.level; ++level)
      folded[base + level].add(start, member.duration);
    budget.spend(20 * (int64_t(member.level) + 2));
  }
  return true;
}

ListSearch::Score ListSearch::build() {
  for (Circle &circle : concat<Circle>(own, folded))
    circle.clear();
  budget.spend(int64_t(own.size() + 5 * layout.size()));
  current = layout.emptyPlacement();
  size_t failures = count_if(order, [&](TaskId task) { return !place(task); });
  return {failures, layout.totalCost(current.phases)};
}

/// Keeps the chain's places in the list, but fills them in its own order.
void ListSearch::reorderChain(unsigned chain) {
  auto next = layout.problem.chains[chain].tasks.begin();
  for (TaskId &task : order)
    if (layout.members[task].chain == chain) {
      while (!layout.isSeated(*next))
        ++next;
      task = *next++;
    }
}

bool ListSearch::step(Random &random) {
  if (order.empty())
    return false;
  std::vector<TaskId> before = order;
  // Most steps swap two tasks; a chain that is in order gains nothing from
  // this.
  constexpr double reorderChance = 0.2;
  if (random.chance(reorderChance))
    reorderChain(layout.members[random.pick(order)].chain);
  if (order == before) {
    TaskId &first = random.pick(order);
    std::swap(first, random.pick(order));
  }
  Score tried = build();
  if (tried > score) {
    order = std::move(before);
    return false;
  }
  best = current;
  return std::exchange(score, tried) != tried;
}
