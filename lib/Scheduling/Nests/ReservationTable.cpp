//===- ReservationTable.cpp - The instances that a loop holds -------------===//

#include "Scheduling/Nests/ReservationTable.h"

#include "Model/Arithmetic.h"
#include "Target/Arrays.h"
#include "Target/Reservations.h"

using namespace mlir;
using namespace takt;

ReservationTable::ReservationTable(Operation *loop,
                                   const ProgramSchedule &schedule,
                                   const Target &target,
                                   const Memories &memories)
    : target(&target) {
  loop->walk([&](Operation *op) {
    for (const Reservation &held : reservationsOf(op, schedule, target)) {
      HeldInstance instance = {held.part.str(), 0, 0};
      if (held.part.empty()) {
        instance.bank = memories.bankOf(accessedMemRef(op));
        instance.memory = target.memoryOf(accessedMemRef(op)).getName().str();
      }
      for (int64_t index : held.instances) {
        instance.index = index;
        Usage &usage = usages.try_emplace(instance, Usage{held.start, 0, {}})
                           .first->second;
        lowerTo(usage.first, held.start);
        raiseTo(usage.end, held.end);
        usage.holders.emplace_back(op, held.isOwn);
      }
    }
  });
}

void ReservationTable::takeIn(Obstacles &obstacles) const {
  for (const HeldInstance &instance : llvm::make_first_range(usages))
    obstacles.taken.insert(instance);
}

void ReservationTable::drainIn(Obstacles &obstacles) const {
  for (const auto &[instance, usage] : usages)
    obstacles.draining[instance] = usage.end;
}

static bool isFreeAt(const Obstacles &obstacles, const HeldInstance &instance,
                     Time cycle) {
  auto draining = obstacles.draining.find(instance);
  return !obstacles.taken.contains(instance) &&
         (draining == obstacles.draining.end() || draining->second <= cycle);
}

Operation *ReservationTable::findClash(const Obstacles &obstacles,
                                       Time wait) const {
  for (const auto &[instance, usage] : usages)
    if (!isFreeAt(obstacles, instance, wait + usage.first))
      return usage.holders.front().first;
  return nullptr;
}

/// Ports that only read or only write are not exchanged.
static int64_t alikePorts(const HeldInstance &port, const Target &target) {
  MemoryOp kind = target.memoryNamed(
      StringAttr::get(target.memoryNamed({}).getContext(), port.memory));
  return hasOneWayPorts(kind) ? 0 : kind.getPorts();
}

/// What is free for an early use is free for a later one too. So if the
/// earliest chooses first, any choice will do, and it keeps its own if it can.
std::optional<ReservationTable::Renumbering>
ReservationTable::renumber(const Obstacles &obstacles, Time wait) const {
  SmallVector<std::pair<Time, HeldInstance>> order;
  for (const auto &[instance, usage] : usages)
    order.emplace_back(wait + usage.first, instance);
  llvm::sort(order);
  Renumbering renumbering;
  std::set<HeldInstance> chosen;
  for (const auto &[cycle, instance] : order) {
    int64_t count =
        instance.part.empty()
            ? alikePorts(instance, *target)
            : target->countOf(instance.part).value_or(limits::capacity);
    // The instance of a unit in a region is that region, and cannot change.
    if (!target->regionsOf(instance.part).empty())
      count = 0;
    HeldInstance choice = instance;
    for (int64_t next = 0;
         chosen.contains(choice) || !isFreeAt(obstacles, choice, cycle);
         choice.index = next++)
      if (next == count)
        return std::nullopt;
    chosen.insert(choice);
    renumbering[instance] = choice;
  }
  return renumbering;
}

bool ReservationTable::canAvoid(const Obstacles &obstacles, Time wait) const {
  return renumber(obstacles, wait).has_value();
}

/// `changes` has the new number of each instance that `op` gives up.
static void renumberOwn(OpSchedule &op,
                        const std::map<int64_t, int64_t> &changes) {
  auto change = [&](int64_t &index) {
    if (auto found = changes.find(index); found != changes.end())
      index = found->second;
  };
  if (op.instance)
    change(*op.instance);
  llvm::for_each(op.ports, change);
}

static void renumberExtra(OpSchedule &op, const HeldInstance &instance) {
  for (auto &[resource, index] : op.holds)
    if (resource == instance.part)
      index = instance.index;
}

void ReservationTable::avoid(const Obstacles &obstacles, Time wait,
                             ProgramSchedule &schedule) {
  std::map<HeldInstance, Usage> renumbered;
  DenseMap<Operation *, std::map<int64_t, int64_t>> ownChanges;
  std::optional<Renumbering> renumbering = renumber(obstacles, wait);
  for (const auto &[before, after] : *renumbering) {
    Usage &usage = renumbered[after] = std::move(usages.at(before));
    if (after == before)
      continue;
    for (auto [op, isOwn] : usage.holders) {
      if (isOwn)
        ownChanges[op][before.index] = after.index;
      else
        renumberExtra(schedule.plan(op), after);
    }
  }
  for (const auto &[op, changes] : ownChanges)
    renumberOwn(schedule.plan(op), changes);
  usages = std::move(renumbered);
}
