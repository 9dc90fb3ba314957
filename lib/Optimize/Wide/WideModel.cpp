//===- WideModel.cpp - Proposes the widenings of a band -------------------===//
//
// A tile takes as many cycles as its busiest unit or port needs, which is a
// matter of counting. So all tiles are ranked by their units, and the best of
// those get their partitions and their interleaving, until none can win.
//
//===----------------------------------------------------------------------===//

#include "Optimize/Wide/WideModel.h"

#include "Optimize/Loops.h"
#include "Optimize/Wide/PortModel.h"

using namespace mlir;
using namespace takt;

/// The operations that a tile may have: some, and more for each unit and port.
static constexpr double smallestTile = 160, tilePerUnit = 10,
                        largestTile = 5000;
/// A tile of that size must save this share of the cycles.
static constexpr double penaltyOfLargest = 0.04;
/// These keep a band with many long axes quick.
static constexpr size_t mostCandidates = 400'000, mostEvaluations = 6000;

namespace {
/// The operations of a band that depend on the same axes.
struct Workload {
  double operations = 0;
  /// For each unit with a count, the share of a cycle that they keep all its
  /// instances busy.
  SmallVector<double> busy;
};

class WideModel {
public:
  WideModel(const Band &band, const Target &target, const WideLimits &limits);

  std::vector<WideProposal> propose(size_t count);

private:
  void addOperation(Operation *op);
  double latencyOf(Operation *op) const;
  void findLatencies();
  SmallVector<int64_t> factorsFor(unsigned axis) const;
  void enumerate(Widening &widening, unsigned axis);
  WideProposal countUnits(const Widening &widening) const;
  void addPorts(WideProposal &proposal) const;
  double interleave(Widening &widening, int64_t turns) const;
  void addSums(WideProposal &proposal) const;
  double iterationsOf(const Widening &widening, AxisSet axes) const;
  double scoreOf(const WideProposal &one) const {
    return one.score(one.cycles, limits);
  }

  const Band &band;
  const Target &target;
  const WideLimits &limits;
  llvm::MapVector<AxisSet, Workload> work;
  llvm::SetVector<StringRef> units;
  std::vector<PortModel> arrays;
  double mostOperations = smallestTile;
  /// In cycles: of one iteration of the band, and of one step of its sums.
  double latency = 0, recurrence = 0;
  SmallVector<SmallVector<int64_t>> choices;
  /// Factors, with a lower bound on their score.
  std::vector<std::pair<double, SmallVector<int64_t, 8>>> candidates;
};
} // namespace

void WideModel::addOperation(Operation *op) {
  Workload &own = work[band.needs.at(op)];
  op->walk([&](Operation *nested) {
    Timing timing = target.timingOf(nested);
    own.operations += isa<IssueOp>(nested) || isLoadOrStore(nested);
    std::optional<int64_t> count =
        timing.part.empty() ? std::nullopt : target.countOf(timing.part);
    if (!count)
      return;
    if (units.insert(timing.part))
      mostOperations += tilePerUnit * double(*count);
    size_t unit = find(units, timing.part) - units.begin();
    own.busy.resize(std::max(own.busy.size(), unit + 1));
    own.busy[unit] += double(timing.duration) / double(*count);
  });
}

/// A combinational operation takes its share of the cycle in which it chains.
double WideModel::latencyOf(Operation *op) const {
  double cycles = 0;
  op->walk([&](Operation *nested) {
    Timing timing = target.timingOf(nested);
    std::optional<int64_t> budget = target.delayBudget();
    cycles += timing.latency > 0 || timing.delay == 0 || !budget
                  ? double(timing.latency)
                  : 1 / double(std::max<int64_t>(1, *budget / timing.delay));
  });
  return cycles;
}

void WideModel::findLatencies() {
  // When each value is ready: in an iteration, and after the sums that it
  // needs.
  DenseMap<Value, double> ready, afterSums;
  for (const Accumulator &sum : band.accumulators)
    afterSums[sum.carried] = 0;
  for (Operation *op : llvm::concat<Operation *const>(band.prologue, band.body,
                                                      band.epilogue)) {
    double start = 0, lag = -endless, own = latencyOf(op);
    op->walk([&](Operation *nested) {
      for (Value input : nested->getOperands()) {
        start = std::max(start, ready.lookup(input));
        lag = std::max(lag, afterSums.lookup_or(input, -endless));
      }
    });
    latency = std::max(latency, start + own);
    for (Value result : op->getResults()) {
      ready[result] = start + own;
      afterSums.try_emplace(result, lag + own);
    }
    if (!band.body.empty() && op == band.body.back())
      for (const Accumulator &sum : band.accumulators) {
        ready[sum.result] = ready.lookup(sum.next);
        recurrence = std::max(recurrence, afterSums.lookup(sum.next));
      }
  }
}

