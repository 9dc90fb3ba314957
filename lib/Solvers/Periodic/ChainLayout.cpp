//===- ChainLayout.cpp - Chains, and the places of their tasks ------------===//

#include "Solvers/Periodic/ChainLayout.h"
#include <cmath>

using namespace llvm;
using namespace takt;
using namespace takt::periodic;

ChainLayout::ChainLayout(const Problem &problem)
    : problem(problem), members(size() + 1), extras(problem.chains.size()),
      starts(size()) {
  for (const Chain &chain : problem.chains)
    periods.push_back(chain.period);
  sort(periods);
  periods.erase(unique(periods), periods.end());
  chainsOfLevel.resize(periods.size());
  for (auto [index, chain] : enumerate(problem.chains)) {
    unsigned level = lower_bound(periods, chain.period) - periods.begin();
    chainsOfLevel[level].push_back(index);
    for (auto [place, task] : enumerate(chain.tasks))
      members[task] = {problem.tasks[task].duration,
                       problem.tasks[task].latency,
                       0,
                       unsigned(index),
                       unsigned(place),
                       level,
                       0};
  }
  for (const Lag &lag : problem.lags)
    extras[members[lag.from].chain].lags.push_back(&lag);
  addSeats();
  for (unsigned index = 0; index < extras.size(); ++index)
    addChain(index);
}

void ChainLayout::addSeats() {
  std::vector<int64_t> demand(problem.resources.size());
  for (const Task &task : problem.tasks)
    for (const Use &use : task.held())
      demand[use.resource] += use.count;
  std::vector<Seat> kinds;
  for (auto [id, resource] : enumerate(problem.resources)) {
    unsigned count = demand[id] > resource.capacity ? resource.capacity : 0;
    kinds.push_back({ResourceId(id), numLanes, count});
    numLanes += count;
  }
  for (auto [id, task] : enumerate(problem.tasks)) {
    for (const Use &use : task.held())
      if (kinds[use.resource].count > 0)
        seats.insert(seats.end(), use.count, kinds[use.resource]);
    members[id + 1].firstSeat = seats.size();
    singleSeats &= seatsOf(id).size() <= 1;
  }
}

void ChainLayout::addChain(unsigned index) {
  const Chain &chain = problem.chains[index];
  Extras &extra = extras[index];
  std::ranges::stable_sort(extra.lags, {}, [&](const Lag *lag) {
    return std::max(members[lag->from].place, members[lag->to].place);
  });
  Time offset = 0;
  bool hasDeadline = false;
  for (TaskId task : chain.tasks) {
    members[task].offset = offset;
    raiseTo(extra.earliest, problem.tasks[task].release - offset);
    hasDeadline |= problem.tasks[task].deadline.has_value();
    offset += members[task].latency;
  }
  extra.plain = !hasDeadline && extra.lags.empty();
  if (hasDeadline)
    extra.earliest = 0;
  leastSpans.push_back(offset);
  extra.window = double(chain.period) * double(problem.alpha.numerator) /
                 double(problem.alpha.denominator);
  extra.certain = std::ceil(double(offset) / extra.window);
}

std::optional<TaskId> ChainLayout::neighbor(TaskId task, int step) const {
  const std::vector<TaskId> &tasks = problem.chains[members[task].chain].tasks;
  for (size_t place = members[task].place; (place += step) < tasks.size();)
    if (isSeated(tasks[place]))
      return tasks[place];
  return std::nullopt;
}

Placement ChainLayout::emptyPlacement() const {
  return {std::vector<Time>(size(), Placement::none),
          std::vector<Lane>(seats.size())};
}

static Time missedBy(const Lag &lag, ArrayRef<Time> starts) {
  Time gap = starts[lag.to] - starts[lag.from];
  return std::max<Time>(
      {0, lag.min.value_or(gap) - gap, gap - lag.max.value_or(gap)});
}

