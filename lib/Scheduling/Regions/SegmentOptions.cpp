//===- SegmentOptions.cpp - The conditions worth trying -------------------===//

#include "Scheduling/Regions/SegmentOptions.h"

using namespace mlir;
using namespace takt;

/// Up to this many regions, every subset of them is tried.
static constexpr size_t mostForSubsets = 3;

static bool canRun(const Terms &terms, ArrayRef<StringRef> units,
                   const Target &target) {
  return all_of(units, [&](StringRef unit) {
    return any_of(target.regionsOf(unit),
                  [&](unsigned region) { return terms[region].isUsable; });
  });
}

/// Takes one region for each unit: one that holds it or is to hold it, else an
/// open one, else one that nothing needs.
static Terms withFewRegions(Terms terms, ArrayRef<StringRef> units,
                            const Target &target) {
  for (StringRef unit : units) {
    auto merit = [&](unsigned region) {
      const RegionTerms &own = terms[region];
      return std::tuple(own.found == unit, own.needed == unit, !own.isUsable,
                        own.needed.empty(), own.isOpen,
                        !is_contained(units, own.found));
    };
    ArrayRef<unsigned> regions = target.regionsOf(unit);
    terms[*std::ranges::max_element(regions, {}, merit)].isUsable = true;
  }
  return terms;
}

static void addSubsets(const Terms &given, ArrayRef<unsigned> hosts,
                       ArrayRef<StringRef> units, const Target &target,
                       std::vector<Terms> &options) {
  if (hosts.size() > mostForSubsets)
    return options.push_back(withFewRegions(given, units, target));
  for (unsigned subset = 0; subset + 1 < 1U << hosts.size(); ++subset) {
    Terms terms = given;
    for (auto [bit, region] : enumerate(hosts))
      terms[region].isUsable = (subset >> bit) & 1;
    if (canRun(terms, units, target))
      options.push_back(std::move(terms));
  }
}

std::vector<Terms> takt::optionsFor(Terms given, ArrayRef<StringRef> units,
                                    bool varies, const Target &target) {
  bool mustLoad = false;
  for (RegionTerms &own : given) {
    own.isUsable =
        !own.isOpen && !own.needed.empty() && own.needed != own.found;
    mustLoad |= own.isUsable;
  }
  // The regions that it may use, but need not.
  SetVector<unsigned, SmallVector<unsigned>> hosts;
  for (StringRef unit : units) {
    mustLoad |=
        !is_contained(map_range(given, std::mem_fn(&RegionTerms::found)), unit);
    for (unsigned region : target.regionsOf(unit))
      if (!given[region].isUsable)
        hosts.insert(region);
  }
  std::vector<Terms> options;
  if (!mustLoad) {
    for (RegionTerms &own : options.emplace_back(given))
      own.isUsable = is_contained(units, own.found);
    if (none_of(hosts, [&](unsigned region) { return given[region].isOpen; }))
      return options;
  }
  Terms all = given;
  for (unsigned region : hosts)
    all[region].isUsable = true;
  options.push_back(all);
  if (!varies)
    return options;
  addSubsets(given, hosts.getArrayRef(), units, target, options);
  for (StringRef unit : units)
    for (unsigned region : target.regionsOf(unit))
      if (units.size() > 1 && all[region].needed.empty())
        options.emplace_back(all)[region].needed = unit;
  return options;
}
