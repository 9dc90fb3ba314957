//===- NestOptimizer.cpp - Takes the nests of a function one by one -------===//

#include "Dialect/Attributes.h"
#include "Optimize/Legality.h"
#include "Optimize/Loops.h"
#include "Optimize/Rewrites/Rewrites.h"
#include "Optimize/Rewrites/SmallLoops.h"
#include "Optimize/Search/OnePipeline.h"
#include "Optimize/Search/Strategies.h"
#include "Optimize/Wide/Partitions.h"

using namespace mlir;
using namespace takt;

namespace {
class NestOptimizer {
public:
  NestOptimizer(SearchContext &search, Notes &notes)
      : search(search), notes(notes) {}

  void visit(Block &block);

private:
  void visitInside(Operation *holder);
  void optimizeNest(Operation *loop);
  SmallVector<Operation *> widenBusiest(Block &block);
  bool adopt(PricedDraft best, double written, bool takesInnerNests);
  PricedDraft keepOrder(Operation *loop, double written);
  std::optional<PricedDraft> reorder(Operation *loop, double written,
                                     double toBeat);
  PricedDraft refine(PricedDraft form);
  bool isNearBound(const PricedDraft &form) const;
  void hoistInside(Draft &draft, Operation *loop);
  void fuseNeighbors(Block &block);
  Operation *fuse(Operation *first, Operation *second);

  SearchContext &search;
  Notes &notes;
};
} // namespace

/// A form within this factor of what the units allow ends the search.
static constexpr double nearBound = 1.15;
/// Nor is one within this factor worth widening.
static constexpr double atBound = 1.02;

/// Each distinct quotient is a variable in isl's sets, and with many of them
/// every trial takes as long as a whole search should.
static bool hasManyQuotients(Operation *loop) {
  constexpr size_t mostQuotients = 4;
  DenseSet<AffineExpr> quotients;
  loop->walk([&](Operation *op) {
    for (auto [map, operands] : mapsOf(op))
      map.walkExprs([&](AffineExpr part) {
        if (llvm::is_contained({AffineExprKind::Mod, AffineExprKind::FloorDiv,
                                AffineExprKind::CeilDiv},
                               part.getKind()))
          quotients.insert(part);
      });
  });
  return quotients.size() > mostQuotients;
}

/// What a whole nest writes may stay unchanged during one of its parts, which
/// can then compute or load it ahead.
void NestOptimizer::hoistInside(Draft &draft, Operation *loop) {
  size_t depth = chainOf(loop).size();
  if (depth == 0 || loop->getBlock() == &draft.body()) {
    for (Operation *inner : loopsIn(bodyOf(loop)))
      hoistInside(draft, inner);
    return;
  }
  if (depth == 1)
    return;
  double before = search.cyclesOf(Draft(loop));
  std::optional<PricedDraft> hoisted =
      rearrange(loop, before, before, Goal::Hoist,
                search.spareAt(draft.holder()) - bytesOf(draft), search);
  if (!hoisted)
    return;
  hoistBuffers(draft, hoisted->draft.commit(draft.notes));
}

bool NestOptimizer::isNearBound(const PricedDraft &form) const {
  return form.cycles <=
         nearBound * unitBoundOf(loopsIn(form.draft.body()), search.target);
}

PricedDraft NestOptimizer::refine(PricedDraft form) {
  size_t known = form.draft.notes.size();
  if (!isNearBound(form))
    for (Operation *loop : loopsIn(form.draft.body()))
      hoistInside(form.draft, loop);
  refineLoops(form.draft.body(), search, form.draft.notes);
  if (form.draft.notes.size() > known) {
    markLoops(form.draft.holder());
    form.cycles = search.cyclesOf(form.draft);
  }
  return form;
}

/// The nest as it is, with the scheduler free to flatten and to overlap.
PricedDraft NestOptimizer::keepOrder(Operation *loop, double written) {
  Draft draft(loop);
  search.saveLoads(draft.holder(), draft.notes);
  markLoops(draft.holder());
  double cycles = holdsLoop(loop) || !draft.notes.empty()
                      ? search.cyclesOf(draft)
                      : written;
  if (cycles >= written)
    return {Draft(loop), written};
  if (draft.notes.empty())
    draft.notes.push_back({loop->getLoc(), "ran loops into each other, without "
                                           "draining the pipeline: " +
                                               describeGain(written, cycles)});
  return {std::move(draft), cycles};
}

