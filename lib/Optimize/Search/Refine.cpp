//===- Refine.cpp - Searches among registers, sums and unrolling ----------===//

#include "Dialect/Attributes.h"
#include "Model/Arithmetic.h"
#include "Optimize/Loops.h"
#include "Optimize/Rewrites/Rewrites.h"
#include "Optimize/Rewrites/SmallLoops.h"
#include "Optimize/Search/FuseCopies.h"
#include "Optimize/Search/Strategies.h"
#include "Optimize/Wide/Partitions.h"

#include "llvm/ADT/MapVector.h"
#include "llvm/ADT/StringExtras.h"

using namespace mlir;
using namespace takt;

/// Unrolling costs area, and so must save this share of the cycles.
static constexpr double leastGain = 0.05;
/// Enough copies to hide the latency of one float adder.
static constexpr int64_t copiesPerUnit = 16;
/// A window of three by three, and then its neighbours.
static constexpr unsigned mostRounds = 3;

/// How many the target has of the unit that `loop` keeps busiest.
static int64_t busiestUnitCount(Operation *loop, const Target &target) {
  llvm::MapVector<StringRef, double> busy;
  loop->walk([&](IssueOp op) {
    Timing timing = target.timingOf(op);
    if (std::optional<int64_t> count = target.countOf(timing.part))
      busy[timing.part] += double(timing.duration) / double(*count);
  });
  auto *busiest = llvm::max_element(busy, llvm::less_second());
  return busiest == busy.end()
             ? 1
             : std::min(*target.countOf(busiest->first), largestUnrolled);
}

namespace {
/// An unrolling, and the rewrites that follow it.
struct LoopTransform {
  /// The loop to unroll, counted from the outermost of the chain.
  unsigned level = 0;
  int64_t factor = 1;
  bool registers = false;
  bool sums = false;
  /// Whether the last iterations get conditions, and not a loop of their own.
  bool masks = false;
};

/// Looks for the best single transform for a chain of loops.
class Refiner {
public:
  Refiner(Operation *loop, SearchContext &search)
      : units(busiestUnitCount(loop, search.target)), chain(chainOf(loop)),
        search(search) {}

  void run();

  /// The limits on factors and bodies are for one unit, and grow with these.
  const int64_t units;
  std::optional<PricedDraft> best;
  LoopTransform chosen;

private:
  bool apply(const LoopTransform &transform, Draft &draft,
             SmallVectorImpl<std::string> &steps);
  double attempt(const LoopTransform &transform);
  double attemptFollowUps(unsigned level, int64_t factor, bool masks = false);
  void attemptFactors(unsigned level);
  bool mayUnroll(unsigned level, int64_t factor) const;
  bool isDone() const;

  SmallVector<Operation *> chain;
  SearchContext &search;
  double before = 0;
  double bound = 0;
  /// What is worth trying after unrolling.
  SmallVector<LoopTransform> followUps;
};
} // namespace

/// Asks for partitions that give each copy of an access in `loop` a part of its
/// own. An earlier request stays.
static void askForParts(Operation *loop, int64_t factor,
                        SearchContext &search) {
  int64_t step = constantStepOf(loop).value_or(1);
  if (search.target.hasRegion() || step > mostParts(search.target) / factor)
    return;
  for (Operation *access : accessesIn(loop)) {
    AffineMap map = accessMap(access);
    ValueRange indices = accessIndices(access);
    unsigned counter = llvm::find(indices, counterOf(loop)) - indices.begin();
    if (!map || counter >= map.getNumDims() || isWidened(access) ||
        !mayPartition(accessedMemRef(access), search.target,
                      search.partitionsArguments))
      continue;
    ArrayRef<AffineExpr> subscripts = map.getResults();
    const auto *moving = find_if(subscripts, [&](AffineExpr one) {
      return one.isFunctionOfDim(counter);
    });
    if (moving == subscripts.end())
      continue;
    SmallVector<int64_t> slices(subscripts.size(), 1);
    slices[moving - subscripts.begin()] = factor * step;
    askForSlices(access, slices);
    search.hasRequests = true;
  }
}

