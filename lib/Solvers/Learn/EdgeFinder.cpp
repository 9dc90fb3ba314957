//===- EdgeFinder.cpp - Overload checking and edge finding ----------------===//
//
// For an interval from an earliest start to a latest end, the *slack* is its
// room less the work that must fall into it. No activity may bring more than
// that. An activity that sticks out at the end counts with the part that
// cannot.
//
//===----------------------------------------------------------------------===//

#include "Solvers/Learn/Resources.h"

using namespace llvm;
using namespace takt;
using namespace takt::learn;

namespace {
class EdgeFinder final : public Propagator {
public:
  EdgeFinder(Activities all, int64_t capacity)
      : activities(std::move(all)), capacity(capacity),
        byEarliest(activities.size()), byLatestEnd(activities.size()),
        slacks(activities.size()) {
    for (const Activity &activity : activities)
      raiseTo(largestEnergy, activity.duration * activity.demand);
  }

  bool propagate(Trail &trail, int64_t &work) override;

private:
  /// The cycles that `activity` runs before `end` even if it starts last.
  static Time cyclesBefore(const Activity &activity, Time end) {
    return std::clamp<Time>(end - activity.latest, 0, activity.duration);
  }

  bool checkIntervalsTo(Trail &trail, Time end, int64_t &work);
  bool pushOut(Trail &trail, ArrayRef<Ordering::Entry> order, Time end,
               int64_t &work);
  void explain(Trail &trail, Time begin, Time end, int64_t spare, size_t except,
               int64_t &work) const;

  Activities activities;
  int64_t capacity;
  int64_t largestEnergy = 0;
  Ordering byEarliest, byLatestEnd;
  /// Of the intervals to the current end, in the order of `byEarliest`.
  std::vector<int64_t> slacks;
};
} // namespace

/// Adds premises for the work in the interval, of which `spare` is not needed.
void EdgeFinder::explain(Trail &trail, Time begin, Time end, int64_t spare,
                         size_t except, int64_t &work) const {
  work += 2 * int64_t(activities.size());
  for (auto [index, activity] : enumerate(activities)) {
    Time cycles = cyclesBefore(activity, end);
    if (index == except || activity.earliest < begin || cycles == 0)
      continue;
    Lit from = activity.startsFrom(begin), by = activity.startsBy(end - cycles);
    if (trail.isRootTrue(from) && trail.isRootTrue(by))
      continue;
    if (cycles * activity.demand <= spare) {
      spare -= cycles * activity.demand;
      continue;
    }
    trail.addPremise(from);
    trail.addPremise(by);
  }
}

bool EdgeFinder::pushOut(Trail &trail, ArrayRef<Ordering::Entry> order,
                         Time end, int64_t &work) {
  int64_t least = never;
  Time begin = 0;
  for (size_t place = 0, ahead = 0; place < order.size(); ++place) {
    auto [earliest, index] = order[place];
    for (; ahead < order.size() && order[ahead].key <= earliest; ++ahead)
      if (lowerTo(least, slacks[ahead]))
        begin = order[ahead].key;
    const Activity &activity = activities[index];
    int64_t room = least + cyclesBefore(activity, end) * activity.demand;
    if (std::min(activity.duration, end - earliest) * activity.demand <= room)
      continue;
    Lit pushed = activity.startsFrom(end - room / activity.demand);
    if (trail.isTrue(pushed))
      continue;
    explain(trail, begin, end, activity.demand - 1 - room % activity.demand,
            index, work);
    if (!trail.imply(pushed, trail.takePremises(), activity.startsFrom(begin)))
      return false;
  }
  return true;
}

bool EdgeFinder::checkIntervalsTo(Trail &trail, Time end, int64_t &work) {
  ArrayRef<Ordering::Entry> order = byEarliest.sorted().take_while(
      [&](Ordering::Entry entry) { return entry.key < end; });
  work += 2 * int64_t(order.size());
  int64_t energy = 0, least = never;
  for (size_t place = order.size(); place-- > 0;) {
    auto [begin, index] = order[place];
    energy += cyclesBefore(activities[index], end) * activities[index].demand;
    slacks[place] = capacity * (end - begin) - energy;
    lowerTo(least, slacks[place]);
    if (least < 0) {
      explain(trail, begin, end, -least - 1, activities.size(), work);
      return trail.fail();
    }
  }
  return least >= largestEnergy || pushOut(trail, order, end, work);
}

bool EdgeFinder::propagate(Trail &trail, int64_t &work) {
  activities.refresh(trail);
  (void)byEarliest.sort(activities, &Activity::earliest);
  Time previous = -never;
  for (auto [end, index] : byLatestEnd.sort(activities, &Activity::latestEnd))
    if (std::exchange(previous, end) != end &&
        !checkIntervalsTo(trail, end, work))
      return false;
  return true;
}

std::unique_ptr<Propagator> learn::makeEdgeFinder(Activities activities,
                                                  int64_t capacity) {
  return std::make_unique<EdgeFinder>(std::move(activities), capacity);
}
