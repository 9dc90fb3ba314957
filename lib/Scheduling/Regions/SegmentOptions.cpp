//===- SegmentOptions.cpp - The conditions worth trying -------------------===//

#include "Scheduling/Regions/SegmentOptions.h"

using namespace mlir;
using namespace takt;

/// Up to this many regions, every subset of them is tried.
static constexpr size_t mostForSubsets = 3;

static bool canRun(const Conditions &conditions, ArrayRef<StringRef> units,
                   const Target &target) {
  return all_of(units, [&](StringRef unit) {
    return any_of(target.regionsOf(unit),
                  [&](unsigned region) { return conditions[region].isUsable; });
  });
}

/// Takes one region for each unit: one that holds it or is to hold it, else an
/// open one, else one that nothing needs.
static Conditions withFewRegions(Conditions conditions,
                                 ArrayRef<StringRef> units,
                                 const Target &target) {
  for (StringRef unit : units) {
    auto merit = [&](unsigned region) {
      const RegionConditions &own = conditions[region];
      return std::tuple(own.found == unit, own.needed == unit, !own.isUsable,
                        own.needed.empty(), own.isOpen,
                        !is_contained(units, own.found));
    };
    ArrayRef<unsigned> regions = target.regionsOf(unit);
    conditions[*std::ranges::max_element(regions, {}, merit)].isUsable = true;
  }
  return conditions;
}

static void addSubsets(const Conditions &given, ArrayRef<unsigned> hosts,
                       ArrayRef<StringRef> units, const Target &target,
                       std::vector<Conditions> &options) {
  if (hosts.size() > mostForSubsets)
    return options.push_back(withFewRegions(given, units, target));
  for (unsigned subset = 0; subset + 1 < 1U << hosts.size(); ++subset) {
    Conditions conditions = given;
    for (auto [bit, region] : enumerate(hosts))
      conditions[region].isUsable = (subset >> bit) & 1;
    if (canRun(conditions, units, target))
      options.push_back(std::move(conditions));
  }
}

std::vector<Conditions> takt::optionsFor(Conditions given,
                                         ArrayRef<StringRef> units, bool varies,
                                         const Target &target) {
  bool mustLoad = false;
  for (RegionConditions &own : given) {
    own.isUsable =
        !own.isOpen && !own.needed.empty() && own.needed != own.found;
    mustLoad |= own.isUsable;
  }
  // The regions that it may use, but need not.
  SetVector<unsigned, SmallVector<unsigned>> hosts;
  for (StringRef unit : units) {
    mustLoad |= !is_contained(
        map_range(given, std::mem_fn(&RegionConditions::found)), unit);
    for (unsigned region : target.regionsOf(unit))
      if (!given[region].isUsable)
        hosts.insert(region);
  }
  std::vector<Conditions> options;
  if (!mustLoad) {
    for (RegionConditions &own : options.emplace_back(given))
      own.isUsable = is_contained(units, own.found);
    if (none_of(hosts, [&](unsigned region) { return given[region].isOpen; }))
      return options;
  }
  Conditions all = given;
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
