//===- Timeline.cpp - How much of a resource is held when -----------------===//

#include "Solvers/List/Timeline.h"

using namespace takt;

Timeline::Steps::iterator Timeline::splitAt(Time time) {
  auto next = steps.upper_bound(time);
  auto step = std::prev(next);
  return step->first == time ? step
                             : steps.emplace_hint(next, time, step->second);
}

void Timeline::addOnLine(Time start, Time end, int64_t amount) {
  auto first = splitAt(start), last = splitAt(end);
  for (auto step = first; step != last; ++step)
    step->second += amount;
  // Merged steps let a search skip a full stretch at once.
  for (auto edge : {last, first})
    if (std::prev(edge)->second == edge->second)
      steps.erase(edge);
}

void Timeline::add(Time start, Time length, int64_t amount) {
  if (!period)
    return addOnLine(start, start + length, amount);
  length = std::min(length, period);
  for (Time lap = -1; lap < 3; ++lap) {
    Time from = residue(start, period) + lap * period;
    if (from + length > 0)
      addOnLine(from, from + length, amount);
  }
}

Time Timeline::firstFitOnLine(Time from, Time length, int64_t limit,
                              Budget &budget) const {
  auto step = std::prev(steps.upper_bound(from));
  budget.spend(10);
  while (step != steps.end() && step->first < from + length) {
    bool full = step->second > limit;
    ++step;
    // The last step is empty, so a full one has a successor.
    if (full)
      from = step->first;
    budget.spend(2);
  }
  return from;
}

Time Timeline::firstFit(Time from, Time length, int64_t limit,
                        Budget &budget) const {
  if (!period)
    return firstFitOnLine(from, length, limit, budget);
  Time offset = residue(from, period);
  Time wait =
      firstFitOnLine(offset, std::min(length, period), limit, budget) - offset;
  return wait < period ? from + wait : never;
}

Time Timeline::nextFall(Time from) const {
  Time offset = period ? residue(from, period) : from;
  for (auto step = steps.lower_bound(offset); step != steps.end(); ++step)
    if (step->second < std::prev(step)->second)
      return !period || step->first < offset + period
                 ? from + step->first - offset
                 : from;
  return from;
}
