//===- PortModel.cpp - What the ports of an array allow a tile ------------===//

#include "Optimize/Wide/PortModel.h"

#include "Optimize/Wide/Partitions.h"
#include "Target/Arrays.h"

#include "mlir/Dialect/Affine/IR/AffineOps.h"

#include <numeric>

using namespace mlir;
using namespace takt;

/// A part is a RAM with its wiring, and a way into a multiplexer is some LUTs.
static constexpr double sizeOfPart = 3, sizeOfMuxInput = 0.25;

/// The accesses of one group in a tile.
struct PortModel::Tally {
  struct Dimension {
    /// The subscripts of one access, and of all, less the tile's origin.
    SmallVector<int64_t> ofOne, ofAll;
    /// Every origin is a multiple of this.
    int64_t stride = 0;
    /// For each cut that is tried: how many of those fall into one slice, and
    /// how many slices each may fall into.
    SmallVector<std::array<int64_t, 3>> crowding;
  };

  const AccessGroup *group;
  int64_t copies;
  bool isAhead, rotates;
  SmallVector<Dimension, 4> dimensions = {};
};

PortModel::PortModel(Value memref, const Target &target,
                     bool partitionsArguments)
    : memref(memref), target(target), kind(target.memoryOf(memref)),
      shape(cast<MemRefType>(memref.getType()).getShape()) {
  Arrays arrays(memref);
  slices.assign(shape.size(), 1);
  if (!arrays.keepSubscripts)
    return;
  canRotate = arrays.all.size() == 1;
  isFree = all_of(arrays.all, [&](Value array) {
    return mayPartition(array, target, partitionsArguments);
  });
  // Neighbouring lanes lie in one block, so only a cyclic cut parts them.
  if (std::optional<Partition> partition =
          partitionOf(arrays.all.front(), target))
    for (auto [count, cut] : zip(slices, partition->cuts))
      count = cut.run == 1 ? cut.slices : 1;
}

int64_t PortModel::numPorts() const {
  return MemoryOp(kind).getPorts() * llvm::product_of(slices);
}

static bool runsAhead(const AccessGroup &group, AxisSet loops) {
  return !(group.needs & (loops | Band::pinned));
}

double PortModel::leastInterval(const Band &band,
                                const Widening &widening) const {
  if (llvm::equal(slices, shape))
    return 0;
  double accesses = 0;
  AxisSet loops = widening.loopsOf(band);
  for (const AccessGroup &group : groups) {
    if (runsAhead(group, loops) || !group.slopes)
      continue;
    AxisSet widest = 0;
    for (const Slope &slope : *group.slopes) {
      std::pair<int64_t, AxisSet> best(1, 0);
      for (auto [axis, factor] : enumerate(slope.factors))
        if (factor != 0)
          best = std::max(best, {widening.factors[axis], 1U << axis});
      widest |= best.second;
    }
    accesses += double(widening.lanesOn(widest));
  }
  return accesses / double(isFree
                               ? MemoryOp(kind).getPorts() * mostParts(target)
                               : numPorts());
}

/// Each of `offsets`, plus each multiple of `factor` below `count`.
static void spreadOffsets(SmallVector<int64_t> &offsets, int64_t factor,
                          int64_t count) {
  size_t known = offsets.size();
  for (int64_t lane = 1; lane < count; ++lane)
    for (size_t at = 0; at < known; ++at)
      offsets.push_back(offsets[at] + lane * factor);
  if (known == 1)
    return;
  llvm::sort(offsets);
  offsets.erase(llvm::unique(offsets), offsets.end());
}

static int64_t mostInOneSlice(ArrayRef<int64_t> offsets, int64_t slices) {
  if (slices == 1 || offsets.size() == 1)
    return std::ssize(offsets);
  SmallVector<int64_t, 64> counts(slices);
  for (int64_t offset : offsets)
    ++counts[residue(offset, slices)];
  return *max_element(counts);
}

/// What the value of a term is always a multiple of, but for a constant.
static int64_t strideOf(Value value) {
  affine::AffineForOp loop = affine::getForInductionVarOwner(value);
  return loop && loop.hasConstantLowerBound() &&
                 llvm::isInt<32>(loop.getStepAsInt())
             ? loop.getStepAsInt()
             : 1;
}

/// The cuts of a dimension that are worth a try, the present one first.
SmallVector<int64_t> PortModel::cutsFor(unsigned dimension,
                                        ArrayRef<Tally> tallies) const {
  SmallVector<int64_t> cuts = {slices[dimension]};
  int64_t limit = mostParts(target);
  auto offer = [&](int64_t wanted) {
    int64_t cut = commonSlices(slices[dimension], wanted, shape[dimension]);
    if (cut <= limit && !is_contained(cuts, cut))
      cuts.push_back(cut);
  };
  for (const Tally &tally : tallies) {
    if (!isFree || tally.isAhead || tally.dimensions.empty())
      continue;
    const Tally::Dimension &own = tally.dimensions[dimension];
    int64_t count = std::ssize(own.ofAll);
    if (count == 1)
      continue;
    // A tile fills a few ports, or a few cycles, of each part.
    for (int64_t share : {1, 2, 3, 4, 6, 8, 16, 32}) {
      if (own.stride % share == 0 && own.stride > 0)
        offer(own.stride / share);
      if (own.stride < count && (own.stride == 0 || tally.rotates))
        offer(ceilDiv(count, share));
    }
  }
  return cuts;
}

