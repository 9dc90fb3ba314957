//===- LoadCosts.cpp - The loads that a sequence of units needs -----------===//

#include "Optimize/Rewrites/LoadCosts.h"

using namespace mlir;
using namespace takt;

SmallVector<StringRef, 2> takt::unitsOf(Operation *root, const Target &target) {
  SmallVector<StringRef, 2> units;
  root->walk([&](IssueOp issue) {
    if (!target.regionsOf(issue.getUnit()).empty() &&
        (units.empty() || units.back() != issue.getUnit()))
      units.push_back(issue.getUnit());
  });
  return units;
}

double takt::loadCycles(ArrayRef<StringRef> units, bool repeats,
                        const Target &target) {
  // The second of three rounds shows what each one costs.
  SmallVector<StringRef> all(units);
  for (int round = 0; repeats && round < 2; ++round)
    append_range(all, units);
  SmallVector<StringRef> loaded(target.numRegions());
  double cycles = 0;
  for (auto [at, unit] :
       enumerate(ArrayRef(all).take_front(2 * units.size()))) {
    if (is_contained(loaded, unit))
      continue;
    ArrayRef<StringRef> later = ArrayRef(all).drop_front(at);
    ArrayRef<unsigned> regions = target.regionsOf(unit);
    unsigned region = *std::ranges::max_element(regions, {}, [&](unsigned one) {
      return std::pair(loaded[one].empty(), find(later, loaded[one]));
    });
    if (!loaded[region].empty() && (!repeats || at >= units.size()))
      cycles += double(target.loadTime(unit, region, loaded[region]));
    loaded[region] = unit;
  }
  return cycles;
}