/// The best other order of the nest, refined.
std::optional<PricedDraft>
NestOptimizer::reorder(Operation *loop, double written, double toBeat) {
  std::optional<PricedDraft> runnerUp;
  std::optional<PricedDraft> first =
      rearrange(loop, written, toBeat, Goal::Any, search.spareAt(loop), search,
                &runnerUp);
  if (!first)
    return std::nullopt;
  PricedDraft best = refine(std::move(*first));
  if (runnerUp && !isNearBound(best))
    if (PricedDraft other = refine(std::move(*runnerUp)); isBetter(other, best))
      return other;
  return best;
}

void NestOptimizer::optimizeNest(Operation *loop) {
  if (!search.budget.beginNest())
    return notes.push_back({loop->getLoc(),
                            "this loop is not rearranged, because its function "
                            "has too many loops for its size",
                            Note::Obstacle});
  DenseSet<Value> privateArrays = arraysPrivateTo(loop);
  double written = search.cyclesOf(Draft(loop));
  PricedDraft best = keepOrder(loop, written);
  std::optional<PricedDraft> rearranged = reorder(loop, written, best.cycles);
  // What no arrangement of the whole can describe may hold nests that can be.
  bool takesInnerNests = !rearranged && chainOf(loop).empty();
  if (!rearranged || rearranged->cycles >= best.cycles ||
      !isNearBound(*rearranged)) {
    if (takesInnerNests) {
      NestOptimizer(search, best.draft.notes)
          .visitInside(loopsIn(best.draft.body()).front());
      markLoops(best.draft.holder());
      best.cycles = search.cyclesOf(best.draft);
    } else {
      best = refine(std::move(best));
    }
  }
  if (rearranged && isBetter(*rearranged, best))
    best = std::move(*rearranged);
  if (makeOnePipeline(best, privateArrays, search))
    takesInnerNests = false;
  // Its sums need no loops to clear and to copy a buffer.
  if (best.cycles > atBound * unitBoundOf(best.draft.holder(), search.target))
    if (std::optional<PricedDraft> wide =
            widen(loop, written, best.cycles / atBound, search)) {
      best = std::move(*wide);
      takesInnerNests = false;
    }
  adopt(std::move(best), written, takesInnerNests);
}

/// Puts `best` in the place of its loop, for the sizes at which it is safe and
/// faster.
bool NestOptimizer::adopt(PricedDraft best, double written,
                          bool takesInnerNests) {
  Operation *loop = best.draft.originals().front();
  Guard guard(best.draft);
  if (best.cycles >= written || !excludeSmallSizes(best.draft, guard, search))
    return false;
  // Inner nests have guards of their own.
  if (!(takesInnerNests && guard.isEmpty()) && !guard.excludeWrapping()) {
    notes.push_back({loop->getLoc(),
                     "this loop is not rearranged, because a bound might "
                     "not fit into 64 bits",
                     Note::Obstacle});
    return false;
  }
  guard.apply();
  best.draft.commit(notes);
  return true;
}

/// Returns the one loop that the two have become, or else `second`.
Operation *NestOptimizer::fuse(Operation *first, Operation *second) {
  // Fusing loops of one unit only saves a drain, which overlap does as well.
  constexpr double leastGain = 0.1;
  if (isWidened(first) || isWidened(second) || hasManyQuotients(first) ||
      hasManyQuotients(second) || findBarrier(first) || findBarrier(second) ||
      !Sizes(first).unknowns.empty() || !Sizes(second).unknowns.empty() ||
      !search.budget.beginNest())
    return second;
  Draft apart(SmallVector<Operation *>{first, second});
  markLoops(apart.holder());
  double before = search.cyclesOf(apart);
  if (unitBoundOf({first, second}, search.target) >
      (1 - 2 * leastGain) * before)
    return second;
  std::optional<PricedDraft> fused =
      rearrange({first, second}, before, before, Goal::Fuse,
                search.spareAt(first), search);
  if (!fused || fused->cycles > (1 - leastGain) * before)
    return second;
  if (Guard guard(fused->draft); !guard.excludeWrapping() || !guard.isEmpty())
    return second;
  SmallVector<Operation *> ops = fused->draft.commit(notes);
  return !ops.empty() && isFor(ops.back()) ? ops.back() : nullptr;
}