ChainLayout::Lateness ChainLayout::layOut(unsigned index,
                                          ArrayRef<Time> phases) const {
  const Chain &chain = problem.chains[index];
  const Extras &extra = extras[index];
  Time ready = extra.earliest;
  auto lag = extra.lags.begin();
  bool waitedBefore = !extra.plain;
  for (auto [place, task] : enumerate(chain.tasks)) {
    starts[task] = std::max(ready, problem.tasks[task].release);
    for (; lag != extra.lags.end() && members[(*lag)->from].place <= place &&
           members[(*lag)->to].place <= place;
         ++lag) {
      if ((*lag)->to == task && (*lag)->from != task && (*lag)->min)
        raiseTo(starts[task], starts[(*lag)->from] + *(*lag)->min);
      if ((*lag)->from == task && (*lag)->to != task && (*lag)->max)
        raiseTo(starts[task], starts[(*lag)->to] - *(*lag)->max);
    }
    if (phases[task] != Placement::none) {
      Time wait = residue(phases[task] - starts[task], chain.period);
      // What comes before the first wait may as well start that much later.
      if (!std::exchange(waitedBefore, true))
        for (TaskId earlier : ArrayRef(chain.tasks).take_front(place))
          starts[earlier] += wait;
      starts[task] += wait;
    }
    ready = starts[task] + members[task].latency;
  }

  Lateness lateness = {ready - starts[chain.tasks.front()]};
  for (const Lag *one : extra.lags)
    raiseTo(lateness.violation, missedBy(*one, starts));
  for (TaskId task : chain.tasks)
    raiseTo(lateness.violation,
            starts[task] + members[task].latency -
                problem.tasks[task].deadline.value_or(never));
  return lateness;
}

ChainLayout::Lateness ChainLayout::measure(unsigned index,
                                           ArrayRef<Time> phases) const {
  if (!extras[index].plain)
    return layOut(index, phases);
  // Searches spend their time here, so it only adds up the waits.
  const Chain &chain = problem.chains[index];
  Time span = leastSpans[index], origin = never;
  for (TaskId task : chain.tasks) {
    if (phases[task] == Placement::none)
      continue;
    Time next = phases[task] - members[task].offset;
    Time wait = origin == never ? 0 : next - origin;
    wait += wait < 0 ? chain.period : 0;
    span +=
        wait >= 0 && wait < chain.period ? wait : residue(wait, chain.period);
    origin = next;
  }
  return {span};
}

double ChainLayout::cost(unsigned chain, ArrayRef<Time> phases) const {
  // The slope rewards a shorter span before it saves a whole period. A missed
  // lag or deadline leaves no schedule at all, so it costs as much as several
  // periods.
  constexpr double slope = 1, perViolation = 4;
  const Extras &extra = extras[chain];
  auto [span, violation] = measure(chain, phases);
  double excess = std::max(double(span) / extra.window - extra.certain, 0.0);
  double sum = std::ceil(excess) + slope * excess;
  if (problem.objective == Objective::DegeneracyMax)
    sum *= std::max(1.0, std::ceil(excess) + extra.certain - 1);
  if (violation > 0)
    sum += perViolation * (1 + double(violation) / extra.window);
  return sum;
}

double ChainLayout::totalCost(ArrayRef<Time> phases) const {
  double sum = 0;
  for (unsigned chain = 0; chain < extras.size(); ++chain)
    sum += cost(chain, phases);
  return sum;
}

std::optional<Schedule> ChainLayout::unfold(const Placement &placement) const {
  for (unsigned chain = 0; chain < extras.size(); ++chain)
    if (layOut(chain, placement.phases).violation > 0)
      return std::nullopt;
  Schedule schedule(size());
  schedule.starts = starts;
  // Where nobody competes, every task has instances of its own.
  std::vector<unsigned> taken(problem.resources.size());
  for (auto [id, task] : enumerate(problem.tasks)) {
    for (unsigned seat : seatsOf(id))
      schedule.instances[id].push_back(
          {seats[seat].resource, placement.lanes[seat] - seats[seat].first});
    for (auto [resource, count] : task.held())
      if (!schedule.instanceOf(id, resource))
        for (int64_t copy = 0; copy < count; ++copy)
          schedule.instances[id].push_back({resource, taken[resource]++});
  }
  return schedule;
}
