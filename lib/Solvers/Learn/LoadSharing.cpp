//===- LoadSharing.cpp - Loads that compete for what they hold ------------===//

#include "Solvers/Learn/RegionModel.h"

using namespace llvm;
using namespace takt;
using namespace takt::learn;

using Seat = Encoding::Seat;

/// Under `condition`, one span ends before the other begins. In a loop they
/// must also miss their repetitions; `first` then begins within the first
/// interval, and `second` within the first two.
void RegionModel::keepApart(Span first, Span second, Lit condition) {
  Time lastTurn = period.repeats() ? 1 : 0;
  if (engine.trail.isFalse(condition) || !encoding.mayGrow(2 * (lastTurn + 2)))
    return;
  SmallVector<Lit, 4> gaps = {~condition};
  // `second` lies after `first` shifted by `turns` intervals, and before the
  // next repetition of that.
  for (Time turns = -1; turns <= lastTurn; ++turns) {
    Lit chosen = engine.addChoice(false);
    if (period.repeats() || turns == 0)
      engine.addEdge(first.end, second.begin, first.extra + period.least(turns),
                     chosen);
    if (period.repeats() || turns < 0)
      engine.addEdge(second.end, first.begin,
                     second.extra - period.most(turns + 1), chosen);
    gaps.push_back(chosen);
  }
  engine.addClause(gaps);
}

/// Instances of a resource with a single one need no seats.
Lit RegionModel::mayCollide(ArrayRef<Seat> first, ArrayRef<Seat> second,
                            ResourceId resource) {
  if (network.problem.resources[resource].capacity == 1)
    return always;
  Lit shared = atLeast(engine.addVariable(0, 1), 1);
  for (const Seat &a : first)
    for (const Seat &b : second)
      if (a.resource == resource && b.resource == resource &&
          encoding.mayGrow(std::ssize(a.on)))
        for (auto [onA, onB] : zip(a.on, b.on))
          engine.addClause({~onA, ~onB, shared});
  return shared;
}

void RegionModel::addLoadSeats(Phase &phase, Use use) {
  int64_t capacity = network.problem.resources[use.resource].capacity;
  if (capacity == 1 || !encoding.mayGrow(use.count * capacity))
    return;
  View previous = 0;
  for (int64_t copy = 0; copy < use.count; ++copy) {
    // The instances of one load are in ascending order.
    View number = engine.addVariable(0, capacity - 1);
    Seat seat = {0, use.resource, {}};
    for (int64_t index = 0; index < capacity; ++index) {
      seat.on.push_back(engine.addChoice(true));
      engine.addClause({~seat.on.back(), atLeast(number, index)});
      engine.addClause({~seat.on.back(), atMost(number, index)});
    }
    engine.addClause(seat.on);
    if (copy > 0)
      engine.addEdge(previous, number, 1);
    previous = number;
    phase.seats.push_back(std::move(seat));
  }
}

void RegionModel::shareResource(ResourceId resource) {
  std::vector<std::pair<const Region *, const Phase *>> loads;
  for (Region &region : regions)
    for (Use use : *network.problem.resources[region.table.resource].loadUses)
      for (Phase &phase : region.phases)
        if (use.resource == resource && !engine.trail.isFalse(phase.loads)) {
          addLoadSeats(phase, use);
          loads.emplace_back(&region, &phase);
        }
  std::map<TaskId, SmallVector<Seat, 1>> seatsOf;
  if (unsigned pool = network.poolOf[resource]; pool != Network::noPool)
    for (Holder holder : network.pools[pool].holders)
      seatsOf[holder.task];
  for (const Seat &seat : encoding.seats)
    if (seat.resource == resource)
      seatsOf[seat.task].push_back(seat);

  for (auto [index, load] : enumerate(loads)) {
    auto [region, phase] = load;
    if (!encoding.isComplete())
      return;
    for (auto [otherRegion, other] : drop_begin(loads, index + 1))
      if (region != otherRegion)
        keepApart(phase->load, other->load,
                  both(both(phase->loads, other->loads),
                       mayCollide(phase->seats, other->seats, resource)));
    for (const auto &[task, seats] : seatsOf)
      keepApart(phase->load, spanOf(task),
                both(phase->loads, mayCollide(phase->seats, seats, resource)));
  }
}

void RegionModel::shareResources() {
  const Problem &problem = network.problem;
  std::vector<int64_t> demands = loadDemands(problem);
  for (auto [id, demand] : enumerate(demands))
    if (demand > problem.resources[id].capacity ||
        (demand > 0 && network.poolOf[id] != Network::noPool))
      shareResource(id);
  // The phases keep only the tasks with a config clear of the region's loads.
  for (const Region &region : regions)
    for (const Member &member : region.members)
      if (!member.floor)
        for (const Phase &phase : region.phases)
          keepApart(phase.load, spanOf(member.task),
                    both(phase.loads, member.here));
}
