//===- TimeAxis.cpp - Time with its long quiet stretches cut --------------===//

#include "Report/TimeAxis.h"

#include "Model/Arithmetic.h"

#include <numeric>

using namespace llvm;
using namespace takt;

TimeAxis::TimeAxis(const Problem &problem, const Schedule &schedule,
                   std::vector<Time> events) {
  constexpr Time shortestCut = 200, dwarfs = 30;
  events.push_back(0);
  for (auto [task, start] : zip_equal(problem.tasks, schedule.starts))
    append_values(events, start, start + task.duration, start + task.latency);
  sort(events);
  events.erase(unique(events), events.end());
  end = events.back();

  std::vector<Time> gaps(events.size());
  std::adjacent_difference(events.begin(), events.end(), gaps.begin());
  sort(gaps);
  // The first jump in the lengths of the gaps parts the long from the short.
  Time threshold = never, kept = 0;
  for (auto [shorter, gap] : zip(gaps, drop_begin(gaps))) {
    if (gap >= shortestCut && shorter > 0 && gap / dwarfs > shorter) {
      threshold = gap;
      break;
    }
    kept += gap;
  }

  Time numCuts = gaps.end() - lower_bound(gaps, threshold);
  cutWidth = std::clamp<Time>(kept / (4 * numCuts + 8), 4, shortestCut);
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
