//===- Annealing.cpp - Moves tasks and chains incrementally ---------------===//

#include "Solvers/Periodic/Methods.h"
#include <cmath>

using namespace llvm;
using namespace takt;
using namespace takt::periodic;

namespace {
class Annealer {
public:
  Annealer(Bins &bins, Annealing settings, Random &random, Budget &budget);
  void run();

private:
  double gapCost(const Bin &bin) const;
  void touch(unsigned bin);
  void noteChain(TaskId task);
  void setCost(unsigned chain, double cost);
  void settle(double temperature);
  void undo();

  TaskId chooseTask();
  Time wantedPhase(TaskId task, int side);
  void insertSnugly(TaskId task, unsigned bin, Time start);
  bool relocate(TaskId task, Time phase, int side);
  bool moveChain(TaskId task);
  void slideSome(TaskId task);

  Bins &bins;
  const ChainLayout &layout;
  Annealing settings;
  Random &random;
  Budget &budget;

  std::vector<double> costs;
  /// The chains that cost anything, and where each is in that list.
  std::vector<unsigned> late, placeInLate;
  /// A gap much shorter than this is of little use to slower tasks.
  double usualDuration = 0;

  /// The bins that the move has touched, as they were.
  std::vector<std::pair<unsigned, Bin>> saved;
  std::vector<std::pair<unsigned, double>> changed;
  std::vector<uint64_t> stamps;
  uint64_t stamp = 0;
};
} // namespace

Annealer::Annealer(Bins &bins, Annealing settings, Random &random,
                   Budget &budget)
    : bins(bins), layout(bins.layout), settings(settings), random(random),
      budget(budget), costs(layout.problem.chains.size()),
      placeInLate(costs.size()), stamps(costs.size()) {
  for (unsigned chain : layout.chainsOfLevel[bins.level])
    setCost(chain, layout.cost(chain, bins.placement.phases));
  double count = 0;
  for (TaskId task = 0; task < layout.size(); ++task)
    if (layout.isSeated(task) && layout.members[task].level > bins.level)
      usualDuration +=
          (double(layout.members[task].duration) - usualDuration) / ++count;
  if (count == 0)
    this->settings.perGap = 0;
}

double Annealer::gapCost(const Bin &bin) const {
  if (settings.perGap == 0)
    return 0;
  double sum = 0;
  auto add = [&](Time gap) {
    if (gap > 0)
      sum += 1 + usualDuration / (double(gap) + usualDuration);
  };
  bool wraps = bin.circular && !bin.entries.empty();
  Time free = wraps ? bin.entries.back().end - bins.period : bin.begin;
  for (const Bin::Entry &entry : bin.entries)
    add(entry.start - std::exchange(free, entry.end));
  if (!wraps)
    add(bin.end - free);
  return settings.perGap * sum;
}

void Annealer::touch(unsigned bin) {
  budget.spend(15 + 6 * std::ssize(bins.bins[bin].entries));
  if (!is_contained(make_first_range(saved), bin))
    saved.emplace_back(bin, bins.bins[bin]);
}

void Annealer::setCost(unsigned chain, double cost) {
  if (cost > 0 && costs[chain] == 0) {
    placeInLate[chain] = late.size();
    late.push_back(chain);
  } else if (cost == 0 && costs[chain] > 0) {
    placeInLate[late[placeInLate[chain]] = late.back()] = placeInLate[chain];
    late.pop_back();
  }
  costs[chain] = cost;
}

void Annealer::noteChain(TaskId task) {
  unsigned chain = layout.members[task].chain;
  if (std::exchange(stamps[chain], stamp) == stamp)
    return;
  budget.spend(5 + 2 * std::ssize(layout.problem.chains[chain].tasks));
  changed.emplace_back(chain, layout.cost(chain, bins.placement.phases));
}

void Annealer::undo() {
  for (const auto &[index, bin] : saved)
    bins.restore(index, bin);
  saved.clear();
}

/// Keeps the move, or takes it back.
void Annealer::settle(double temperature) {
  ++stamp;
  changed.clear();
  double rise = 0;
  for (const auto &[index, before] : saved) {
    rise += gapCost(bins.bins[index]) - gapCost(before);
    for (const Bin::Entry &entry : before.entries) {
      Time phase = bins.placement.phases[entry.task];
      if (phase != entry.start && phase + bins.period != entry.start)
        noteChain(entry.task);
    }
  }
  for (auto [chain, cost] : changed)
    rise += cost - costs[chain];
  // The chance of a rise of this many temperatures is too small to draw for.
  constexpr double hopeless = 20;
  if (rise > 0 && (rise > hopeless * temperature ||
                   random.fraction() > std::exp(-rise / temperature)))
    return undo();
  for (auto [chain, cost] : changed)
    setCost(chain, cost);
  saved.clear();
}

TaskId Annealer::chooseTask() {
  // Late chains are the ones to mend, but the others must make room for them.
  constexpr double lateChance = 0.5;
  if (!late.empty() && random.chance(lateChance))
    if (TaskId task =
            random.pick(layout.problem.chains[random.pick(late)].tasks);
        layout.isSeated(task))
      return task;
  return random.pick(bins.tasks);
}

