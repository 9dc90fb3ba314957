//===- RunCounts.cpp - How often each block of a function runs ------------===//

#include "Scheduling/RunCounts.h"

#include "Dialect/Nests.h"
#include "Dialect/ProgramSchedule.h"
#include "Dialect/Timelines.h"
#include "Model/Arithmetic.h"
#include "Model/Random.h"

#include <cmath>

using namespace mlir;
using namespace takt;

/// Whether a scheduled block takes time even if its loops and branches do not.
static bool takesTime(Block &block, const Target &target) {
  return blockLength(block, target) > 0 || any_of(block, [](Operation &op) {
           return classify(&op) == OpKind::Call ||
                  !OpSchedule::of(&op).awaits.empty();
         });
}

/// Its nested holders must have been surveyed.
void RunCounts::survey(Operation *holder, const Target &target) {
  Shape shape;
  bool isFor = classify(holder) == OpKind::For;
  shape.steers = isFor && steersControl(holder->getRegion(0).getArgument(0),
                                        /*withPredicates=*/true);
  for (Region &region : holder->getRegions()) {
    shape.nested.emplace_back();
    shape.takesTime.push_back(!region.empty() &&
                              takesTime(region.front(), target));
    for (Operation &op : region.getOps()) {
      shape.overlaps |= joinsGroup(&op) || !OpSchedule::of(&op).awaits.empty();
      shape.isRegular &= classify(&op) != OpKind::Call;
      if (op.getNumRegions() == 0)
        continue;
      shape.nested.back().push_back(&op);
      const Shape &inner = shapes.at(&op);
      raiseTo(shape.steeringDepth, inner.steeringDepth);
      shape.numHolders += inner.numHolders;
      shape.isRegular &= inner.isRegular;
    }
  }
  shape.steeringDepth += shape.steers;
  shape.isRegular = isFor && (BodySchedule::of(holder).interval ||
                              (shape.isRegular && !shape.steers));
  // The outermost loop of a flattened nest accounts for all of it.
  shape.overlaps =
      (shape.overlaps || pipelinedLoopOf(holder) || isPipelinedWhile(holder)) &&
      !isFlattened(holder->getParentOp());
  shapes[holder] = std::move(shape);
}

int64_t RunCounts::assume(Value value) {
  auto known = counters.find(value);
  if (known != counters.end()) {
    hasAssumed |= assumedCounters.contains(value);
    return known->second;
  }
  hasAssumed = true;
  return assumed[value] = sizes(value);
}

void RunCounts::countOverlapped(Operation *holder, Tally runs) {
  hasAssumed = false;
  Tally each;
  if (std::optional<Time> stated = BodySchedule::of(holder).cycles) {
    each.value = *stated;
  } else {
    std::optional<double> rough =
        counter.estimate(holder, [&](Value value) { return assume(value); });
    each = {rough.value_or(0),
            rough && !hasAssumed && shapes.at(holder).isRegular};
  }
  std::optional<Tally> &cycles = holders[holder].cycles;
  cycles = cycles.value_or(Tally()) += runs * each;
}

double RunCounts::visitRegion(Operation *holder, unsigned region, Tally runs,
                              int64_t budget) {
  if (holder->getRegion(region).empty())
    return 1;
  blocks[&holder->getRegion(region).front()] += runs;
  const Shape &shape = shapes.at(holder);
  double emptyShare = shape.takesTime[region] ? 0 : 1;
  for (Operation *nested : shape.nested[region])
    emptyShare *=
        visit(nested, runs,
              isa<func::FuncOp>(holder) ? budget / shapes.at(nested).numHolders
                                        : budget);
  return emptyShare;
}

void RunCounts::addEmptyIterations(Operation *loop, Tally iterations,
                                   double emptyShare) {
  if (emptyShare > 0 && !BodySchedule::of(loop).interval && !isFlattened(loop))
    holders[loop].emptyIterations +=
        iterations * Tally{emptyShare, emptyShare == 1};
}

/// The iteration that stands for one of `samples` equal stretches. Its place in
/// the stretch varies, so that it does not keep step with a `mod`.
static int64_t sampleOf(int64_t sample, int64_t samples, int64_t count) {
  auto begin = int64_t(Wide(sample) * count / samples),
       end = int64_t(Wide(sample + 1) * count / samples);
  if (sample == 0 || sample + 1 == samples)
    return samples == 1 ? count / 2 : sample == 0 ? 0 : count - 1;
  return Random(sample).between(begin, end - 1);
}

