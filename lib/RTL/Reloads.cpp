//===- Reloads.cpp - Gets the regions ready for the next run --------------===//

#include "RTL/Regions.h"

using namespace mlir;
using namespace takt;
using namespace takt::rtl;

SmallVector<Reload> rtl::reloadsOf(const Plan &plan, unsigned region) {
  SmallVector<Reload> reloads;
  StringRef first = plan.target.loadedAt(plan.design.function)[region];
  for (StringRef unit : plan.regionUnits[region])
    if (!first.empty() && unit != first) {
      Time cycles = plan.target.loadTime(first, region, unit);
      reloads.push_back(
          {codeOf(plan, region, unit), cycles,
           bitsFor(cycles) <= plan.regions[region].requests[2].width});
    }
  return reloads;
}

/// Asks for the first unit of the region while `mayLoad` holds. Returns whether
/// that unit is there.
static std::string addReload(Circuit &top, unsigned region,
                             ArrayRef<Reload> reloads,
                             const std::string &mayLoad) {
  const Link &link = top.plan.regions[region];
  StringRef unit = top.plan.target.loadedAt(top.function)[region];
  int64_t first = codeOf(top.plan, region, unit);
  unsigned width = link.requests[1].width;
  // Which unit a run leaves may depend on its data.
  std::string last =
      top.module.reg("last_" + link.name, width, &RegisterBits::control, first);
  top.module.update(last, link.signal("request"), link.signal("unit"));
  auto holds = [&](int64_t code) {
    return both(link.signal("loaded"), last + " == " + literal(code, width));
  };
  for (const Reload &reload : reloads)
    top.request(
        link, both(mayLoad, holds(reload.replaced)),
        {{"unit", first}, {"cycles", reload.fitsPort ? reload.cycles : 0}},
        "Bring back " + printable(unit));
  return top.module.wire("has_first_" + link.name, 1, holds(first));
}

void rtl::buildStart(Circuit &top, const std::string &ends) {
  Module &module = top.module;
  Code &code = module.starting;
  std::string running, isReady = yes;
  SmallVector<std::pair<unsigned, std::string>> hasFirst;
  for (unsigned region = 0; region < top.plan.regions.size(); ++region) {
    SmallVector<Reload> reloads = reloadsOf(top.plan, region);
    if (reloads.empty())
      continue;
    if (running.empty())
      running = module.flag("in_run");
    // Regions whose loads hold the same resource take turns.
    std::string mayLoad = rtl::negate(running);
    for (const auto &[earlier, isDone] : hasFirst)
      if (shareLoader(top.plan, region, earlier))
        mayLoad = both(mayLoad, isDone);
    hasFirst.emplace_back(region, addReload(top, region, reloads, mayLoad));
    isReady = both(isReady, hasFirst.back().second);
  }
  if (hasFirst.empty())
    return code.assign("go", "start");

  // It must also catch a `start` that comes while the design waits for a load.
  std::string pending =
      module.reg("pending_start", 1, &RegisterBits::control, 0);
  module.runFreely(pending);
  std::string wanted = either("start", pending),
              begins = module.temporary("begins", 1);
  module.update(pending, yes,
                both(wanted, rtl::negate(both(begins, module.clockEnable))));
  code.when(ends, [&] { code.assign(running, no); });
  code.assign(begins, both(both(wanted, rtl::negate(running)), isReady));
  code.when(begins, [&] { code.assign(running, yes); });
  code.assign("go", begins);
}