WideModel::WideModel(const Band &band, const Target &target,
                     const WideLimits &limits)
    : band(band), target(target), limits(limits) {
  for (Operation *op :
       llvm::concat<Operation *const>(band.prologue, band.body, band.epilogue))
    addOperation(op);
  for (AccessGroup &group : groupAccesses(band)) {
    auto isOwn = [&](const PortModel &array) {
      return array.memref == group.memref;
    };
    if (llvm::none_of(arrays, isOwn))
      arrays.emplace_back(group.memref, target, limits.partitionsArguments);
    llvm::find_if(arrays, isOwn)->groups.push_back(std::move(group));
  }
  int64_t ports = 0;
  for (const PortModel &array : arrays)
    raiseTo(ports, array.numPorts());
  mostOperations = std::min(mostOperations + 2 * double(ports), largestTile);
  findLatencies();
}

/// The least factor for each number of tiles, and those that suit a partition.
SmallVector<int64_t> WideModel::factorsFor(unsigned axis) const {
  int64_t trips = band.axes[axis].trips;
  SmallVector<int64_t> factors;
  for (int64_t factor = 1; factor <= std::min(trips, int64_t(mostOperations));
       ++factor) {
    bool suits = factor <= 8 || llvm::isPowerOf2_64(factor);
    for (const PortModel &array : arrays)
      for (int64_t slices : array.slices)
        suits |= slices > 2 && (slices % factor == 0 ||
                                (factor % slices == 0 && factor <= 4 * slices));
    if (suits || factor == ceilDiv(trips, ceilDiv(trips, factor)))
      factors.push_back(factor);
  }
  return factors;
}

double WideModel::iterationsOf(const Widening &widening, AxisSet axes) const {
  double iterations = 1;
  for (unsigned axis : llvm::seq(band.axes.size()))
    iterations *= axes >> axis & 1 ? double(widening.tilesOf(band, axis)) : 1;
  return iterations;
}

/// So far, its cycles are only those outside of the iterations.
WideProposal WideModel::countUnits(const Widening &widening) const {
  AxisSet loops = widening.loopsOf(band), uneven = 0;
  for (auto [number, axis] : llvm::enumerate(band.axes))
    if (widening.factors[number] > 1 &&
        (!axis.isStatic || axis.trips % widening.factors[number] != 0))
      uneven |= 1U << number;
  SmallVector<double> busy(units.size()), ahead(units.size());
  double size = 0;
  for (const auto &[needs, own] : work) {
    auto copies = double(widening.lanesOn(needs));
    // The predicates of a tile that may be cut short.
    size += copies * own.operations * (needs & uneven ? 1.1 : 1);
    for (auto [total, cycles] :
         zip(needs & (loops | Band::pinned) ? busy : ahead, own.busy))
      total += copies * cycles;
  }
  auto cyclesOf = [](ArrayRef<double> all) {
    constexpr double roundingError = 1e-6;
    return all.empty() ? 0 : std::ceil(*max_element(all) - roundingError);
  };
  auto terms = double(widening.lanesOn(band.reductions()));
  double drain = latency + recurrence * (!band.mayReorderSums()
                                             ? terms - 1
                                             : std::ceil(std::log2(terms)));
  return {{},
          cyclesOf(ahead) + drain,
          std::max<int64_t>(1, int64_t(cyclesOf(busy))),
          penaltyOfLargest * size / mostOperations};
}

void WideModel::enumerate(Widening &widening, unsigned axis) {
  for (int64_t factor : choices[axis]) {
    widening.factors[axis] = factor;
    WideProposal bound = countUnits(widening);
    if ((bound.penalty > penaltyOfLargest && factor > 1) ||
        widening.lanesOn(band.all()) > int64_t(largestTile) ||
        candidates.size() >= mostCandidates)
      break;
    if (axis + 1 < band.axes.size()) {
      enumerate(widening, axis + 1);
      continue;
    }
    if (!widening.keepsSums(band))
      continue;
    auto interval = double(bound.interval);
    for (const PortModel &array : arrays)
      interval =
          std::max(interval, std::ceil(array.leastInterval(band, widening)));
    bound.cycles += interval * iterationsOf(widening, band.all());
    candidates.emplace_back(scoreOf(bound), widening.factors);
  }
  widening.factors[axis] = 1;
}

