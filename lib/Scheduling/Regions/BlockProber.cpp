//===- BlockProber.cpp - Solves the segments of a block on trial ----------===//

#include "Scheduling/Regions/BlockProber.h"

#include "Model/Arithmetic.h"

using namespace mlir;
using namespace takt;

BlockProber::BlockProber(BlockGraph built, const Target &target,
                         BlockSolver &solver)
    : graph(std::move(built)), target(target), solver(solver) {
  for (auto [task, op] : enumerate(graph.ops)) {
    if (!op)
      continue;
    Timing timing = target.timingOf(op);
    if (!graph.isPipelined() && target.pausesBlock(op))
      pauses.push_back(task);
    if (timing.inRegion)
      users.push_back(task);
    for (unsigned region = 0; region < target.numRegions(); ++region)
      if (holdsLoader(timing, region, target))
        loaderHolders.emplace_back(task, region);
    if (op->hasAttr(attr::release) || op->hasAttr(attr::deadline))
      constrained.push_back(task);
    if (op->hasAttr(attr::due))
      lastEntangled = task;
  }
  for (auto [lag, cause] : llvm::zip_equal(graph.problem.lags, graph.causes)) {
    if (cause.kind != Cause::UserLag)
      continue;
    auto [first, last] = std::minmax(lag.from, lag.to);
    constrained.push_back(last);
    if (auto pause = llvm::lower_bound(pauses, first);
        pause != pauses.end() && *pause <= last)
      lastEntangled = std::max(lastEntangled.value_or(0), last);
  }
  if (lastEntangled)
    constrained.push_back(*lastEntangled);
  llvm::sort(constrained);
}

/// The tasks from `begin` up to `end`, with the lags and resources among them.
static BlockGraph sliceOf(const BlockGraph &graph, TaskId begin, TaskId end) {
  BlockGraph slice;
  slice.block = graph.block;
  DenseMap<ResourceId, ResourceId> resources;
  for (TaskId id = begin; id < end; ++id) {
    const Task &whole = graph.problem.tasks[id];
    Task &task = slice.problem.tasks[slice.addTask(whole.name, graph.ops[id])];
    task = whole;
    if (task.due)
      slice.problem.objective = Objective::LateWork;
    for (Use &use : task.uses) {
      const Resource &resource = graph.problem.resources[use.resource];
      auto [entry, isNew] = resources.try_emplace(use.resource);
      if (isNew)
        entry->second = slice.addResource(resource.name, resource.capacity);
      use.resource = entry->second;
    }
  }
  for (const auto &[part, resource] : graph.partResources)
    if (resources.contains(resource))
      slice.partResources[part] = resources.at(resource);
  for (auto [lag, cause] : llvm::zip_equal(graph.problem.lags, graph.causes)) {
    if (std::min(lag.from, lag.to) < begin || std::max(lag.from, lag.to) >= end)
      continue;
    Lag &copy = slice.problem.lags.emplace_back(lag);
    copy.from -= begin;
    copy.to -= begin;
    slice.causes.push_back(cause);
  }
  return slice;
}

SolvedBlock BlockProber::solvePart(ArrayRef<BlockSegment> segments,
                                   unsigned shares, Time start) const {
  TaskId begin = segments.front().opener.value_or(0);
  std::optional<TaskId> closer = segments.back().closer;
  std::vector<BlockSegment> shifted = segments;
  for (BlockSegment &segment : shifted)
    for (std::optional<TaskId> *pause : {&segment.opener, &segment.closer})
      if (*pause)
        **pause -= begin;
  auto part = segments.front().opener || closer
                  ? std::make_shared<BlockGraph>(sliceOf(
                        graph, begin, closer ? *closer + 1 : graph.ops.size()))
                  : std::make_shared<BlockGraph>(graph);
  if (segments.front().opener)
    part->problem.tasks.front().release = start;
  SolvedBlock block = {part, RegionPlan(*part, target, shifted)};
  solver.solve(block, shares);
  return block;
}

/// A solver does not see that the segments are independent. So each is solved
/// by itself, and the whole problem then only with those starts.
std::optional<SolvedBlock>
BlockProber::solveInTurn(ArrayRef<BlockSegment> segments) const {
  auto copy = std::make_shared<BlockGraph>(graph);
  SolvedBlock whole = {copy, RegionPlan(*copy, target, segments)};
  Problem pinned = whole.graph->problem;
  Time count = 0, bound = 0;
  for (const BlockSegment &segment : segments) {
    SolvedBlock part = solvePart(segment, segments.size(), count);
    if (!part.result.schedule)
      return std::nullopt;
    for (auto [task, op] : enumerate(part.graph->ops)) {
      if (!op)
        continue;
      TaskId id = graph.taskOf.at(op);
      Task &own = pinned.tasks[id];
      own.release = part.result.schedule->starts[task];
      own.deadline =
          std::min(own.deadline.value_or(never), own.release + own.latency);
      if (!own.regions.empty())
        own.regions = {whole.region.resourceOf(
            &segment - segments.begin(), part.region.regionOfTask.at(task))};
    }
    // Had it begun sooner, a deadline might have allowed a shorter schedule.
    if (bound == count || constrained.empty())
      bound += std::max<Time>(part.lengthBound - count, 0);
    count = makespan(part.graph->problem, *part.result.schedule);
  }
  if (!solver.solveAs(whole, pinned, bound))
    return std::nullopt;
  return whole;
}

SolvedBlock BlockProber::solve(ArrayRef<BlockSegment> segments) const {
  // With fewer segments that use a region, one problem is as quick.
  constexpr int64_t manySegments = 3;
  int64_t busy = count_if(segments, [&](const BlockSegment &segment) {
    auto user = llvm::lower_bound(users, segment.opener.value_or(0));
    return user != users.end() && *user < segment.closer.value_or(~0U);
  });
  if (busy >= manySegments && !lastEntangled && !segments.back().closer)
    if (std::optional<SolvedBlock> block = solveInTurn(segments))
      return std::move(*block);
  return solvePart(segments, 1, 0);
}

const Probe &BlockProber::probe(ArrayRef<BlockSegment> segments,
                                unsigned shares, Time start) {
  auto [entry, isNew] = probes.try_emplace({segments.vec(), shares, start});
  Probe &found = entry->second;
  if (!isNew)
    return found;
  // Once quick probes have spent half a block's effort, they get far less.
  if (shares > 1 && numUnproved >= quickShares / 2)
    shares *= quickShares;
  auto block =
      std::make_shared<SolvedBlock>(solvePart(segments, shares, start));
  numUnproved += !block->isProved() && !block->isInfeasible;
  if (const std::optional<Schedule> &schedule = block->result.schedule)
    found = {true, makespan(block->graph->problem, *schedule),
             block->lateWork(),
             block->region.effectOfLast(*block->graph, *schedule),
             block->region.lastHasLoads()};
  if (!found.isSolved || (!segments.front().opener && !segments.back().closer))
    found.block = std::move(block);
  return found;
}