bool Refiner::apply(const LoopTransform &transform, Draft &draft,
                    SmallVectorImpl<std::string> &steps) {
  Operation *holder = draft.holder();
  if (transform.factor > 1) {
    Operation *loop = chainOf(loopsIn(draft.body()).front())[transform.level];
    steps.push_back((holdsLoop(loop) ? "unrolled and jammed " : "unrolled ") +
                    nameLoop(loop->getLoc()) + " by " +
                    std::to_string(transform.factor));
    // A few units are content with the partitions that the last search tries.
    if (constexpr int64_t manyUnits = 4; units >= manyUnits)
      askForParts(loop, transform.factor, search);
    if (!(transform.masks
              ? unrollMasked(loop, transform.factor)
              : unrollAndJam(loop, transform.factor, search.memories())))
      return false;
    search.cleanUp(draft);
  }
  if (transform.registers) {
    bool hoisted = hoistInvariants(holder, /*onlyFree=*/false), kept = false;
    for (Operation *loop : innermostLoops(holder))
      kept |= keepInRegisters(loop, search.memories(), search.target);
    if (kept)
      steps.push_back("kept accumulators or reused elements in registers");
    if (hoistInvariants(holder, /*onlyFree=*/false) || hoisted)
      steps.push_back("hoisted invariant operations");
    else if (!kept)
      return false;
  }
  if (transform.sums) {
    bool split = false;
    for (Operation *loop : innermostLoops(holder))
      split |= splitSums(loop, search.target);
    if (!split)
      return false;
    steps.push_back("split a reduction into partial sums");
  }
  search.cleanUp(draft);
  return true;
}

double Refiner::attempt(const LoopTransform &transform) {
  Draft draft(chain.front());
  SmallVector<std::string> steps;
  if (!apply(transform, draft, steps))
    return endless;
  double cycles = search.cyclesOf(draft);
  double toBeat = best ? best->cycles : before;
  // A loop that is unrolled anyway takes a larger factor unless the two are
  // about as fast.
  if (transform.factor > chosen.factor)
    toBeat *= chosen.factor > 1 && chosen.level == transform.level
                  ? 1 / nearlyEqual
                  : 1 - leastGain;
  if (cycles < toBeat) {
    draft.notes.push_back(
        {chain.back()->getLoc(),
         llvm::join(steps, ", ") + ": " + describeGain(before, cycles)});
    best = {std::move(draft), cycles};
    chosen = transform;
  }
  return cycles;
}

bool Refiner::isDone() const {
  return (best ? best->cycles : before) * (1 - 2 * leastGain) <= bound ||
         search.budget.exhausted();
}

/// Whether the user has said how much work an iteration does, or how often.
static bool fixesIterations(Operation *loop) {
  return loop->hasAttr(attr::unroll) || loop->hasAttr(attr::minII);
}

bool Refiner::mayUnroll(unsigned level, int64_t factor) const {
  Operation *loop = chain[level];
  std::optional<LoopRange> range = ConstantValues().rangeOf(loop);
  // Some loop must remain, and so must one that the user has put a limit on.
  bool vanishes = range && range->count < 2 * factor;
  // Jamming asks isl about pairs of accesses, for each factor anew.
  constexpr size_t mostJammedAccesses = 160;
  if (holdsLoop(loop) && accessesIn(loop).size() > mostJammedAccesses)
    return false;
  return factor <= copiesPerUnit * units && none_of(chain, fixesIterations) &&
         !loop->hasAttr(attr::maxII) &&
         factor * countOperations(loop) <=
             std::min(search.largestBody * units, largestUnrolled) &&
         !(vanishes && chain.size() == 1);
}

double Refiner::attemptFollowUps(unsigned level, int64_t factor, bool masks) {
  double least = endless;
  if (mayUnroll(level, factor))
    for (LoopTransform transform : followUps)
      if (!isDone())
        least = std::min(least, attempt({level, factor, transform.registers,
                                         transform.sums, masks}));
  return least;
}