/// Where `task` would not have to wait for its neighbour on that side, or that
/// one for it. Sometimes it is anywhere between its two neighbours.
Time Annealer::wantedPhase(TaskId task, int side) {
  auto flushWith = [&](TaskId other) {
    return bins.placement.phases[other] + layout.members[task].offset -
           layout.members[other].offset;
  };
  std::optional<TaskId> near = layout.neighbor(task, side);
  std::optional<TaskId> far = layout.neighbor(task, -side);
  if (!near)
    return Time(random.below(bins.period));
  if (random.chance(0.5))
    return flushWith(*near);
  // At the end of a chain, waiting for a small part of the period does little
  // harm.
  constexpr Time endLeewayDivisor = 4;
  Time leeway =
      far ? residue(side * (flushWith(*near) - flushWith(*far)), bins.period)
          : bins.period / endLeewayDivisor;
  return flushWith(*near) - side * Time(random.below(leeway + 1));
}

void Annealer::insertSnugly(TaskId task, unsigned bin, Time start) {
  // Sliding up to a neighbour saves a gap, but staying put suits the chain.
  constexpr double stayChance = 0.3;
  bins.insert(task, bin, start);
  if (settings.perGap == 0 || random.chance(stayChance))
    return;
  const auto &entries = bins.bins[bin].entries;
  size_t place =
      std::ranges::find(entries, task, &Bin::Entry::task) - entries.begin();
  bins.slide(bin, place, place + 1, random.chance(0.5) ? 1 : -1);
}

/// Moves `task` to `phase`, or a few bins away from its neighbour on `side`. If
/// there is no room, some tasks from there take its old place.
bool Annealer::relocate(TaskId task, Time phase, int side) {
  const ChainLayout::Seat &seat = layout.seats[layout.members[task].firstSeat];
  Time duration = layout.members[task].duration;
  unsigned from = bins.binOf[task];
  unsigned to = bins.binAt(seat.first + random.below(seat.count), phase);
  if (to == Bins::none)
    return false;
  // Further from the wanted phase, the move would hardly ever be kept.
  constexpr int mostBinsAway = 4;
  Time spare = bins.bins[from].room + duration;
  SmallVector<TaskId, 8> evicted;
  for (int tries = 0;; ++tries, to = bins.stepFrom(to, -side)) {
    const Bin &bin = bins.bins[to];
    budget.spend(10);
    evicted.clear();
    Time missing = to == from ? 0 : duration - bin.room, freed = 0;
    size_t count = bin.entries.size(), first = random.below(count);
    for (size_t step = 0; step < count && freed < missing; ++step) {
      const Bin::Entry &entry = bin.entries[(first + step) % count];
      if (freed + entry.end - entry.start > spare)
        continue;
      freed += entry.end - entry.start;
      evicted.push_back(entry.task);
    }
    if (freed >= missing)
      break;
    if (tries == mostBinsAway)
      return false;
  }

  touch(from);
  touch(to);
  Time left = bins.remove(task);
  for (TaskId other : evicted) {
    bins.remove(other);
    insertSnugly(other, from, left);
  }
  insertSnugly(task, to, bins.nearest(to, phase));
  return true;
}

/// Draws the rest of the chain on one side of `task` after it.
bool Annealer::moveChain(TaskId task) {
  // A move of more tasks disturbs too many other chains to be kept.
  constexpr int mostMoved = 16;
  int step = random.chance(0.5) ? 1 : -1;
  bool moved = relocate(task, wantedPhase(task, -step), -step);
  std::optional<TaskId> next;
  for (int count = 0; count < mostMoved && (next = layout.neighbor(task, step));
       ++count, task = *next)
    moved |=
        relocate(*next,
                 bins.placement.phases[task] + layout.members[*next].offset -
                     layout.members[task].offset,
                 -step);
  return moved;
}

void Annealer::slideSome(TaskId task) {
  unsigned bin = bins.binOf[task];
  bins.turn(bin);
  touch(bin);
  size_t count = bins.bins[bin].entries.size(), first = random.below(count);
  bins.slide(bin, first, first + 1 + random.below(count - first),
             random.chance(0.5) ? 1 : -1);
}

void Annealer::run() {
  // It ends so cold that a move that adds a period, or a gap, is hardly ever
  // kept.
  constexpr double coldest = 0.1, degreesPerGap = 5;
  // Most moves relocate one task. Those of whole chains cost the most.
  constexpr double slideChance = 0.1, chainChance = 0.03;
  int64_t moves = settings.sweeps * std::ssize(bins.tasks);
  double temperature = settings.temperature;
  double end = std::min(
      coldest, settings.perGap > 0 ? settings.perGap / degreesPerGap : coldest);
  double cooling =
      std::pow(std::min(end / temperature, 1.0), 1 / double(moves));
  for (; moves > 0 && (!late.empty() || settings.perGap > 0) &&
         !budget.exhausted();
       --moves, temperature *= cooling) {
    TaskId task = chooseTask();
    double kind = random.fraction();
    int side = random.chance(0.5) ? 1 : -1;
    budget.spend(30);
    if (kind < slideChance)
      slideSome(task);
    else if (kind < slideChance + chainChance
                 ? !moveChain(task)
                 : !relocate(task, wantedPhase(task, side), side))
      continue;
    settle(temperature);
  }
}

void periodic::anneal(Bins &bins, Annealing settings, Random &random,
                      Budget &budget) {
  if (!bins.tasks.empty())
    Annealer(bins, settings, random, budget).run();
}
