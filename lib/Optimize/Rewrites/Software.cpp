//===- Software.cpp - Runs a few operations on the processor --------------===//

#include "Dialect/Attributes.h"
#include "Dialect/Nests.h"
#include "Optimize/Legality.h"
#include "Optimize/Loops.h"
#include "Optimize/Rewrites/LoadCosts.h"

using namespace mlir;
using namespace takt;

/// Moving one phase is tried against all others, so there must be few.
static constexpr size_t mostPhases = 64;

namespace {
/// Operations that follow each other on one unit.
struct Phase {
  StringRef unit;
  SmallVector<IssueOp> issues = {};
  /// What they would take on the processor, in one run of the block.
  double cycles = 0;
};
} // namespace

static void markAsSoftware(IssueOp issue) {
  issue->setDiscardableAttr(attr::software,
                            BoolAttr::get(issue.getContext(), true));
}

/// Nothing if the processor cannot run it, or the user has ruled that out.
static std::optional<Time> latencyInSoftware(IssueOp issue,
                                             const Target &target) {
  if (issue->hasAttr(attr::software) && !runsInSoftware(issue))
    return std::nullopt;
  OwningOpRef<IssueOp> copy = issue.clone();
  markAsSoftware(*copy);
  std::optional<StringRef> processor =
      target.findUnit(issue.getMeaning(), *copy);
  if (!processor)
    return std::nullopt;
  copy->setUnit(*processor);
  return target.timingOf(*copy).latency;
}

static std::vector<Phase> findPhases(Block &block, const Target &target,
                                     RunEstimate runsOf) {
  std::vector<Phase> phases;
  ConstrainedBlocks constrained;
  for (Operation &op : block) {
    SmallVector<StringRef, 2> units = unitsOf(&op, target);
    if (units.empty())
      continue;
    // What still reloads by itself has been judged by itself.
    if (units.size() > 1) {
      phases.push_back({units.front(), {}, endless});
      phases.push_back({units.back(), {}, endless});
      continue;
    }
    if (phases.empty() || phases.back().unit != units.front())
      phases.push_back({units.front()});
    bool mayMove = !findBarrier(&op);
    op.walk([&](IssueOp issue) {
      if (issue.getUnit() != units.front())
        return;
      phases.back().issues.push_back(issue);
      std::optional<Time> each = latencyInSoftware(issue, target);
      phases.back().cycles +=
          each && mayMove && !constrained.contains(issue->getBlock())
              ? double(*each) * runsOf(issue, &op)
              : endless;
    });
  }
  return phases;
}

SmallVector<Operation *>
takt::moveToProcessor(Block &block, const Target &target, RunEstimate runsOf) {
  std::vector<Phase> phases = findPhases(block, target, runsOf);
  if (phases.size() > mostPhases)
    return {};
  // With some phases on the processor.
  auto cyclesWith = [&](const BitVector &moved) {
    SmallVector<StringRef> units;
    double cycles = 0;
    for (auto [index, phase] : llvm::enumerate(phases))
      moved[index] ? void(cycles += phase.cycles) : units.push_back(phase.unit);
    return cycles + loadCycles(units, isLoop(block.getParentOp()), target);
  };
  // Move one phase, or all of one unit, for as long as that gains.
  BitVector moved(phases.size());
  for (BitVector best = moved;; moved = best) {
    double least = cyclesWith(moved);
    for (auto [index, phase] : llvm::enumerate(phases))
      for (bool wholeUnit : {false, true}) {
        BitVector tried = moved;
        for (auto [other, peer] : llvm::enumerate(phases))
          if (other == index || (wholeUnit && peer.unit == phase.unit))
            tried.set(other);
        if (double cycles = cyclesWith(tried); cycles < least) {
          least = cycles;
          best = tried;
        }
      }
    if (best == moved)
      break;
  }

  SmallVector<Operation *> firsts;
  for (unsigned index : moved.set_bits()) {
    firsts.push_back(phases[index].issues.front());
    for (IssueOp issue : phases[index].issues) {
      markAsSoftware(issue);
      issue.setUnit(*target.findUnit(issue.getMeaning(), issue));
    }
  }
  return firsts;
}