void NestOptimizer::fuseNeighbors(Block &block) {
  Operation *previous = nullptr;
  for (Operation *loop : loopsIn(block)) {
    // Constants may lie between the two.
    for (Operation *op = loop->getPrevNode();
         previous && op != previous && isHarmless(op) &&
         op->getNumOperands() == 0;
         op = loop->getPrevNode())
      op->moveBefore(previous);
    previous = previous && previous->getNextNode() == loop
                   ? fuse(previous, loop)
                   : loop;
  }
}

void NestOptimizer::visitInside(Operation *holder) {
  for (Region &region : holder->getRegions())
    for (Block &block : region)
      visit(block);
}

/// Takes the nests that have work for many units first, and the busiest of them
/// first, so that it has the first say on partitions. Where that fills the
/// units, the other searches have nothing to add. Returns the rest of `block`.
SmallVector<Operation *> NestOptimizer::widenBusiest(Block &block) {
  constexpr double manyLanes = 8, beyondOthers = 32, nearlyFull = 1.3;
  auto rest = llvm::to_vector(llvm::make_pointer_range(block));
  SmallVector<Operation *> loops = loopsIn(block);
  erase_if(loops, [](Operation *loop) {
    return findBarrier(loop) || hasManyQuotients(loop);
  });
  SmallVector<std::pair<double, Operation *>> busiest;
  for (Operation *loop : loops)
    busiest.emplace_back(workOf(loop, search.target), loop);
  std::ranges::stable_sort(busiest, std::greater(),
                           &std::pair<double, Operation *>::first);
  for (Operation *loop : make_second_range(busiest)) {
    double iterations = iterationsIn(loop),
           bound = unitBoundOf(loop, search.target);
    if (manyLanes * bound > iterations || !search.budget.beginNest())
      continue;
    double written = search.cyclesOf(Draft(loop));
    if (std::optional<PricedDraft> wide = widen(
            loop, written,
            std::max(iterations / beyondOthers, nearlyFull * bound), search);
        wide && adopt(std::move(*wide), written, /*takesInnerNests=*/false))
      llvm::erase(rest, loop);
  }
  return rest;
}

void NestOptimizer::visit(Block &block) {
  for (Operation *op : widenBusiest(block)) {
    if (search.budget.isCancelled())
      return;
    Operation *barrier = isFor(op) ? findBarrier(op) : op;
    if (!barrier) {
      if (hasManyQuotients(op))
        notes.push_back({op->getLoc(),
                         "this loop is not rearranged, because its bounds and "
                         "subscripts have too many quotients and remainders",
                         Note::Obstacle});
      else
        optimizeNest(op);
      continue;
    }
    bool isUsers = isConstraint(barrier) || isFor(barrier);
    if (isFor(op))
      notes.push_back({op->getLoc(),
                       "this loop is not rearranged, because of " +
                           (isUsers ? "the constraint"
                                    : "'" + displayName(barrier).str() + "'") +
                           " at " + nameLine(barrier->getLoc()),
                       isUsers ? Note::Constraint : Note::Obstacle});
    visitInside(op);
  }
  fuseNeighbors(block);
  search.clearGaps(block);
}

void takt::optimizeNests(Block &block, SearchContext &search, Notes &notes) {
  NestOptimizer(search, notes).visit(block);
}

void takt::optimizeFunction(func::FuncOp function, SearchContext &search,
                            Notes &notes) {
  if (promoteCells(function))
    notes.push_back({function.getLoc(), "kept scalar memrefs in registers"});
  foldViews(function);
  hoistInvariants(function, /*onlyFree=*/true);
  recoverLoops(function, search, notes);
  hoistSmallArrays(function);
  hoistInvariants(function, /*onlyFree=*/true);
  raiseToAffine(function);
  simplify(function, search.memories());
  if (replacePowersOfTwo(function, search.target))
    notes.push_back(
        {function.getLoc(), "used shifts and masks for powers of two"});
  simplifyIntegers(function, search, notes);
  fuseProducers(function, search, notes);
  search.measureFunction();
  search.noteAllocations();
  bufferWindows(function, search, notes);
  makeOneBlock(function.front(), search, notes);
  optimizeNests(function.front(), search, notes);
  coalesceLoops(function, search, notes);
  shortenRecurrences(function, search, notes);
  if (promoteArrays(function, search.target))
    notes.push_back(
        {function.getLoc(), "kept small local arrays in registers"});
  bypassMemories(function, search, notes);
  eraseDeadCode(function);
  settlePartitions(function, search.target);
  nameSubscripts(function);
  search.saveLoads(function, notes);
  markLoops(function);
}
