//===- TimeTable.cpp - Time-table propagation -----------------------------===//
//
// An activity whose latest start lies before its earliest end holds the time in
// between, its *core*, in any case. Explanations follow Schutt, Feydy, Stuckey
// and Wallace, but cross a whole step of the profile at once.
//
//===----------------------------------------------------------------------===//

#include "Solvers/Learn/Resources.h"

using namespace llvm;
using namespace takt;
using namespace takt::learn;

namespace {
class TimeTable final : public Propagator {
public:
  TimeTable(Activities all, int64_t capacity)
      : activities(std::move(all)), capacity(capacity),
        byCoreBegin(activities.size()), byCoreEnd(activities.size()) {
    for (const Activity &activity : activities)
      raiseTo(largestDemand, activity.demand);
  }

  bool propagate(Trail &trail, int64_t &work) override;

private:
  struct Step {
    Time begin;
    Time end;
    int64_t height;
  };

  void buildProfile();
  void explainHeld(Trail &trail, Time begin, Time end, int64_t amount,
                   size_t except, int64_t &work) const;
  bool pushLater(Trail &trail, size_t index, int64_t &work) const;
  bool pushEarlier(Trail &trail, size_t index, int64_t &work) const;
  bool blocks(const Step &step, const Activity &activity) const {
    bool own =
        activity.latest <= step.begin && step.end <= activity.earliestEnd();
    return !own && step.height + activity.demand > capacity;
  }

  Activities activities;
  int64_t capacity;
  int64_t largestDemand = 0;
  Ordering byCoreBegin, byCoreEnd;
  /// Only the steps high enough to block something.
  std::vector<Step> profile;
  int64_t peak = 0;
};
} // namespace

void TimeTable::buildProfile() {
  auto hasCore = [&](Ordering::Entry entry) {
    const Activity &activity = activities[entry.index];
    return activity.latest < activity.earliestEnd();
  };
  auto begins = make_filter_range(
      byCoreBegin.sort(activities, &Activity::latest), hasCore);
  auto ends = make_filter_range(
      byCoreEnd.sort(activities, &Activity::earliestEnd), hasCore);

  profile.clear();
  peak = 0;
  int64_t height = 0;
  Time since = 0;
  auto begin = begins.begin();
  for (auto end = ends.begin(); end != ends.end();) {
    bool rises = begin != begins.end() && begin->key < end->key;
    Ordering::Entry entry = rises ? *begin++ : *end++;
    if (height > 0 && since < entry.key && height + largestDemand > capacity) {
      profile.push_back({since, entry.key, height});
      raiseTo(peak, height);
    }
    since = entry.key;
    int64_t demand = activities[entry.index].demand;
    height += rises ? demand : -demand;
  }
}

/// Adds premises for cores that hold `amount` from `begin` until `end`.
void TimeTable::explainHeld(Trail &trail, Time begin, Time end, int64_t amount,
                            size_t except, int64_t &work) const {
  SmallVector<const Activity *, 16> cores;
  int64_t spare = -amount;
  for (auto [index, activity] : enumerate(activities))
    if (activity.latest <= begin && end <= activity.earliestEnd() &&
        index != except) {
      cores.push_back(&activity);
      spare += activity.demand;
    }
  work += int64_t(activities.size());
  for (const Activity *core : cores) {
    if (core->demand <= spare) {
      spare -= core->demand;
      continue;
    }
    trail.addPremise(core->startsBy(begin));
    trail.addPremise(core->startsFrom(end - core->duration));
  }
}

bool TimeTable::pushLater(Trail &trail, size_t index, int64_t &work) const {
  const Activity &activity = activities[index];
  Time start = activity.earliest;
  for (auto step = std::ranges::upper_bound(profile, start, {}, &Step::end);
       step != profile.end() && step->begin < start + activity.duration;
       ++step) {
    if (!blocks(*step, activity))
      continue;
    Time touched = std::min(start + activity.duration, step->end) - 1;
    explainHeld(trail, touched, step->end, capacity - activity.demand + 1,
                index, work);
    start = step->end;
    if (!trail.imply(activity.startsFrom(start), trail.takePremises(),
                     activity.startsFrom(touched + 1 - activity.duration)))
      return false;
  }
  return true;
}

bool TimeTable::pushEarlier(Trail &trail, size_t index, int64_t &work) const {
  const Activity &activity = activities[index];
  Time end = activity.latestEnd();
  for (auto step = std::make_reverse_iterator(
           std::ranges::lower_bound(profile, end, {}, &Step::begin));
       step != profile.rend() && step->end > end - activity.duration; ++step) {
    if (!blocks(*step, activity))
      continue;
    Time touched = std::max(end - activity.duration, step->begin);
    explainHeld(trail, step->begin, touched + 1, capacity - activity.demand + 1,
                index, work);
    end = step->begin;
    if (!trail.imply(activity.endsBy(end), trail.takePremises(),
                     activity.startsBy(touched)))
      return false;
  }
  return true;
}

bool TimeTable::propagate(Trail &trail, int64_t &work) {
  work += 6 * int64_t(activities.size());
  activities.refresh(trail);
  buildProfile();
  if (peak > capacity) {
    Step step = *std::ranges::max_element(profile, {}, &Step::height);
    Time middle = step.begin + (step.end - step.begin) / 2;
    explainHeld(trail, middle, middle + 1, capacity + 1, activities.size(),
                work);
    return trail.fail();
  }
  for (auto [index, activity] : enumerate(activities))
    if (activity.earliest < activity.latest &&
        activity.demand + peak > capacity &&
        !(pushLater(trail, index, work) && pushEarlier(trail, index, work)))
      return false;
  return true;
}

std::unique_ptr<Propagator> learn::makeTimeTable(Activities activities,
                                                 int64_t capacity) {
  return std::make_unique<TimeTable>(std::move(activities), capacity);
}