/// Doubles the factor for as long as that pays.
void Refiner::attemptFactors(unsigned level) {
  std::optional<LoopRange> range = ConstantValues().rangeOf(chain[level]);
  int64_t trips = range ? range->count : 0;
  double last = best && chosen.factor == 1 ? best->cycles : before;
  for (int64_t least = 2; least <= copiesPerUnit * units; least *= 2) {
    // A divisor of the trip count leaves no remainder.
    int64_t factor = least;
    while (factor < 2 * least && trips % factor != 0)
      ++factor;
    if (factor == 2 * least || !mayUnroll(level, factor))
      factor = least;
    double cycles = attemptFollowUps(level, factor);
    // With many units, a loop for the rest could take longer than the groups.
    if (units > 1 && level + 1 == chain.size() &&
        (!range || trips % factor != 0)) {
      // The least factor with as few groups.
      if (trips > 0)
        factor = ceilDiv(trips, ceilDiv(trips, least));
      cycles =
          std::min(cycles, attemptFollowUps(level, factor,
                                            !range || trips % factor != 0));
    }
    if (cycles >= last * (1 - leastGain))
      break;
    last = cycles;
  }
}

void Refiner::run() {
  Draft plain(chain.front());
  markLoops(plain.holder());
  before = search.cyclesOf(plain);
  bound = unitBoundOf(chain.front(), search.target);
  if (isDone())
    return;

  followUps = {LoopTransform()};
  if (attempt({.sums = true}) < endless)
    followUps = {{.sums = true}};
  if (attempt({.registers = true, .sums = true}) < endless)
    followUps.push_back({.registers = true, .sums = true});
  else
    followUps.push_back({.registers = true});
  attempt({.registers = true});

  // At best, unrolling saves most of what is left.
  if (!search.matters(chain.front(), (best ? best->cycles : before) / 2))
    return;
  unsigned innermost = chain.size() - 1;
  if (std::optional<LoopRange> range = ConstantValues().rangeOf(chain.back());
      range && range->count > 1)
    attemptFollowUps(innermost, range->count);
  // Loops further out than this repeat too much for what they gain.
  constexpr unsigned mostLevels = 3;
  for (unsigned up = 0; up < mostLevels && up <= innermost; ++up) {
    if (units > 1)
      search.budget.beginSearch();
    attemptFactors(innermost - up);
  }
}

/// Returns what has become of `loop`, or null if that is no chain any more.
static Operation *shareUnits(Operation *loop, SearchContext &search,
                             Notes &notes) {
  Draft shared(loop);
  if (!shareBranches(shared.holder(), search.target))
    return loop;
  search.cleanUp(shared);
  Draft plain(loop);
  markLoops(plain.holder());
  double before = search.cyclesOf(plain), after = search.cyclesOf(shared);
  if (after >= before)
    return loop;
  shared.notes.push_back(
      {loop->getLoc(), "let the sides of a branch share a unit or a port: " +
                           describeGain(before, after)});
  auto loops = llvm::filter_to_vector(shared.commit(notes), isFor);
  return loops.size() == 1 ? loops.front() : nullptr;
}

static void refineIn(Operation *op, unsigned round, SearchContext &search,
                     Notes &notes);

static void refineChain(Operation *loop, unsigned round, SearchContext &search,
                        Notes &notes) {
  size_t depth = chainOf(loop).size();
  Refiner refiner(loop, search);
  refiner.run();
  if (!refiner.best)
    return;
  auto loops = llvm::filter_to_vector(refiner.best->draft.commit(notes), isFor);
  if (++round == mostRounds)
    return;
  // Many units may take a second level, and the loop for the rest needs them
  // too. Otherwise, only a new innermost loop has anything new to offer.
  if (refiner.units > 1 && refiner.chosen.factor > 1)
    for (Operation *part : loops)
      refineIn(part, round, search, notes);
  else if (loops.size() == 1 && depth > 1 &&
           chainOf(loops.front()).size() + 1 == depth)
    refineChain(loops.front(), round, search, notes);
}

static void refineIn(Operation *op, unsigned round, SearchContext &search,
                     Notes &notes) {
  if (!isFor(op) || chainOf(op).empty()) {
    for (Region &region : op->getRegions())
      for (Block &block : region) {
        if (round == 0)
          fuseCopies(block, search, notes);
        for (Operation *nested :
             llvm::to_vector(llvm::make_pointer_range(block)))
          refineIn(nested, round, search, notes);
      }
    return;
  }
  search.budget.beginSearch();
  if (round == 0)
    op = shareUnits(op, search, notes);
  if (op && !chainOf(op).empty())
    refineChain(op, round, search, notes);
}

void takt::refineLoops(Block &block, SearchContext &search, Notes &notes) {
  for (Operation *op : llvm::to_vector(llvm::make_pointer_range(block)))
    refineIn(op, 0, search, notes);
}
