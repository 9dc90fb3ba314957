//===- Variants.cpp - Joins the routes of a holder's blocks ---------------===//

#include "Scheduling/Regions/Variants.h"

#include "Dependence/ConstantValues.h"
#include "Dialect/Nests.h"
#include "Model/Arithmetic.h"

#include <set>

using namespace mlir;
using namespace takt;

/// More than one region can have with six units, or four regions without loads.
static constexpr size_t mostVariants = 64;

void takt::keepCheapest(std::vector<Variant> &variants) {
  std::ranges::stable_sort(variants, {}, &Variant::cost);
  std::set<RegionContract> seen;
  std::erase_if(variants, [&](const Variant &variant) {
    return seen.size() == mostVariants || !seen.insert(variant.contract).second;
  });
}

/// Whether a run of `holder` may pass through none of its blocks.
static bool maySkip(Operation *holder) {
  if (classify(holder) == OpKind::For) {
    std::optional<LoopRange> range = ConstantValues().rangeOf(holder);
    return !range || range->count == 0;
  }
  return any_of(holder->getRegions(), std::mem_fn(&Region::empty));
}

/// The contract of the routes in `variant`. Where some path leaves a region
/// alone, it can promise what that holds afterwards only if it asks for the
/// `entry`; `promises` says whether to do so.
static RegionContract contractOf(Operation *holder, const Variant &variant,
                                 const Contents &entry, bool skips,
                                 bool promises) {
  // A `while` loop is left from its first block.
  size_t numEnds =
      classify(holder) == OpKind::While ? 1 : variant.routes.size();
  RegionContract contract(entry.size());
  for (auto [region, effect] : enumerate(contract)) {
    bool keeps = skips;
    std::set<StringRef> exits;
    for (auto [index, route] : enumerate(variant.routes)) {
      const RegionEffect &own = route->contract[region];
      effect.isTouched |= own.isTouched;
      effect.blocksLoads |= own.blocksLoads;
      if (!own.entry.empty())
        effect.entry = own.entry;
      if (index < numEnds && own.isTouched)
        exits.insert(own.exit);
      keeps |= index < numEnds && !own.isTouched;
    }
    if (keeps)
      exits.insert(promises ? entry[region] : effect.entry);
    if (!effect.isTouched || exits.size() > 1)
      continue;
    effect.exit = *exits.begin();
    if (keeps && !effect.exit.empty())
      effect.entry = effect.exit;
  }
  return contract;
}

std::vector<Variant> takt::joinRoutes(Operation *holder, const Contents &entry,
                                      std::vector<BlockRoutes> blocks) {
  bool skips = maySkip(holder);
  std::vector<Variant> variants(1);
  for (BlockRoutes &block : blocks) {
    std::vector<Variant> longer;
    for (Route &own : block.routes) {
      auto route = std::make_shared<const Route>(std::move(own));
      for (Variant variant : variants) {
        double cycles = route->cost.cycles;
        // An iteration takes a cycle, even if its blocks take none.
        if (isLoop(holder) && &block == &blocks.back())
          raiseTo(cycles, variant.routes.empty()
                              ? 1
                              : 1 - variant.routes.front()->cost.cycles);
        variant.routes.push_back(route);
        variant.cost.lateWork += route->cost.lateWork;
        variant.cost.cycles += block.runs * cycles;
        for (bool promises : {true, false}) {
          variant.contract =
              contractOf(holder, variant, entry, skips, promises);
          longer.push_back(variant);
        }
      }
    }
    variants = std::move(longer);
    keepCheapest(variants);
  }
  return variants;
}