/// Raises the interval to what the finest partitions allow, and takes the
/// coarsest that allow as much.
void WideModel::addPorts(WideProposal &proposal) const {
  using Option = PortModel::Option;
  std::vector<std::vector<Option>> options;
  for (const PortModel &array : arrays) {
    options.push_back(array.optionsFor(band, proposal.widening));
    raiseTo(proposal.interval,
            std::ranges::min(options.back(), {}, &Option::interval).interval);
  }
  int64_t ahead = 0;
  for (auto [array, own] : llvm::zip_equal(arrays, options)) {
    const Option &best =
        *std::ranges::min_element(own, {}, [&](const Option &one) {
          return one.interval > proposal.interval ? endless : one.size;
        });
    proposal.penalty += penaltyOfLargest * best.size / mostOperations;
    raiseTo(ahead, best.ahead);
    if (array.isFree)
      proposal.widening.partitions.emplace_back(array.memref, best.slices);
  }
  proposal.cycles += double(ahead);
}

/// Lets at least `turns` tiles take turns, as far as there are so many and
/// their sums fit. Returns how many do.
double WideModel::interleave(Widening &widening, int64_t turns) const {
  int64_t bytes = 0, total = 1;
  for (const Accumulator &sum : band.accumulators)
    bytes += bytesOf(MemRefType::get({widening.lanesOn(band.parallel())},
                                     sum.init.getType()));
  double mean = 1;
  widening.interleaved.assign(band.numParallel, 1);
  for (unsigned axis = band.numParallel; axis-- > 0 && total < turns;) {
    int64_t tiles = widening.tilesOf(band, axis),
            wanted = std::min(ceilDiv(turns, total), tiles);
    int64_t room = limits.spareBytes / bytes / total;
    // A divisor leaves no short group at the end.
    int64_t own = wanted;
    while (own <= 4 * wanted && tiles % own != 0)
      ++own;
    if (own > std::min(4 * wanted, room))
      own =
          std::max<int64_t>(1, std::min(ceilDiv(tiles, tiles / wanted), room));
    total *= widening.interleaved[axis] = own;
    mean *= double(tiles) / double(ceilDiv(tiles, own));
  }
  return mean;
}

/// Counts the iterations, with the sums in registers or in a buffer.
void WideModel::addSums(WideProposal &proposal) const {
  Widening &widening = proposal.widening;
  double iterations = iterationsOf(widening, band.all());
  auto interval = double(proposal.interval);
  if (widening.loopsOf(band) & band.reductions()) {
    double wait = std::ceil(recurrence *
                            double(band.mayReorderSums()
                                       ? 1
                                       : widening.lanesOn(band.reductions())));
    MemoryOp kind = target.memoryNamed({});
    double trip = wait + double(kind.getRead() + kind.getWrite());
    double buffered = std::max(interval, kind.getPorts() > 1 ? 1.0 : 2.0);
    double turns =
        wait > interval && !kind.getShared()
            ? interleave(widening, int64_t(std::ceil(trip / buffered)))
            : 1;
    buffered = std::max(buffered, trip / turns);
    interval = std::max(interval, wait);
    if (turns > 1 && buffered < interval) {
      interval = buffered;
      // A load, a store and a small RAM for each sum.
      constexpr double sizeOfSum = 4;
      proposal.penalty += penaltyOfLargest * sizeOfSum *
                          double(widening.lanesOn(band.parallel())) /
                          mostOperations;
    } else {
      widening.interleaved.clear();
    }
  }
  proposal.cycles += iterations * interval;
}

std::vector<WideProposal> WideModel::propose(size_t count) {
  for (unsigned axis : llvm::seq(band.axes.size()))
    choices.push_back(factorsFor(axis));
  Widening widening = {SmallVector<int64_t, 8>(band.axes.size(), 1)};
  enumerate(widening, 0);
  size_t tried = std::min(candidates.size(), mostEvaluations);
  std::ranges::partial_sort(candidates, candidates.begin() + tried);
  std::vector<WideProposal> best;
  for (const auto &[bound, factors] : ArrayRef(candidates).take_front(tried)) {
    if (best.size() == count && bound >= scoreOf(best.back()))
      break;
    WideProposal proposal = countUnits({factors});
    proposal.widening = {factors};
    addPorts(proposal);
    addSums(proposal);
    best.insert(llvm::find_if(best,
                              [&](const WideProposal &other) {
                                return scoreOf(other) > scoreOf(proposal);
                              }),
                proposal);
    best.resize(std::min(best.size(), count));
  }
  return best;
}

std::vector<WideProposal> takt::proposeWidenings(const Band &band,
                                                 const Target &target,
                                                 const WideLimits &limits,
                                                 size_t count) {
  return WideModel(band, target, limits).propose(count);
}