PortModel::Option PortModel::evaluate(ArrayRef<Tally> tallies,
                                      ArrayRef<unsigned> choice,
                                      const Slices &cut) const {
  Option option = {
      1, sizeOfPart * double(llvm::product_of(cut) - llvm::product_of(slices)),
      cut, 0};
  if (llvm::equal(cut, shape) && !shape.empty())
    return option;
  int64_t reads = 0, writes = 0, ahead = 0;
  for (const Tally &tally : tallies) {
    int64_t each = std::ssize(tally.group->accesses),
            all = tally.dimensions.empty() ? tally.copies : 1;
    int64_t ways = 1, distinct = 1;
    for (auto [dimension, chosen] : zip(tally.dimensions, choice)) {
      each *= dimension.crowding[chosen][0];
      all *= dimension.crowding[chosen][1];
      ways *= dimension.crowding[chosen][2];
      distinct *= std::ssize(dimension.ofAll);
    }
    // Only the loads of places that stay unchanged are merged.
    int64_t busiest = tally.dimensions.empty() ? all
                      : tally.group->isStore   ? each
                                               : std::min(each, all);
    (tally.isAhead          ? ahead
     : tally.group->isStore ? writes
                            : reads) +=
        std::min(busiest, tally.copies) *
        target.timingOf(tally.group->accesses.front()).duration;
    option.size +=
        sizeOfMuxInput * double(std::min(distinct, tally.copies) * (ways - 1));
  }
  MemoryOp own = kind;
  int64_t readers = own.getPorts() - own.getWriteOnly();
  option.interval =
      std::max({int64_t(1), ceilDiv(reads + writes, own.getPorts()),
                ceilDiv(reads, readers),
                ceilDiv(writes, own.getPorts() - own.getReadOnly())});
  option.ahead = ceilDiv(ahead, readers);
  return option;
}

PortModel::Tally PortModel::tallyOf(const AccessGroup &group, AxisSet loops,
                                    const Widening &widening) const {
  Tally tally = {
      &group, widening.lanesOn(group.needs) * std::ssize(group.accesses),
      runsAhead(group, loops),
      canRotate &&
          none_of(groups, [](const AccessGroup &one) { return one.isStore; })};
  for (auto [number, slope] :
       llvm::enumerate(group.slopes.value_or(SmallVector<Slope, 2>()))) {
    Tally::Dimension &dimension = tally.dimensions.emplace_back();
    dimension.ofOne = {0};
    for (auto [axis, factor] : enumerate(slope.factors)) {
      if (factor != 0)
        spreadOffsets(dimension.ofOne, factor, widening.factors[axis]);
      if (loops >> axis & 1)
        dimension.stride =
            std::gcd(dimension.stride, factor * widening.factors[axis]);
    }
    for (auto [value, factor] : slope.terms)
      dimension.stride = std::gcd(dimension.stride, factor * strideOf(value));
    for (const Slices &constants : group.constants)
      for (int64_t offset : dimension.ofOne)
        dimension.ofAll.push_back(offset + constants[number]);
    if (group.constants.size() > 1) {
      llvm::sort(dimension.ofAll);
      dimension.ofAll.erase(llvm::unique(dimension.ofAll),
                            dimension.ofAll.end());
    }
  }
  return tally;
}

std::vector<PortModel::Option>
PortModel::optionsFor(const Band &band, const Widening &widening) const {
  SmallVector<Tally, 2> tallies;
  for (const AccessGroup &group : groups)
    tallies.push_back(tallyOf(group, widening.loopsOf(band), widening));
  SmallVector<SmallVector<int64_t>, 4> cuts;
  for (unsigned number : llvm::seq(shape.size())) {
    cuts.push_back(cutsFor(number, tallies));
    for (Tally &tally : tallies)
      for (int64_t cut :
           tally.dimensions.empty() ? ArrayRef<int64_t>() : cuts.back()) {
        Tally::Dimension &own = tally.dimensions[number];
        int64_t steady = std::gcd(cut, own.stride),
                apart = tally.rotates ? cut : steady;
        own.crowding.push_back({mostInOneSlice(own.ofOne, apart),
                                mostInOneSlice(own.ofAll, apart),
                                cut / steady});
      }
  }
  std::vector<Option> options;
  SmallVector<unsigned, 4> choice(shape.size());
  Slices cut = slices;
  int64_t limit = std::max(mostParts(target), llvm::product_of(slices));
  auto visit = [&](auto &self, unsigned number, int64_t parts) -> void {
    if (number == shape.size())
      return options.push_back(evaluate(tallies, choice, cut));
    for (choice[number] = 0; choice[number] < cuts[number].size();
         ++choice[number])
      if (cut[number] = cuts[number][choice[number]];
          parts * cut[number] <= limit)
        self(self, number + 1, parts * cut[number]);
  };
  visit(visit, 0, 1);
  return options;
}