double RunCounts::visitLoop(Operation *loop, Tally runs, int64_t budget) {
  auto assumeValue = [&](Value value) { return assume(value); };
  // Counters come through `assume` too, which knows the assumed ones.
  ConstantValues bounds;
  bounds.assume = assumeValue;
  bounds.read = tables;
  hasAssumed = false;
  std::optional<LoopRange> found = bounds.saturatedRangeOf(loop);
  bool isAssumed = hasAssumed || !found;
  LoopRange range = found.value_or(LoopRange{0, 1, 0});
  Holder &holder = holders[loop];
  holder.inputsDecideTrips |= isAssumed;
  holder.runs += runs.value;
  holder.runsWithTrips += range.count > 0 ? runs.value : 0;
  auto [fewest, most] = holder.trips.value_or(std::pair(never, 0));
  holder.trips = {std::min(fewest, range.count), std::max(most, range.count)};

  const Shape &shape = shapes.at(loop);
  Tally iterations =
      runs * Tally{static_cast<long double>(range.count), !isAssumed};
  if (range.count == 0) {
    blocks[&loop->getRegion(0).front()] += iterations;
    return 1;
  }
  if (!shape.steers) {
    addEmptyIterations(loop, iterations,
                       visitRegion(loop, 0, iterations, budget));
    return 0;
  }
  int64_t samples = std::clamp<int64_t>(
      int64_t(std::pow(budget, 1.0 / shape.steeringDepth)), 1, range.count);
  Tally each = {iterations.value / samples,
                iterations.isExact && samples == range.count};
  Value index = loop->getRegion(0).getArgument(0);
  if (isAssumed)
    assumedCounters.insert(index);
  for (int64_t sample = 0; sample < samples; ++sample) {
    counters[index] =
        int64_t(range.first +
                Wide(sampleOf(sample, samples, range.count)) * range.step);
    addEmptyIterations(loop, each,
                       visitRegion(loop, 0, each, budget / samples));
  }
  counters.erase(index);
  assumedCounters.erase(index);
  return 0;
}

/// Nothing if more than constants, counters and sizes decide it.
std::optional<unsigned> RunCounts::takenRegion(Operation *branch) {
  bool needsData = false;
  auto assumeSize = [&](Value value) {
    Operation *op = value.getDefiningOp();
    bool isSize =
        op ? op->getName().getStringRef() == "memref.dim"
           : isa<func::FuncOp>(value.getParentBlock()->getParentOp()) &&
                 !value.getType().isInteger(1);
    needsData |= !isSize && !counters.contains(value) && !typicalValueOf(value);
    return needsData ? 0 : assume(value);
  };
  ConstantValues values;
  values.assume = assumeSize;
  values.read = tables;
  std::optional<unsigned> taken = values.takenRegion(branch);
  return needsData ? std::nullopt : taken;
}

double RunCounts::visitBranch(Operation *branch, Tally runs, int64_t budget) {
  hasAssumed = false;
  if (std::optional<unsigned> taken = takenRegion(branch)) {
    // The side that is not taken might be with other sizes.
    for (Region &side : branch->getRegions())
      if (hasAssumed && !side.empty())
        blocks[&side.front()].isExact = false;
    return visitRegion(branch, *taken, runs * Tally{1, !hasAssumed}, budget);
  }
  assumptions.insert("branches on data take each side equally often");
  unsigned numSides = branch->getNumRegions();
  double emptySides = 0;
  for (unsigned side = 0; side < numSides; ++side)
    emptySides +=
        visitRegion(branch, side, {runs.value / numSides, false}, budget);
  return emptySides / numSides;
}

double RunCounts::visitWhile(Operation *loop, Tally runs, int64_t budget) {
  auto trips = static_cast<long double>(assumedTripsOfWhile(loop));
  assumptions.insert(loop->hasAttr(attr::tripCount)
                         ? "each 'takt.trip_count' holds"
                         : "each while loop runs " +
                               std::to_string(assumedWhileTrips) + " times");
  Tally rounds = runs * Tally{trips, false};
  double emptyTests =
      visitRegion(loop, 0, runs * Tally{trips + 1, false}, budget);
  addEmptyIterations(loop, rounds,
                     emptyTests * visitRegion(loop, 1, rounds, budget));
  return 0;
}

double RunCounts::visit(Operation *holder, Tally runs, int64_t budget) {
  if (shapes.at(holder).overlaps)
    countOverlapped(holder, runs);
  switch (classify(holder)) {
  case OpKind::For:
    return visitLoop(holder, runs, budget);
  case OpKind::Branch:
    return visitBranch(holder, runs, budget);
  case OpKind::While:
    return visitWhile(holder, runs, budget);
  default:
    return visitRegion(holder, 0, runs, budget);
  }
}

RunCounts::RunCounts(Operation *root, const Target &target,
                     const CallGraph &calls, int64_t mostVisits)
    : counter(target, calls), sizes(target), tables(target) {
  root->walk([&](Operation *op) {
    if (op->getNumRegions() > 0)
      survey(op, target);
  });
  visit(root, {1}, mostVisits);
}
