//===- HallIntervals.cpp - Pools of units that take one task a cycle ------===//
//
// Each cycle has as many *slots* as the pool has instances. Tasks take the
// first free slot of their window, in the order of their latest starts. If that
// fills the last slot of a window, the run of taken slots that ends there is a
// Hall interval (López-Ortiz, Quimper, Tromp and van Beek).
//
//===----------------------------------------------------------------------===//

#include "Solvers/Learn/Resources.h"

using namespace llvm;
using namespace takt;
using namespace takt::learn;

namespace {
class HallIntervals final : public Propagator {
public:
  HallIntervals(Activities all, int64_t capacity)
      : activities(std::move(all)), capacity(capacity),
        byEarliest(activities.size()), byLatest(activities.size()),
        slots(activities.size() + 1), firstSlot(activities.size()) {}

  bool propagate(Trail &trail, int64_t &work) override;

private:
  /// Only slots that end up taken are kept: one for each task.
  struct Slot {
    /// The cycle times the capacity, plus the instance.
    Time position;
    /// The first slot of the stretch of adjacent positions that it lies in.
    uint32_t stretch;
    /// Union-find towards the next free slot.
    uint32_t next;
    /// For a free slot, the first of the taken slots directly before it.
    uint32_t runBegin;
    uint32_t owner;
  };
  struct Interval {
    uint32_t first;
    uint32_t last;
  };

  void layOutSlots();
  uint32_t nextFree(uint32_t slot);
  Time explain(Trail &trail, uint32_t lastSlot, Time from, int64_t &work);
  bool pushOut(Trail &trail, uint32_t task, int64_t &work);

  Activities activities;
  int64_t capacity;
  Ordering byEarliest, byLatest;
  std::vector<Slot> slots;
  std::vector<uint32_t> firstSlot;
  /// Disjoint and in order.
  std::vector<Interval> intervals;

  /// Many tasks are pushed out of the same interval.
  struct {
    uint32_t lastSlot;
    Time from;
    Time begin;
    Trail::Premises premises;
  } explained = {};
};
} // namespace

void HallIntervals::layOutSlots() {
  Time position = -2 * never;
  uint32_t slot = 0, stretch = 0, first = 0;
  for (auto [earliest, task] :
       byEarliest.sort(activities, &Activity::earliest)) {
    Time wanted = earliest * capacity;
    if (++position < wanted) {
      position = wanted;
      stretch = slot;
    }
    slots[slot] = {position, stretch, slot, slot, 0};
    while (slots[first].position < wanted)
      ++first;
    firstSlot[task] = first;
    ++slot;
  }
  slots[slot] = {2 * never, slot, slot, slot, 0};
}

uint32_t HallIntervals::nextFree(uint32_t slot) {
  while (slots[slot].next != slot)
    slot = slots[slot].next = slots[slots[slot].next].next;
  return slot;
}

/// Adds premises for the shortest full interval that ends with `lastSlot` and
/// reaches back to `from`, and returns its first cycle.
Time HallIntervals::explain(Trail &trail, uint32_t lastSlot, Time from,
                            int64_t &work) {
  uint32_t first = lastSlot + 1;
  while (first > 0 && slots[first - 1].position >= from * capacity)
    lowerTo(from, activities[slots[--first].owner].earliest);
  Time until = floorDiv(slots[lastSlot].position, capacity);
  for (uint32_t slot = first; slot <= lastSlot; ++slot) {
    trail.addPremise(activities[slots[slot].owner].startsFrom(from));
    trail.addPremise(activities[slots[slot].owner].startsBy(until));
  }
  work += 3 * int64_t(lastSlot - first);
  return from;
}

bool HallIntervals::pushOut(Trail &trail, uint32_t task, int64_t &work) {
  if (intervals.empty() || intervals.back().last < firstSlot[task])
    return true;
  Interval interval = *std::ranges::lower_bound(intervals, firstSlot[task], {},
                                                &Interval::last);
  if (interval.first > firstSlot[task])
    return true;
  const Activity &activity = activities[task];
  if (explained.lastSlot != interval.last ||
      explained.from != activity.earliest) {
    Time begin = explain(trail, interval.last, activity.earliest, work);
    explained = {interval.last, activity.earliest, begin, trail.takePremises()};
  }
  Time after = floorDiv(slots[interval.last].position, capacity) + 1;
  return trail.imply(activity.startsFrom(after), explained.premises,
                     activity.startsFrom(explained.begin));
}

bool HallIntervals::propagate(Trail &trail, int64_t &work) {
  work += 16 * int64_t(activities.size());
  activities.refresh(trail);
  layOutSlots();
  intervals.clear();
  explained.from = never;

  for (auto [latest, task] : byLatest.sort(activities, &Activity::latest)) {
    const Activity &activity = activities[task];
    Time lastPosition = (latest + 1) * capacity - 1;
    uint32_t slot = nextFree(firstSlot[task]);
    if (slots[slot].position > lastPosition) {
      Time begin = explain(trail, slot - 1, activity.earliest, work);
      trail.addPremise(activity.startsFrom(begin));
      trail.addPremise(activity.startsBy(latest));
      return trail.fail();
    }
    if (!pushOut(trail, task, work))
      return false;

    slots[slot].owner = task;
    slots[slot].next = slot + 1;
    uint32_t free = nextFree(slot);
    slots[free].runBegin = slots[slot].runBegin;
    if (slots[free - 1].position != lastPosition)
      continue;
    uint32_t first = std::max(slots[free].runBegin, slots[free - 1].stretch);
    while (!intervals.empty() && intervals.back().first >= first)
      intervals.pop_back();
    intervals.push_back({first, free - 1});
  }
  return true;
}

std::unique_ptr<Propagator> learn::makeHallIntervals(Activities activities,
                                                     int64_t capacity) {
  return std::make_unique<HallIntervals>(std::move(activities), capacity);
}
