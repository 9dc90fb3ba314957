//===- Placements.cpp - Ways to hold several units at once ----------------===//

#include "Scheduling/Regions/Placements.h"

using namespace mlir;
using namespace takt;

/// Enough for every way to fill four regions with one copy of each unit.
static constexpr size_t mostWithoutCopies = 24;
static constexpr size_t mostPlacements = 40;

/// Finds `unit` a region, and moves others aside if it must: an augmenting
/// path.
static bool makeRoom(StringRef unit, Contents &contents, BitVector &closed,
                     const Target &target) {
  for (unsigned region : target.regionsOf(unit)) {
    if (closed[region])
      continue;
    closed.set(region);
    if (contents[region].empty() ||
        makeRoom(contents[region], contents, closed, target)) {
      contents[region] = unit;
      return true;
    }
  }
  return false;
}

static bool fitAround(ArrayRef<StringRef> units, const Contents &fixed,
                      const Target &target) {
  BitVector taken(fixed.size());
  for (auto [region, unit] : enumerate(fixed))
    taken[region] = !unit.empty();
  Contents contents = fixed;
  return all_of(units, [&](StringRef unit) {
    BitVector closed = taken;
    return makeRoom(unit, contents, closed, target);
  });
}

static void place(ArrayRef<StringRef> units, Contents &contents,
                  const Contents &homes, const Target &target,
                  std::vector<Contents> &found) {
  if (found.size() == mostWithoutCopies || !fitAround(units, contents, target))
    return;
  if (units.empty())
    return found.push_back(contents);
  SmallVector<unsigned> regions(target.regionsOf(units.front()));
  std::ranges::stable_partition(
      regions, [&](unsigned region) { return homes[region] == units.front(); });
  for (unsigned region : regions)
    if (contents[region].empty()) {
      contents[region] = units.front();
      place(units.drop_front(), contents, homes, target, found);
      contents[region] = "";
    }
}

std::vector<Contents> takt::placementsOf(ArrayRef<StringRef> units,
                                         const Contents &homes,
                                         const Target &target) {
  std::vector<Contents> found;
  Contents empty(target.numRegions());
  place(units, empty, homes, target, found);
  for (size_t next = 0; next < found.size(); ++next)
    for (StringRef unit : units)
      for (unsigned region : target.regionsOf(unit)) {
        if (!found[next][region].empty() || found.size() == mostPlacements)
          continue;
        Contents more = found[next];
        more[region] = unit;
        if (!llvm::is_contained(found, more))
          found.push_back(std::move(more));
      }
  return found;
}
