//===- Packing.cpp - Finds room for the tasks of one period ---------------===//

#include "Solvers/Periodic/Methods.h"
#include <queue>

using namespace llvm;
using namespace takt;
using namespace takt::periodic;

static Lane anyLane(const ChainLayout &layout, TaskId task, Random &random) {
  const ChainLayout::Seat &seat = layout.seats[layout.members[task].firstSeat];
  return seat.first + random.below(seat.count);
}

void periodic::followChains(Bins &bins, Random &random, Budget &budget) {
  // Keeps the pass linear. A task that finds no bin is left to `packRest`.
  constexpr int mostScanned = 200;
  const ChainLayout &layout = bins.layout;
  std::vector<unsigned> chains = layout.chainsOfLevel[bins.level];
  std::ranges::stable_sort(chains, std::greater<>(), [&](unsigned chain) {
    return layout.leastSpans[chain];
  });
  for (unsigned chain : chains) {
    if (budget.interrupted())
      return;
    Time ready = Time(random.below(bins.period));
    for (TaskId task : layout.problem.chains[chain].tasks) {
      const ChainLayout::Member &member = layout.members[task];
      unsigned bin = layout.isSeated(task)
                         ? bins.binAt(anyLane(layout, task, random), ready)
                         : Bins::none;
      for (int scanned = 0; bin != Bins::none && scanned < mostScanned;
           ++scanned, bin = bins.stepFrom(bin, 1)) {
        budget.spend(4);
        const Bin &candidate = bins.bins[bin];
        Time start = scanned ? candidate.begin : bins.nearest(bin, ready);
        if (candidate.room < member.duration ||
            (start + member.duration > candidate.end && !candidate.circular))
          continue;
        // Behind whatever runs then, so that no chain is pushed out of order.
        for (const Bin::Entry &entry : candidate.entries)
          if (entry.start < start + member.duration && entry.end > start)
            start = entry.end;
        budget.spend(40 + 6 * std::ssize(candidate.entries));
        bins.insert(task, bin, start);
        ready = bins.placement.phases[task];
        break;
      }
      ready += member.latency;
    }
  }
}

namespace {
/// Bin packing by eviction. A task gets heavier each time that it has to look
/// for room, so the search does not go round in circles.
class Packer {
public:
  Packer(Bins &bins, Random &random, Budget &budget)
      : bins(bins), random(random), budget(budget), tries(bins.layout.size()) {}
  bool run(int64_t patience);

private:
  struct Choice {
    double price = std::numeric_limits<double>::infinity();
    unsigned bin = Bins::none;
    SmallVector<TaskId, 4> evicted;
  };

  Time durationOf(TaskId task) const {
    return bins.layout.members[task].duration;
  }
  double weightOf(TaskId task) const {
    // Slowly, so that size decides until a task has been evicted many times.
    constexpr double gainPerTry = 0.02;
    return double(durationOf(task)) * (1 + gainPerTry * tries[task]);
  }
  void consider(TaskId task, unsigned index, Choice &best);
  Choice choose(TaskId task);

  Bins &bins;
  Random &random;
  Budget &budget;
  std::vector<unsigned> tries;
};
} // namespace

void Packer::consider(TaskId task, unsigned index, Choice &best) {
  const Bin &bin = bins.bins[index];
  Time missing = durationOf(task) - bin.room;
  budget.spend(4);
  // Take a bin that the task fills exactly, and else the emptiest with room.
  // Both keep slivers rare.
  constexpr double exactFitPrice = -1e30;
  // Less than any task weighs, so that it only breaks ties.
  constexpr double noise = 0.3;
  if (missing <= 0 &&
      lowerTo(best.price, missing == 0 ? exactFitPrice : double(missing))) {
    best.bin = index;
    best.evicted.clear();
  }
  if (best.price <= 0 || bin.end - bin.begin < durationOf(task))
    return;

  // Each task in turn is evicted with as many of the next ones as it takes.
  size_t count = bin.entries.size(), stride = 1 + random.below(2);
  budget.spend(8 * int64_t(count));
  SmallVector<TaskId, 4> evicted;
  for (size_t first = 0; first < count; ++first) {
    evicted.clear();
    double price = noise * random.fraction();
    Time freed = 0;
    for (size_t step = 0; step < count && freed < missing && price < best.price;
         step += stride) {
      evicted.push_back(bin.entries[(first + step) % count].task);
      freed += durationOf(evicted.back());
      price += weightOf(evicted.back());
    }
    if (freed >= missing && price < best.price)
      best = {price, index, evicted};
  }
}

Packer::Choice Packer::choose(TaskId task) {
  // A sample of the bins will do. It doubles each time that it fails this task.
  constexpr unsigned sampled = 48, mostDoublings = 4;
  const ChainLayout::Seat &seat =
      bins.layout.seats[bins.layout.members[task].firstSeat];
  unsigned first = bins.binsOf(seat.first).first;
  unsigned count = bins.binsOf(seat.first + seat.count - 1).second - first;
  Choice best;
  unsigned wanted = sampled << std::min(tries[task], mostDoublings);
  for (unsigned step = 0, from = random.below(count);
       step < count && (step < wanted || best.bin == Bins::none); ++step)
    consider(task, first + (from + step) % count, best);
  return best;
}

bool Packer::run(int64_t patience) {
  std::priority_queue<std::pair<Time, TaskId>> homeless;
  for (TaskId task : bins.tasks)
    if (bins.binOf[task] == Bins::none)
      homeless.emplace(durationOf(task), task);
  // Few tasks are cheap to pack, so they get more tries each.
  constexpr int64_t baseTries = 100;
  for (int64_t left = patience * (baseTries + std::ssize(bins.tasks));
       !homeless.empty(); --left) {
    TaskId task = homeless.top().second;
    homeless.pop();
    Choice choice = choose(task);
    if (choice.bin == Bins::none || left == 0 || budget.exhausted())
      return false;
    ++tries[task];
    Time start = bins.bins[choice.bin].end;
    for (TaskId evicted : choice.evicted) {
      start = bins.remove(evicted);
      homeless.emplace(durationOf(evicted), evicted);
    }
    bins.insert(task, choice.bin, start);
    budget.spend(50);
  }
  return true;
}

bool periodic::packRest(Bins &bins, int64_t patience, Random &random,
                        Budget &budget) {
  return Packer(bins, random, budget).run(patience);
}

std::optional<Placement> periodic::packCanonically(const ChainLayout &layout,
                                                   int64_t patience,
                                                   Random &random,
                                                   Budget &budget) {
  Placement placement = layout.emptyPlacement();
  for (unsigned level = 0; level < layout.periods.size(); ++level) {
    Bins bins(layout, placement, level);
    budget.spend(30 * int64_t(layout.size() + bins.bins.size()));
    if (!packRest(bins, patience, random, budget))
      return std::nullopt;
    for (auto [index, bin] : enumerate(bins.bins))
      bins.slide(index, 0, bin.entries.size(), -1);
  }
  return placement;
}
