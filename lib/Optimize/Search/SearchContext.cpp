//===- SearchContext.cpp - What the searches of a function share ----------===//

#include "Optimize/Search/SearchContext.h"

#include "Dialect/Attributes.h"
#include "Dialect/Nests.h"
#include "Optimize/Loops.h"
#include "Optimize/Rewrites/LoadCosts.h"
#include "Optimize/Rewrites/Rewrites.h"
#include "Target/Arrays.h"

#include <map>

using namespace mlir;
using namespace takt;

void ResourceUsage::add(Operation *root, double runs) {
  root->walk([&](Operation *op) {
    Timing timing = target.timingOf(op);
    double cycles = runs * double(timing.duration);
    if (isLoad(op) || isStore(op)) {
      Value memref = accessedMemRef(op);
      if (std::optional<int64_t> ports =
              countsPorts ? portsInAll(memref, target) : std::nullopt)
        busy[timing.part.empty() ? memref.getAsOpaquePointer()
                                 : timing.part.data()] +=
            cycles / double(*ports);
    } else if (!timing.part.empty()) {
      // The units of a region take turns.
      if (std::optional<int64_t> count = target.countOf(timing.part))
        busy[timing.inRegion ? static_cast<const void *>(this)
                             : timing.part.data()] +=
            cycles / double(timing.inRegion ? target.numRegions() : *count);
    }
  });
}

double takt::unitBoundOf(ArrayRef<Operation *> roots, const Target &target) {
  ResourceUsage work(target, /*countsPorts=*/false);
  for (Operation *root : roots) {
    Sizes sizes(root);
    for (Operation *loop : innermostLoops(root))
      work.add(loop, sizes.runsOf(&bodyOf(loop).front()));
  }
  return work.bound();
}

double ResourceUsage::bound() const {
  double most = 0;
  for (double cycles : make_second_range(busy))
    most = std::max(most, cycles);
  return most;
}

SearchContext::SearchContext(func::FuncOp function, ModuleContext &trials,
                             const SolveOptions &limits)
    : target(trials.target), function(function), context(trials),
      secondsPerNest(limits.timeLimit), cancelled(limits.cancelled) {
  // A trial takes about 10 ms, so this many take the effort.
  constexpr int64_t effortPerTrial = 10, trialsIfTimed = 1000;
  trialsPerSearch =
      limits.effort ? *limits.effort / effortPerTrial : trialsIfTimed;
  // The loops share one allowance, so that the result stays compact.
  constexpr int64_t allowance = 600, least = 40, most = 160;
  int64_t loops = std::max<int64_t>(1, std::ssize(innermostLoops(function)));
  largestBody = std::clamp(allowance / loops, least, most);
  functionBound = unitBoundOf(function.getOperation(), target);
}

bool SearchContext::matters(Operation *op, double cycles) const {
  constexpr double leastShare = 0.02;
  return cycles * Sizes(function).runsOf(op) > leastShare * functionBound;
}

void SearchContext::beginNest() {
  // Any longer would overflow the clock.
  constexpr double mostSeconds = 1e9;
  if (secondsPerNest)
    deadline = Budget::Clock::now() +
               std::chrono::duration_cast<Budget::Clock::duration>(
                   std::chrono::duration<double>(
                       std::min(*secondsPerNest, mostSeconds)));
  beginSearch();
}

bool SearchContext::exhausted() const {
  return trialsLeft <= 0 || isCancelled() ||
         (secondsPerNest && Budget::Clock::now() > deadline);
}

bool takt::isProved(const FunctionOutcome &outcome) {
  return llvm::all_of(outcome.blocks, [](const SolvedBlock &block) {
    return block.result.status == Status::Optimal;
  });
}

std::vector<double> SearchContext::cyclesOf(const Draft &draft,
                                            ArrayRef<Sizes> sizes) {
  // What is not proved at once costs the real run its whole effort.
  constexpr double unprovedPenalty = 1.1;
  --trialsLeft;
  std::vector<double> cycles(sizes.size(), endless);
  FunctionOutcome outcome;
  if (succeeded(
          scheduleOperation(draft.holder(), memories(), context, outcome)))
    for (auto [size, found] : llvm::zip_equal(sizes, cycles))
      found = CycleCounter(target, context.calls)
                  .estimate(draft.holder(),
                            [&](Value value) { return size.assume(value); })
                  .value_or(endless) *
              (isProved(outcome) ? 1 : unprovedPenalty);
  eraseSchedule(draft.holder());
  return cycles;
}

double SearchContext::cyclesOf(const Draft &draft) {
  SmallVector<Sizes, 3> sizes = {Sizes(draft.holder())};
  if (sizes.front().needsCounter)
    for (double progress : {1.0 / 6, 5.0 / 6}) {
      sizes.push_back(Sizes(sizes.front()));
      sizes.back().progress = progress;
    }
  return llvm::sum_of(cyclesOf(draft, sizes)) / double(sizes.size());
}

void SearchContext::noteAllocations() { usersArrays = allocationsIn(function); }

void SearchContext::saveLoads(Operation *root, Notes &notes) const {
  if (!target.hasRegion())
    return;
  root->walk([&](Block *block) {
    Operation *holder = block->getParentOp();
    if (groupByUnit(*block, target, analyzedMemories(), usersArrays))
      notes.push_back({holder->getLoc(),
                       "reordered this block, so that neighbours share a "
                       "load of the region"});
    // The outermost loops of a draft may yet share loads with their neighbours.
    if (holder != function && !isLoop(holder))
      return;
    std::map<Operation *, Sizes> sizes;
    auto runsOf = [&](Operation *op, Operation *around) {
      return sizes.try_emplace(around, around).first->second.runsOf(op);
    };
    for (Operation *op : moveToProcessor(*block, target, runsOf))
      notes.push_back({op->getLoc(), "moved '" + displayName(op).str() +
                                         "' to the processor, which takes "
                                         "less time than loading its unit"});
  });
}

void SearchContext::cleanUp(Draft &draft, bool isPartOfNest) const {
  Operation *holder = draft.holder();
  promoteCells(holder, /*evenIfUnset=*/isPartOfNest);
  composeMaps(holder);
  hoistInvariants(holder, /*onlyFree=*/true);
  simplify(holder, memories(), /*keepsLoops=*/isPartOfNest);
  saveLoads(holder, draft.notes);
  markLoops(holder);
}
