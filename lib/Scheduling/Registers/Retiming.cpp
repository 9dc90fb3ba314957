//===- Retiming.cpp - Moves tasks so that values wait less ----------------===//

#include "Scheduling/Registers/Retiming.h"

#include "llvm/ADT/DenseSet.h"
#include "llvm/ADT/STLExtras.h"

#include <numeric>
#include <queue>

using namespace takt;

/// The tasks that one trial looks at: enough for a large expression.
static constexpr size_t mostTasksInTrial = 48;
/// The free operations and markers that one task may push ahead of it.
static constexpr int mostPushed = 16;
/// The busy spells that a task may skip in its search for a free instance.
static constexpr int mostSkips = 32;
/// Later rounds seldom gain anything.
static constexpr int mostRounds = 4;
/// The lags and values that may be looked at: for each task and lag, and in any
/// case. The second lets a small block finish, in less than a millisecond.
static constexpr int64_t stepsPerItem = 24, leastSteps = 20'000;

namespace {
enum Direction : uint8_t { Earlier, Later };

/// In its direction, a task can go as far as the start of `other` plus
/// `offset`.
struct Stop {
  TaskId other;
  Time offset;
};

class Retimer {
public:
  Retimer(const Problem &problem, const Schedule &schedule,
          llvm::ArrayRef<WaitingValue> values, llvm::ArrayRef<Slack> slack);
  std::optional<Schedule> run();
  Schedule postpone();

private:
  void addStops(TaskId from, TaskId to, Wide least);
  void setBusy(TaskId task, bool isBusy);
  Time distanceToClear(TaskId task, Time start, Direction direction) const;
  Time limitOf(TaskId task, Direction direction);
  void place(TaskId task, Time start);
  void slide(TaskId task, Direction direction, int &pushesLeft);
  bool tryFrom(TaskId first, Direction direction);
  bool sweep(Direction direction);
  void undoIdleMoves();
  std::vector<TaskId> frontFirst(Direction direction) const;

  const Problem &problem;
  const Schedule &original;
  llvm::ArrayRef<Slack> slack;
  std::vector<Time> starts;
  Lifetimes lifetimes;
  /// By direction and task.
  std::array<std::vector<llvm::SmallVector<Stop, 2>>, 2> stops;
  /// The first cycle of each busy spell, with the one after its last. In a
  /// pipeline, a spell begins within the interval and may reach beyond it.
  std::map<Instance, std::map<Time, Time>> busy;
  /// The moves of the present trial, each with the start before it.
  std::vector<std::pair<TaskId, Time>> trail;
  int64_t stepsLeft;
};
} // namespace

static Time horizonOf(llvm::ArrayRef<WaitingValue> values,
                      llvm::ArrayRef<Slack> slack) {
  Time horizon = 1;
  for (const WaitingValue &value : values) {
    raiseTo(horizon, value.neededUntil);
    for (auto [user, delay] : value.uses)
      raiseTo(horizon, slack[user].latest + delay);
  }
  return horizon;
}

Retimer::Retimer(const Problem &problem, const Schedule &schedule,
                 llvm::ArrayRef<WaitingValue> values,
                 llvm::ArrayRef<Slack> slack)
    : problem(problem), original(schedule), slack(slack),
      starts(schedule.starts),
      lifetimes(values, schedule, horizonOf(values, slack)),
      stepsLeft(leastSteps + stepsPerItem * (std::ssize(starts) +
                                             std::ssize(problem.lags))) {
  for (auto &ofTask : stops)
    ofTask.resize(starts.size());
  for (const Lag &lag : problem.lags) {
    Wide laps = Wide(lag.distance) * schedule.interval;
    Time transfer = 0;
    if (lag.transfer) {
      ResourceId pool = problem.transferResource(lag);
      if (schedule.instanceOf(lag.from, pool) !=
          schedule.instanceOf(lag.to, pool))
        transfer = lag.transfer;
    }
    if (lag.min)
      addStops(lag.from, lag.to, *lag.min + transfer - laps);
    if (lag.max)
      addStops(lag.to, lag.from, laps - *lag.max);
  }
  for (TaskId task = 0; task < starts.size(); ++task)
    setBusy(task, true);
}

void Retimer::addStops(TaskId from, TaskId to, Wide least) {
  if (from == to || least < -never)
    return;
  stops[Later][from].push_back({to, Time(-least)});
  stops[Earlier][to].push_back({from, Time(least)});
}

void Retimer::setBusy(TaskId task, bool isBusy) {
  Time duration = problem.tasks[task].duration;
  if (duration == 0)
    return;
  Time slot =
      original.interval ? starts[task] % original.interval : starts[task];
  for (Instance instance : original.instances[task]) {
    if (isBusy)
      busy[instance][slot] = slot + duration;
    else
      busy[instance].erase(slot);
  }
}

/// How far `task` must go on from `start` to pass a spell of another task that
/// is in its way; 0 if there is none.
Time Retimer::distanceToClear(TaskId task, Time start,
                              Direction direction) const {
  Time interval = original.interval, duration = problem.tasks[task].duration;
  if (duration == 0)
    return 0;
  Time slot = interval ? start % interval : start;
  Time own = interval ? starts[task] % interval : starts[task];
  // Either spell may reach round the end of the interval.
  Time laps[] = {slot, slot - interval, slot + interval};
  for (Instance instance : original.instances[task]) {
    const std::map<Time, Time> &spells = busy.at(instance);
    for (Time begin : llvm::ArrayRef(laps).take_front(interval ? 3 : 1)) {
      auto spell =
          std::make_reverse_iterator(spells.lower_bound(begin + duration));
      if (spell != spells.rend() && spell->first == own)
        ++spell;
      if (spell == spells.rend() || spell->second <= begin)
        continue;
      return direction == Later ? spell->second - begin
                                : begin + duration - spell->first;
    }
  }
  return 0;
}

