//===- DeviceSearch.cpp - Chooses the devices to schedule -----------------===//

#include "Explore/DeviceSearch.h"

#include "Model/Arithmetic.h"
#include "takt/Report/Report.h"

#include "llvm/Support/ThreadPool.h"

#include <cmath>

using namespace mlir;
using namespace takt;

/// A small round learns sooner from its results, and a large one leaves fewer
/// threads idle at its end. It is fixed, so that threads change no answer.
static constexpr int64_t runsPerRound = 6;
/// Guesses are too rough to tell cycles apart that differ by less.
static constexpr double negligibleShare = 0.05;

namespace {
struct Candidate {
  size_t number;
  double leastArea;
  Time leastCycles;
  /// Of its cycles, and of the area that buffers and logic add to the least.
  double guess, extraArea = 0;

  double likelyArea() const { return leastArea + extraArea; }
};

/// What a candidate would add to the front, if its guesses are right.
struct Prospect {
  /// Takes account of a device with this area and these cycles.
  void meet(double area, double cycles) {
    if (area <= candidate->likelyArea())
      lowerTo(cyclesToBeat, cycles);
    if (cycles <= (1 + negligibleShare) * candidate->guess)
      lowerTo(areaToBeat, area);
  }
  /// The rectangle that it cuts from a plot with two logarithmic axes.
  double gain() const {
    double width = std::log1p(areaToBeat) - std::log1p(candidate->likelyArea());
    return width > 0 ? width * std::log(cyclesToBeat / candidate->guess) : 0;
  }
  auto rank() const {
    return std::tuple(candidate->number == 0, meetsGoal, isLean, gain());
  }

  const Candidate *candidate;
  bool meetsGoal;
  /// Each of its instances saves a share of the cycles that is worth a run.
  bool isLean;
  double areaToBeat, cyclesToBeat = INFINITY;
};

struct Outcome {
  Point point;
  std::optional<std::string> error = {};
};

class DeviceSearch {
public:
  DeviceSearch(const DeviceSpace &space, const Kernel &kernel,
               const ExploreOptions &options);

  Exploration run(ExploreProgress progress);

private:
  bool isWithinLimits(double area, Time cycles) const {
    return area <= options.areaBudget.value_or(area) &&
           cycles <= options.cycleGoal.value_or(cycles);
  }
  void prune(function_ref<bool(const Candidate &)> isHopeless);
  std::vector<size_t> choose(int64_t count) const;
  void schedule(ArrayRef<size_t> numbers);
  void accept(size_t number);
  void sortPoints();

  const DeviceSpace &space;
  const Kernel &kernel;
  const ExploreOptions &options;
  llvm::DefaultThreadPool pool;
  /// Neither scheduled nor pruned yet, by rising area.
  std::vector<Candidate> open;
  std::map<size_t, Outcome> outcomes;
  std::vector<Point> points;
  std::string firstFailure, firstExcess;
  Exploration found;
};
} // namespace

DeviceSearch::DeviceSearch(const DeviceSpace &space, const Kernel &kernel,
                           const ExploreOptions &options)
    : space(space), kernel(kernel), options(options),
      pool(llvm::hardware_concurrency(options.threads)) {
  for (auto [number, device] : llvm::enumerate(space.devices))
    open.push_back({number, space.leastArea(device), space.leastCycles(device),
                    space.guessCycles(device)});
  llvm::stable_sort(open, [](const Candidate &a, const Candidate &b) {
    return a.leastArea < b.leastArea;
  });
}

/// The target as written is always run: its regions may be smaller than those
/// that the bounds assume, and people want to see where it lies.
void DeviceSearch::prune(function_ref<bool(const Candidate &)> isHopeless) {
  if (options.prunes)
    found.census.pruned += int64_t(std::erase_if(open, [&](const Candidate &c) {
      return c.number != 0 && isHopeless(c);
    }));
  found.census.unseen = std::ssize(open);
}

