//===- BlockPlacement.cpp - From a solver's answer to the IR's ------------===//

#include "Scheduling/BlockPlacement.h"

#include "Scheduling/Graph/Ports.h"
#include "Target/TimingCache.h"

using namespace mlir;
using namespace takt;

/// The instances of what is held besides a unit, where there is a choice.
static HeldInstances extrasHeld(const Timing &timing, ArrayRef<Instance> held,
                                const BlockGraph &graph, const Target &target) {
  HeldInstances extras;
  for (StringRef part : timing.extras) {
    if (target.countOf(part) == 1)
      continue;
    const Instance *instance = find_if(held, [&](Instance candidate) {
      return candidate.resource == graph.partResources.lookup(part);
    });
    extras.emplace_back(part, instance == held.end() ? 0 : instance->index);
  }
  return extras;
}

LoadSchedule takt::placeLoad(const RegionLoad &load, Location location,
                             const Target &target) {
  LoadSchedule placed = {location, load.unit};
  placed.placement.start = load.start;
  if (target.numRegions() > 1)
    placed.region = target.regionName(load.region);
  if (!load.replaced.empty())
    placed.replaces = load.replaced;
  return placed;
}

void takt::placeBlock(const SolvedBlock &block, const Target &target,
                      ProgramSchedule &planned) {
  const BlockGraph &graph = *block.graph;
  const Schedule &schedule = *block.result.schedule;
  TimingCache timings(target);
  planned.reserve(graph.ops.size());
  for (auto [task, op] : enumerate(graph.ops)) {
    if (!op)
      continue;
    OpSchedule &placed = planned.plan(op);
    placed.start = schedule.starts[task];
    ArrayRef<Use> held = graph.problem.tasks[task].held();
    if (auto region = block.region.regionOfTask.find(task);
        region != block.region.regionOfTask.end()) {
      ArrayRef<unsigned> regions = target.regionsOf(unitOf(graph, task));
      placed.instance = find(regions, region->second) - regions.begin();
    } else if (!held.empty()) {
      placed.instance =
          schedule.instanceOf(task, held.front().resource).value_or(0);
    }
    if (!held.empty())
      placed.holds = extrasHeld(timings.timingOf(op), schedule.instances[task],
                                graph, target);
  }
  bindPorts(graph, schedule, planned);
  for (const RegionLoad &load : block.region.loads) {
    Operation *user =
        load.before.empty() ? nullptr : graph.ops[load.before.front().task];
    LoadSchedule placed = placeLoad(
        load, (user ? user : graph.block->getParentOp())->getLoc(), target);
    placed.placement.holds =
        extrasHeld(target.timingOf(placed), load.instances, graph, target);
    planned.planLoad(user ? graph.block->findAncestorOpInBlock(*user)
                          : graph.block->getTerminator(),
                     std::move(placed));
  }
}