/// By the lags and the slack, with all other tasks where they are.
Time Retimer::limitOf(TaskId task, Direction direction) {
  Time limit = direction == Later ? slack[task].latest : slack[task].earliest;
  for (auto [other, offset] : stops[direction][task]) {
    if (limit == starts[task])
      break;
    --stepsLeft;
    limit = direction == Later ? std::min(limit, starts[other] + offset)
                               : std::max(limit, starts[other] + offset);
  }
  return limit;
}

void Retimer::place(TaskId task, Time start) {
  stepsLeft -= 1 + int64_t(lifetimes.numValuesAt(task));
  setBusy(task, false);
  lifetimes.move(task, std::exchange(starts[task], start), start);
  setBusy(task, true);
}

/// Moves `task` as far as it can go. Tasks without values, such as markers,
/// cost nothing wherever they are, and so make way first.
void Retimer::slide(TaskId task, Direction direction, int &pushesLeft) {
  if (starts[task] ==
      (direction == Later ? slack[task].latest : slack[task].earliest))
    return;
  for (Stop stop : stops[direction][task]) {
    --stepsLeft;
    if (lifetimes.numValuesAt(stop.other) == 0 &&
        problem.tasks[stop.other].duration == 0 && --pushesLeft >= 0)
      slide(stop.other, direction, pushesLeft);
  }
  Time start = limitOf(task, direction), sign = direction == Later ? 1 : -1;
  for (int skips = 0; skips < mostSkips && sign * (start - starts[task]) > 0;
       ++skips, --stepsLeft) {
    Time back =
        distanceToClear(task, start, direction == Later ? Earlier : Later);
    if (back == 0) {
      trail.emplace_back(task, starts[task]);
      return place(task, start);
    }
    start -= sign * back;
  }
}

/// Every state on the way is a valid schedule, so it can stop at any.
bool Retimer::tryFrom(TaskId first, Direction direction) {
  WaitingCost least = lifetimes.cost();
  size_t kept = 0;
  trail.clear();
  // The task that is furthest ahead goes first, and makes room for the others.
  std::priority_queue<std::pair<Time, TaskId>> pending;
  llvm::SmallDenseSet<TaskId, 16> seen = {first};
  pending.emplace(0, first);
  while (!pending.empty() && stepsLeft > 0) {
    TaskId task = pending.top().second;
    pending.pop();
    Time before = starts[task];
    int pushesLeft = mostPushed;
    slide(task, direction, pushesLeft);
    if (starts[task] == before)
      continue;
    if (lowerTo(least, lifetimes.cost()))
      kept = trail.size();
    for (TaskId next : direction == Later ? lifetimes.producersOf(task)
                                          : lifetimes.usersOf(task)) {
      --stepsLeft;
      if (seen.size() < mostTasksInTrial && seen.insert(next).second)
        pending.emplace(direction == Later ? starts[next] : -starts[next],
                        next);
    }
  }
  for (auto [task, start] : reverse(llvm::drop_begin(trail, kept)))
    place(task, start);
  return kept > 0;
}

std::vector<TaskId> Retimer::frontFirst(Direction direction) const {
  std::vector<TaskId> order(starts.size());
  std::iota(order.begin(), order.end(), 0);
  std::ranges::stable_sort(order, {},
                           [&](TaskId task) { return starts[task]; });
  if (direction == Later)
    std::ranges::reverse(order);
  return order;
}

bool Retimer::sweep(Direction direction) {
  bool gains = false;
  for (TaskId task : frontFirst(direction))
    if (stepsLeft > 0 && (direction == Later ? lifetimes.resultWaits(task)
                                             : lifetimes.operandWaits(task)))
      gains |= tryFrom(task, direction);
  return gains;
}

/// Takes each task back as far as it can go without needing more registers.
void Retimer::undoIdleMoves() {
  for (Direction direction : {Earlier, Later})
    for (TaskId task : frontFirst(direction)) {
      Time now = starts[task], home = original.starts[task];
      if (direction == Later ? home <= now : home >= now)
        continue;
      Time limit = limitOf(task, direction);
      Time start =
          direction == Later ? std::min(home, limit) : std::max(home, limit);
      if (start == now || distanceToClear(task, start, direction) > 0)
        continue;
      Wide bits = lifetimes.cost().registerBits;
      place(task, start);
      if (lifetimes.cost().registerBits > bits)
        place(task, now);
    }
}

std::optional<Schedule> Retimer::run() {
  Wide bits = lifetimes.cost().registerBits;
  for (int round = 0; round < mostRounds; ++round) {
    bool gains = sweep(Later);
    if (!sweep(Earlier) && !gains)
      break;
  }
  if (lifetimes.cost().registerBits == bits)
    return std::nullopt;
  undoIdleMoves();
  Schedule better = original;
  better.starts = std::move(starts);
  return better;
}

Schedule Retimer::postpone() {
  for (int round = 0; round < mostRounds; ++round) {
    trail.clear();
    for (TaskId task : frontFirst(Later)) {
      int pushesLeft = 0;
      slide(task, Later, pushesLeft);
    }
    if (trail.empty())
      break;
  }
  Schedule later = original;
  later.starts = std::move(starts);
  return later;
}

Schedule takt::postpone(const Problem &problem, const Schedule &schedule,
                        llvm::ArrayRef<Slack> slack) {
  return Retimer(problem, schedule, {}, slack).postpone();
}

std::optional<Schedule> takt::retime(const Problem &problem,
                                     const Schedule &schedule,
                                     llvm::ArrayRef<WaitingValue> values,
                                     llvm::ArrayRef<Slack> slack) {
  return Retimer(problem, schedule, values, slack).run();
}