/// A longer list begins with the shorter one.
std::vector<size_t> DeviceSearch::choose(int64_t count) const {
  std::vector<Prospect> left;
  for (const Candidate &candidate : open) {
    left.push_back(
        {.candidate = &candidate,
         .meetsGoal =
             candidate.guess <= double(options.cycleGoal.value_or(never)),
         .isLean = space.guessLeastSaving(space.devices[candidate.number]) >=
                   negligibleShare * candidate.guess,
         // Beyond all others, so that the largest device has a gain too.
         .areaToBeat = 2 * open.back().leastArea + 1});
    for (const Point &point : points)
      left.back().meet(point.area.total(), double(point.cycles));
  }
  std::vector<size_t> chosen;
  while (std::ssize(chosen) < count && !left.empty()) {
    auto best = std::ranges::max_element(left, {}, &Prospect::rank);
    const Candidate &taken = *best->candidate;
    left.erase(best);
    chosen.push_back(taken.number);
    // The next choice should lie elsewhere. What loads cost is guessed too
    // poorly to hold against devices with other regions.
    for (Prospect &prospect : left)
      if (space.devices[prospect.candidate->number].hasRegionsOf(
              space.devices[taken.number]))
        prospect.meet(taken.likelyArea(), taken.guess);
  }
  return chosen;
}

void DeviceSearch::schedule(ArrayRef<size_t> numbers) {
  for (size_t number : numbers)
    if (!outcomes.contains(number)) {
      Outcome &outcome = outcomes[number] = {space.describe(number)};
      pool.async([this, &outcome] {
        outcome.error = runTrial(kernel, outcome.point);
      });
    }
  pool.wait();
}

void DeviceSearch::accept(size_t number) {
  found.census.unseen = std::ssize(open);
  auto &[point, error] = outcomes.at(number);
  if (error) {
    if (found.census.failed++ == 0)
      firstFailure = point.device + ": " + *error;
    return;
  }
  ++found.census.scheduled;
  if (!point.excess.empty()) {
    if (found.census.tooLarge++ == 0)
      firstExcess = point.device + ": " + point.excess;
    return;
  }
  const Device &device = space.devices[number];
  point.bound = space.leastCycles(device);
  points.push_back(point);
  prune([&, area = point.area.total()](const Candidate &candidate) {
    return area <= candidate.leastArea &&
           points.back().cycles <= candidate.leastCycles;
  });
  double extraArea = point.area.total() - space.leastArea(device);
  for (Candidate &candidate : open) {
    const Device &similar = space.devices[candidate.number];
    if (std::optional<double> saving = space.guessSaving(similar, device))
      raiseTo(candidate.guess, double(point.cycles) - *saving);
    if (similar.hasRegionsOf(device))
      candidate.extraArea = extraArea;
  }
}

void DeviceSearch::sortPoints() {
  llvm::stable_sort(points, [](const Point &a, const Point &b) {
    return std::pair(a.area.total(), a.cycles) <
           std::pair(b.area.total(), b.cycles);
  });
  for (Point &point : points) {
    bool isOnFront =
        isWithinLimits(point.area.total(), point.cycles) &&
        (found.front.empty() || point.cycles < found.front.back().cycles);
    (isOnFront ? found.front : found.others).push_back(std::move(point));
  }
}

Exploration DeviceSearch::run(ExploreProgress progress) {
  prune([&](const Candidate &candidate) {
    return !isWithinLimits(candidate.leastArea, candidate.leastCycles);
  });
  for (int64_t runsLeft = options.mostRuns; runsLeft > 0 && !open.empty();
       runsLeft -= runsPerRound) {
    progress(found.census);
    // Further threads run what later rounds are likely to ask for.
    std::vector<size_t> chosen = choose(
        std::min(runsLeft, std::max<int64_t>(runsPerRound, options.threads)));
    ArrayRef<size_t> round = ArrayRef(chosen).take_front(runsPerRound);
    if (!all_of(round, [&](size_t one) { return outcomes.contains(one); }))
      schedule(chosen);
    std::erase_if(open, [&](const Candidate &candidate) {
      return is_contained(round, candidate.number);
    });
    for (size_t number : round)
      accept(number);
  }
  sortPoints();
  if (found.census.failed > 0)
    found.notes.push_back("The kernel fails on " +
                          countOf(found.census.failed, "device") +
                          ", first on " + firstFailure);
  if (found.census.tooLarge > 0)
    found.notes.push_back("Dropped for the target's capacity: " +
                          countOf(found.census.tooLarge, "device") +
                          ", first " + firstExcess);
  return std::move(found);
}

Exploration takt::searchDevices(const DeviceSpace &space, const Kernel &kernel,
                                const ExploreOptions &options,
                                ExploreProgress progress) {
  return DeviceSearch(space, kernel, options).run(progress);
}
