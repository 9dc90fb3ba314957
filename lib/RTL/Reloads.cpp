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
static Net addReload(Circuit &top, unsigned region, ArrayRef<Reload> reloads,
                     const Net &mayLoad) {
  Module &module = top.module;
  const Link &link = top.plan.regions[region];
  StringRef unit = top.plan.target.loadedAt(top.function)[region];
  int64_t first = codeOf(top.plan, region, unit);
  unsigned width = link.requests[1].width;
  // Which unit a run leaves may depend on its data.
  Net last = module.reg("last_" + link.name, width, Purpose::Control,
                        APInt(width, first));
  module.update(last, wireOf(link, "request", module),
                wireOf(link, "unit", module));
  auto holds = [&](int64_t code) {
    return module.signal(link.signal("loaded"), 1) & eq(last, code);
  };
  for (const Reload &reload : reloads)
    top.request(
        link, mayLoad & holds(reload.replaced),
        {{"unit", first}, {"cycles", reload.fitsPort ? reload.cycles : 0}},
        "Bring back " + printable(unit));
  return module.wire("has_first_" + link.name, holds(first));
}

Net rtl::buildStart(Circuit &top, const Net &ends) {
  Module &module = top.module;
  Procedure &code = top.controller;
  Net start = module.signal("start", 1), running, isReady = yes;
  SmallVector<std::pair<unsigned, Net>> hasFirst;
  for (unsigned region = 0; region < top.plan.regions.size(); ++region) {
    SmallVector<Reload> reloads = reloadsOf(top.plan, region);
    if (reloads.empty())
      continue;
    if (running.isEmpty())
      running = top.flag("in_run");
    // Regions whose loads hold the same resource take turns.
    Net mayLoad = ~running;
    for (const auto &[earlier, isDone] : hasFirst)
      if (shareLoader(top.plan, region, earlier))
        mayLoad = mayLoad & isDone;
    hasFirst.emplace_back(region, addReload(top, region, reloads, mayLoad));
    isReady = isReady & hasFirst.back().second;
  }
  if (hasFirst.empty())
    return start;

  // It must also catch a `start` that comes while the design waits for a load.
  Net pending = module.reg("pending_start", 1, Purpose::Control, APInt(1, 0));
  pending.cell()->runsFreely = true;
  Net wanted = start | pending;
  code.when(ends, [&] { code.assign(running, no); });
  Net begins = code.evaluate(wanted & ~running & isReady).named("begins");
  module.update(pending, yes, wanted & ~(begins & module.clockEnable));
  code.when(begins, [&] { code.assign(running, yes); });
  return begins;
}
