//===- TimeAxis.cpp - Time with its long quiet stretches cut --------------===//

#include "Report/TimeAxis.h"

#include "Model/Arithmetic.h"

#include <numeric>

using namespace llvm;
using namespace takt;

TimeAxis::TimeAxis(const Problem &problem, const Schedule &schedule,
                   std::vector<Time> events) {
  // A wait is cut only if it is too long to scroll past, and so many times the
  // next shorter gap that the rest of the chart would be too small to read.
  constexpr Time shortestCut = 200, leastRatio = 30;
  // All cuts together take less than a quarter of the width of what is kept,
  // and a single one a twelfth. Each needs a few positions to be seen.
  constexpr Time keptPerCut = 4, spareCuts = 2, narrowestCut = 4;
  events.push_back(0);
  for (auto [task, start] : zip_equal(problem.tasks, schedule.starts))
    append_values(events, start, start + task.duration, start + task.latency);
  for (const Load &load : schedule.loads)
    append_values(events, load.start, load.start + load.duration);
  sort(events);
  events.erase(unique(events), events.end());
  end = events.back();

  std::vector<Time> gaps(events.size());
  std::adjacent_difference(events.begin(), events.end(), gaps.begin());
  sort(gaps);
  // In the order of their lengths, the first gap that is far longer than the
  // one before it is cut, and so are all after it.
  Time threshold = never, kept = 0;
  for (auto [shorter, gap] : zip(gaps, drop_begin(gaps))) {
    if (gap >= shortestCut && shorter > 0 && gap / leastRatio > shorter) {
      threshold = gap;
      break;
    }
    kept += gap;
  }

  Time numCuts = gaps.end() - lower_bound(gaps, threshold);
  cutWidth = std::clamp<Time>(kept / (keptPerCut * (numCuts + spareCuts)),
                              narrowestCut, shortestCut);
  for (auto [from, to] : zip(events, drop_begin(events)))
    if (to - from >= threshold)
      cuts.push_back({from, to, position(from)});
}

Time TimeAxis::position(Time cycle) const {
  auto next = std::ranges::upper_bound(cuts, cycle, {}, &Cut::begin);
  if (next == cuts.begin())
    return cycle;
  const Cut &cut = *std::prev(next);
  if (cycle >= cut.end)
    return cut.position + cutWidth + cycle - cut.end;
  return cut.position +
         Time(Wide(cycle - cut.begin) * cutWidth / (cut.end - cut.begin));
}

std::optional<Time> TimeAxis::cycleAt(Time position) const {
  auto next = std::ranges::upper_bound(cuts, position, {}, &Cut::position);
  if (next == cuts.begin())
    return position;
  const Cut &cut = *std::prev(next);
  if (position < cut.position + cutWidth)
    return std::nullopt;
  return cut.end + position - cut.position - cutWidth;
}

std::vector<TaskId> takt::byStart(const Schedule &schedule) {
  std::vector<TaskId> order(schedule.starts.size());
  std::iota(order.begin(), order.end(), 0);
  std::ranges::stable_sort(order, {},
                           [&](TaskId task) { return schedule.starts[task]; });
  return order;
}
