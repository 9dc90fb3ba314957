//===- StagingModel.cpp - Proposes what to copy, in which tiles -----------===//

#include "Optimize/Loops.h"
#include "Optimize/Wide/PortModel.h"
#include "Optimize/Wide/Staging.h"

using namespace mlir;
using namespace takt;

/// About what a wide pipeline takes to drain, after each tile.
static constexpr double drainOfTile = 100;
/// The rest of the spare memory is for the sums.
static constexpr double shareForCopies = 0.94;

namespace {
class StagingModel {
public:
  StagingModel(const Band &band, const Target &target, const WideLimits &limits,
               double unitCycles);

  SmallVector<Staging, 2> propose() const;

private:
  Staging count(ArrayRef<Staging::Tile> tiles) const;

  const Band &band;
  double spareBytes;
  /// What the band takes once its buffers are full.
  double compute;
  std::vector<AccessGroup> groups;
  SmallVector<unsigned> chosen;
  /// For each group, the accesses in a cycle that its array serves.
  SmallVector<double> ports;
};
} // namespace

StagingModel::StagingModel(const Band &band, const Target &target,
                           const WideLimits &limits, double unitCycles)
    : band(band), spareBytes(shareForCopies * double(limits.spareBytes)),
      compute(unitCycles), groups(groupAccesses(band)) {
  // A copy is worth it for an element that is loaded at least so often.
  constexpr double leastReuse = 3;
  double iterations = 1;
  for (const Axis &axis : band.axes)
    iterations *= double(axis.trips);
  for (auto [number, group] : llvm::enumerate(groups)) {
    PortModel array(group.memref, target, limits.partitionsArguments);
    ports.push_back(double(array.numPorts()));
    if (array.isFree || !group.slopes)
      continue;
    double elements = boxOf(group, tripsInTile(band, {})).volume();
    double loads = iterations * double(group.accesses.size());
    if (mayStage(band, group) && loads > leastReuse * elements &&
        loads > ports.back() * unitCycles)
      chosen.push_back(number);
    else
      compute = std::max(compute, std::min(loads, elements) / ports.back());
  }
}

/// The copies of one level run side by side.
Staging StagingModel::count(ArrayRef<Staging::Tile> tiles) const {
  Staging staging = {chosen, SmallVector<Staging::Tile, 2>(tiles), endless};
  SmallVector<double, 3> copying(tiles.size() + 1);
  double bytes = 0;
  for (unsigned number : chosen) {
    size_t level = levelOf(groups[number], tiles);
    double elements = boxOf(groups[number], tripsInTile(band, tiles)).volume();
    Type element =
        cast<MemRefType>(groups[number].memref.getType()).getElementType();
    bytes += (level > 0 && level == tiles.size() ? 2 : 1) * elements *
             double(bytesOf(MemRefType::get({}, element)));
    copying[level] = std::max(copying[level], elements / ports[number]);
  }
  if (bytes > spareBytes)
    return staging;
  double cycles = compute;
  for (auto [level, tile] : enumerate(tiles)) {
    // A short last tile needs a predicate in every lane.
    constexpr double unevenPenalty = 1.05;
    int64_t trips = band.axes[tile.axis].trips;
    cycles *= double(tile.size) / double(trips) *
              (trips % spanOf(tiles, level + 1) == 0 ? 1 : unevenPenalty);
  }
  cycles += drainOfTile;
  for (size_t level = tiles.size(); level > 0; --level) {
    auto times = double(
        ceilDiv(band.axes[tiles[level - 1].axis].trips, tiles[level - 1].size));
    cycles = level == tiles.size()
                 ? copying[level] + times * std::max(cycles, copying[level])
                 : times * (copying[level] + cycles);
  }
  staging.cycles = copying.front() + cycles;
  return staging;
}

SmallVector<Staging, 2> StagingModel::propose() const {
  if (chosen.empty())
    return {};
  SmallVector<Staging::Tile> tiles;
  for (unsigned axis : llvm::seq(band.numParallel)) {
    // Some sizes in each octave, and divisors before others.
    int64_t trips = band.axes[axis].trips;
    for (int64_t size = 1; size < trips && size < int64_t(spareBytes);) {
      int64_t end = std::min(size + ceilDiv(size, 4), trips), divisor = size;
      while (divisor < end && trips % divisor != 0)
        ++divisor;
      tiles.push_back({axis, divisor < end ? divisor : size});
      size = end;
    }
  }
  Staging best = {{}, {}, endless};
  auto offer = [&](ArrayRef<Staging::Tile> some) {
    if (Staging other = count(some); other.cycles < best.cycles)
      best = other;
  };
  for (Staging::Tile outer : tiles) {
    offer(outer);
    for (Staging::Tile inner : tiles)
      if (inner.axis != outer.axis)
        offer({outer, inner});
  }
  SmallVector<Staging, 2> both = {count({}), best};
  erase_if(both, [](const Staging &one) { return one.cycles == endless; });
  return both;
}

SmallVector<Staging, 2> takt::proposeStagings(const Band &band,
                                              const Target &target,
                                              const WideLimits &limits,
                                              double unitCycles) {
  return StagingModel(band, target, limits, unitCycles).propose();
}
