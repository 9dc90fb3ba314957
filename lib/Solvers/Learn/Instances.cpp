//===- Instances.cpp - Pools whose instances the search must name ---------===//

#include "Solvers/Learn/Encoding.h"

using namespace llvm;
using namespace takt;
using namespace takt::learn;

/// Instances are alike, so they are opened in order: a seat may take one only
/// if an earlier seat has the one before.
void Encoding::addSeat(TaskId task, const Pool &pool, size_t firstSeat) {
  Seat seat = {task, pool.resource, {}};
  ArrayRef<Seat> earlier = ArrayRef(seats).drop_front(firstSeat);
  size_t candidates = std::min<size_t>(pool.capacity, earlier.size() + 1);
  for (size_t index = 0; index < candidates; ++index) {
    Lit on = engine.addChoice(true);
    for (Lit other : seat.on)
      engine.addClause({~on, ~other});
    seat.on.push_back(on);
    if (index == 0)
      continue;
    SmallVector<Lit> opened = {~on};
    for (const Seat &other : earlier.drop_front(index - 1))
      opened.push_back(other.on[index - 1]);
    engine.addClause(opened);
  }
  engine.addClause(seat.on);
  seats.push_back(std::move(seat));
}

/// One instance for both implies `shared`, and the converse if that is needed.
void Encoding::addPair(const Seat &first, const Seat &second, Lit shared,
                       bool needsConverse) {
  for (auto [index, on] : enumerate(second.on)) {
    Lit firstOn = index < first.on.size() ? first.on[index] : ~always;
    engine.addClause({~firstOn, ~on, shared});
    if (!needsConverse)
      continue;
    engine.addClause({~shared, ~firstOn, on});
    engine.addClause({~shared, firstOn, ~on});
  }
}

void Encoding::addInstances(const Pool &pool) {
  int64_t numSeats = 0;
  for (Holder holder : pool.holders)
    numSeats += holder.demand;
  if (!mayGrow(int64_t(std::min<Wide>(
          Wide(numSeats) * numSeats * pool.capacity / 2, never / 32))))
    return;

  // Symmetry is broken best on the tasks that surely compete: early, costly
  // ones.
  std::vector<Holder> holders = pool.holders;
  if (network.problem.objective == Objective::LateWork)
    std::ranges::stable_sort(holders, {}, [&](Holder holder) {
      const Task &task = network.task(holder.task);
      Time head = network.head[holder.task];
      return std::pair(head, task.lateWork(head) - task.lateWork(never));
    });
  size_t firstSeat = seats.size();
  for (Holder holder : holders)
    for (int64_t copy = 0; copy < holder.demand; ++copy)
      addSeat(holder.task, pool, firstSeat);

  DenseMap<std::pair<TaskId, TaskId>, SmallVector<const Lag *, 1>> transfers;
  for (const Lag &lag : network.problem.lags)
    if (lag.transfer && network.problem.transferResource(lag) == pool.resource)
      transfers[std::minmax(lag.from, lag.to)].push_back(&lag);

  ArrayRef<Seat> own = ArrayRef(seats).drop_front(firstSeat);
  for (auto [index, first] : enumerate(own))
    for (const Seat &second : own.drop_front(index + 1)) {
      if (first.task == second.task) {
        addPair(first, second, ~always, false);
        continue;
      }
      SmallVector<const Lag *, 1> lags =
          transfers.lookup(std::minmax(first.task, second.task));
      Time forward = network.task(first.task).duration;
      Time backward = network.task(second.task).duration;
      if (lags.empty() && !network.period.repeats() &&
          (leastGap(first.task, second.task) >= forward ||
           leastGap(second.task, first.task) >= backward))
        continue;
      Lit shared = engine.addChoice(!lags.empty());
      addPair(first, second, shared, !lags.empty());
      separate(first.task, second.task, forward, backward, shared);
      for (const Lag *lag : lags)
        engine.addEdge(starts[lag->from], starts[lag->to],
                       *lag->min + lag->transfer +
                           network.period.least(-lag->distance),
                       ~shared);
    }
}

/// Renumbers the instances in the order in which the seats open them.
void Encoding::guideSeats(const Schedule &schedule) {
  std::map<Instance, unsigned> numbers;
  std::map<ResourceId, unsigned> opened;
  guidedSeats.clear();
  size_t copy = 0;
  for (auto [index, seat] : enumerate(seats)) {
    bool again = index > 0 && seats[index - 1].task == seat.task &&
                 seats[index - 1].resource == seat.resource;
    copy = again ? copy + 1 : 0;
    auto held =
        make_filter_range(schedule.instances[seat.task], [&](Instance one) {
          return one.resource == seat.resource;
        });
    auto [entry, isNew] = numbers.try_emplace(*std::next(held.begin(), copy),
                                              opened[seat.resource]);
    opened[seat.resource] += isNew;
    guidedSeats.push_back(seat.on[entry->second]);

    for (Lit on : seat.on)
      engine.brancher.guide(on.view, on == guidedSeats.back());
  }
}
