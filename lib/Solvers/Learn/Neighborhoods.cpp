//===- Neighborhoods.cpp - Large-neighbourhood search ---------------------===//

#include "Solvers/Learn/Neighborhoods.h"

#include <numeric>

using namespace llvm;
using namespace takt;
using namespace takt::learn;

std::vector<Lit> learn::chooseNeighborhood(const Encoding &encoding,
                                           const Schedule &schedule,
                                           Random &random) {
  const std::vector<Time> &times = schedule.starts;
  std::vector<TaskId> order(times.size());
  std::iota(order.begin(), order.end(), 0);
  std::ranges::stable_sort(order, {}, [&](TaskId task) { return times[task]; });

  // The tasks of a stretch of time are set free: enough to leave room for a
  // gain, and few enough for one short search.
  constexpr size_t fewestFree = 8, mostExtra = 60;
  size_t size = std::min<size_t>(
      order.size(),
      fewestFree + random.below(std::min<size_t>(order.size() / 2, mostExtra)));
  size_t begin = random.below(order.size() - size + 1);
  std::vector<char> isFree(times.size());
  for (TaskId task : ArrayRef(order).slice(begin, size))
    isFree[task] = true;

  std::vector<Lit> hints;
  if (encoding.network.problem.objective == Objective::LateWork) {
    // What came before stays, and what came after keeps only its instances.
    for (auto [seat, on] : zip_equal(encoding.seats, encoding.guidedSeats))
      if (!isFree[seat.task])
        hints.push_back(on);
    for (TaskId task : ArrayRef(order).take_front(begin))
      hints.push_back(atMost(encoding.starts[task], times[task]));
    return hints;
  }
  if (!encoding.ordersSuffice) {
    // What came before stays, and what came after must move up.
    for (TaskId task : ArrayRef(order).take_front(begin))
      hints.push_back(atMost(encoding.starts[task], times[task]));
    for (TaskId task : reverse(ArrayRef(order).drop_front(begin + size)))
      hints.push_back(atLeast(encoding.starts[task], times[task] - 1));
    return hints;
  }
  for (auto [first, second, turns] : encoding.orders)
    if (!isFree[first] && !isFree[second] && !schedule.interval)
      hints.push_back(times[first] < times[second] ? atLeast(turns, 0)
                                                   : atMost(turns, -1));
  return hints;
}
