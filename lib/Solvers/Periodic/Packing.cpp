//===- Packing.cpp - Finds room for the tasks of one period ---------------===//

#include "Solvers/Periodic/Methods.h"
#include <queue>

using namespace llvm;
using namespace takt;
using namespace takt::periodic;

static Lane anyLane(const Streams &streams, TaskId task, Random &random) {
  const Streams::Seat &seat = streams.seats[streams.members[task].firstSeat];
  return seat.first + random.below(seat.count);
}

void periodic::followChains(Bins &bins, Random &random, Budget &budget) {
  constexpr int mostScanned = 200;
  const Streams &streams = bins.streams;
  std::vector<unsigned> chains = streams.chainsOfLevel[bins.level];
  std::ranges::stable_sort(chains, std::greater<>(), [&](unsigned chain) {
    return streams.leastSpans[chain];
  });
  for (unsigned chain : chains) {
    if (budget.interrupted())
      return;
    Time ready = Time(random.below(bins.period));
    for (TaskId task : streams.problem.chains[chain].tasks) {
      const Streams::Member &member = streams.members[task];
      unsigned bin = streams.isSeated(task)
                         ? bins.binAt(anyLane(streams, task, random), ready)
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
      : bins(bins), random(random), budget(budget), tries(bins.streams.size()) {
  }
  bool run(int64_t patience);

private:
  struct Choice {
    double price = std::numeric_limits<double>::infinity();
    unsigned bin = Bins::none;
    SmallVector<TaskId, 4> evicted;
  };

  Time durationOf(TaskId task) const {
    return bins.streams.members[task].duration;
  }
  double weightOf(TaskId task) const {
    return double(durationOf(task)) * (1 + 0.02 * tries[task]);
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
  // Of the bins with room take the emptiest, which keeps slivers rare.
  if (missing <= 0 &&
      lowerTo(best.price, missing == 0 ? -1e30 : double(missing))) {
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
    double price = 0.3 * random.fraction();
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
  constexpr unsigned sampled = 48;
  const Streams::Seat &seat =
      bins.streams.seats[bins.streams.members[task].firstSeat];
  unsigned first = bins.binsOf(seat.first).first;
  unsigned count = bins.binsOf(seat.first + seat.count - 1).second - first;
  Choice best;
  // A sample will do, unless it has failed this task before.
  unsigned wanted = sampled << std::min(tries[task], 4U);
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
  for (int64_t left = patience * (100 + std::ssize(bins.tasks));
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

std::optional<Placement> periodic::packCanonically(const Streams &streams,
                                                   int64_t patience,
                                                   Random &random,
                                                   Budget &budget) {
  Placement placement = streams.emptyPlacement();
  for (unsigned level = 0; level < streams.periods.size(); ++level) {
    Bins bins(streams, placement, level);
    budget.spend(30 * int64_t(streams.size() + bins.bins.size()));
    if (!packRest(bins, patience, random, budget))
      return std::nullopt;
    for (auto [index, bin] : enumerate(bins.bins))
      bins.slide(index, 0, bin.entries.size(), -1);
  }
  return placement;
}
