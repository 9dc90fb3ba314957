//===- CycleCounter.cpp - How long scheduled code runs --------------------===//

#include "Scheduling/CycleCounter.h"

#include "Dialect/Attributes.h"
#include "Model/Arithmetic.h"

using namespace mlir;
using namespace takt;

/// Blocks looked at for one count. A triangular nest takes one an iteration.
static constexpr int64_t mostSteps = 300'000;

Time takt::blockLength(Block &block, const Target &target) {
  bool pipelined = block.getParentOp()->hasAttr(attr::ii);
  Time length = 0;
  forEachInTimeline(block, pipelined, [&](Operation *op) {
    std::optional<Time> start = getNumber(op, attr::start);
    // In a pipeline, loads of the region belong to no one iteration.
    if (start && !(pipelined && isa<ReconfigureOp>(op)))
      raiseTo(length, *start + target.timingOf(op).completion());
  });
  return length;
}

Time takt::combineBlocks(Operation *holder, Time first, Time second) {
  return classify(holder) == OpKind::While ? first + second
                                           : std::max(first, second);
}

static std::optional<Time> ifInRange(Wide cycles) {
  return cycles <= never ? std::optional(Time(cycles)) : std::nullopt;
}

std::optional<Time> CycleCounter::countRegion(Region &region) {
  if (region.empty())
    return 0;
  if (--stepsLeft < 0)
    return std::nullopt;
  Block &block = region.front();
  auto [entry, isNew] = summaries.try_emplace(&block);
  Summary &summary = entry->second;
  if (isNew) {
    summary.length = blockLength(block, target);
    for (Operation &op : block)
      if (target.pausesBlock(&op) && !block.getParentOp()->hasAttr(attr::ii))
        summary.nested.push_back(&op);
  }
  Wide total = summary.length;
  for (Operation *nested : summary.nested) {
    std::optional<Time> cycles = count(nested);
    if (!cycles)
      return std::nullopt;
    total += *cycles;
  }
  return ifInRange(total);
}

std::optional<Time> CycleCounter::countLoop(Operation *loop) {
  std::optional<LoopRange> range = values.rangeOf(loop);
  if (!range)
    return std::nullopt;
  if (range->count == 0)
    return 0;
  Region &body = loop->getRegion(0);
  if (std::optional<Time> each = countRegion(body))
    return ifInRange(Wide(range->count - 1) *
                         getNumber(loop, attr::ii).value_or(*each) +
                     *each);

  // The body's time may still follow from the induction variable.
  Wide total = 0;
  std::optional<Time> cycles = 0;
  for (int64_t trip = 0; trip < range->count && cycles; ++trip) {
    values.known[body.getArgument(0)] =
        int64_t(range->first + Wide(trip) * range->step);
    cycles =
        range->count - trip <= stepsLeft ? countRegion(body) : std::nullopt;
    total += cycles.value_or(0);
  }
  values.known.erase(body.getArgument(0));
  return cycles ? ifInRange(total) : std::nullopt;
}

std::optional<Time> CycleCounter::countBranch(Operation *branch) {
  if (std::optional<unsigned> taken = values.takenRegion(branch))
    return countRegion(branch->getRegion(*taken));
  std::optional<Time> cycles = countRegion(branch->getRegion(0));
  for (Region &side : drop_begin(branch->getRegions()))
    if (!cycles || countRegion(side) != cycles)
      return std::nullopt;
  return cycles;
}

std::optional<Time> CycleCounter::count(Operation *op) {
  switch (classify(op)) {
  case OpKind::For:
    return countLoop(op);
  case OpKind::Branch:
    return countBranch(op);
  case OpKind::While:
    return std::nullopt;
  case OpKind::Call:
    if (func::FuncOp callee = calls.calleeOf(op))
      return getNumber(callee, attr::cycles);
    return std::nullopt;
  default:
    return countRegion(op->getRegion(0));
  }
}

std::optional<Time> CycleCounter::cyclesOf(Operation *op) {
  stepsLeft = mostSteps;
  return count(op);
}

LogicalResult CycleCounter::checkMaxII(Operation *loop) {
  std::optional<Time> most = getNumber(loop, attr::maxII);
  if (!most || loop->hasAttr(attr::ii))
    return success();
  stepsLeft = mostSteps;
  Time total = 0;
  for (Region &region : loop->getRegions()) {
    std::optional<Time> cycles = countRegion(region);
    if (!cycles)
      return emitError(loop->getLoc())
             << "cannot meet 'takt.max_ii': the loop is not pipelined, and its "
                "iterations take no fixed time";
    total += *cycles;
  }
  if (total > *most)
    return emitError(loop->getLoc())
           << "cannot meet 'takt.max_ii' of " << *most
           << ": the loop is not pipelined, and an iteration takes " << total
           << " cycles";
  return success();
}
