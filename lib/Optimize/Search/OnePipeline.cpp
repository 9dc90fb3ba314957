//===- OnePipeline.cpp - Searches that make a nest one pipeline -----------===//

#include "Optimize/Search/OnePipeline.h"

#include "Dependence/ConstantValues.h"
#include "Dialect/Attributes.h"
#include "Dialect/Nests.h"
#include "Optimize/Legality.h"
#include "Optimize/Loops.h"
#include "Optimize/Rewrites/Rewrites.h"
#include "Optimize/Rewrites/SmallLoops.h"

#include "mlir/Dialect/MemRef/IR/MemRef.h"
#include "mlir/IR/IRMapping.h"

using namespace mlir;
using namespace takt;

/// Unrolling whole costs area, and so must leave at most this share of the
/// cycles.
static constexpr double unrolledShare = 0.92;
/// Only an outermost loop this short is unrolled too.
static constexpr int64_t mostBlockTrips = 16;

/// No schedule of `draft` takes fewer cycles. A local array may yet be
/// partitioned, so its ports do not count.
static double leastCyclesOf(const Draft &draft, const Target &target) {
  ResourceUsage work(target, /*countsPorts=*/true);
  Sizes sizes(draft.holder());
  auto add = [&](auto &self, Block &block, double runs) -> void {
    for (Operation &op : block) {
      if (isFor(&op))
        self(self, bodyOf(&op), sizes.runsOf(&bodyOf(&op).front()));
      else if (op.getNumRegions() == 0 &&
               !(isLoadOrStore(&op) && accessedMemRef(&op).getDefiningOp()))
        work.add(&op, runs);
    }
  };
  add(add, draft.body(), 1);
  return work.bound();
}

static std::optional<PricedDraft> priceIfPromising(Draft draft, double toBeat,
                                                   SearchContext &search) {
  if (search.budget.isCancelled() ||
      leastCyclesOf(draft, search.target) > toBeat)
    return std::nullopt;
  double cycles = search.cyclesOf(draft);
  return PricedDraft{std::move(draft), cycles};
}

/// With `registers`, accumulators are first taken out of memory.
static std::optional<PricedDraft> sunkForm(Operation *loop, bool registers,
                                           double toBeat,
                                           SearchContext &search) {
  Draft draft(loop);
  if (registers && !keepInRegisters(innermostLoops(draft.holder()).front(),
                                    search.memories(), search.target))
    return std::nullopt;
  if (loopsIn(draft.body()).empty() || !sinkIntoInnerLoop(draft))
    return std::nullopt;
  search.cleanUp(draft);
  return priceIfPromising(std::move(draft), toBeat, search);
}

/// With the prologue of the innermost loop as an iteration of its own.
static std::optional<PricedDraft> joinedForm(Operation *loop, double toBeat,
                                             SearchContext &search) {
  Operation *inner = chainOf(loop).back();
  if (inner == loop || !whyNotPerfect(inner->getParentOp()))
    return std::nullopt;
  Draft draft(loop);
  if (keepInRegisters(innermostLoops(draft.holder()).front(), search.memories(),
                      search.target))
    search.cleanUp(draft);
  if (loopsIn(draft.body()).empty() || !joinPivot(draft, search.memories()))
    return std::nullopt;
  // Further out, and after the loop, there may be more.
  sinkIntoInnerLoop(draft);
  search.cleanUp(draft);
  return priceIfPromising(std::move(draft), toBeat, search);
}

/// Returns whether the chain from `loop` on has been replaced.
static bool sinkChain(Operation *loop, double toBeat, SearchContext &search,
                      Notes &notes) {
  std::optional<PricedDraft> best;
  std::string done;
  auto offer = [&](std::optional<PricedDraft> form, StringRef how) {
    if (!form || form->cycles > toBeat || (best && !isBetter(*form, *best)))
      return;
    best = std::move(form);
    done = how;
  };
  for (bool registers : {false, true})
    offer(sunkForm(loop, registers, toBeat, search),
          "moved what stands around the inner loops into their pipeline");
  offer(joinedForm(loop, toBeat, search),
        "made what stands before the inner loop its first iteration");
  if (!best)
    return false;
  PricedDraft plain = {Draft(loop), 0};
  markLoops(plain.draft.holder());
  plain.cycles = search.cyclesOf(plain.draft);
  if (best->cycles >= plain.cycles || !isBetter(*best, plain))
    return false;
  best->draft.notes.push_back(
      {loop->getLoc(), done + ": " + describeGain(plain.cycles, best->cycles)});
  best->draft.commit(notes);
  return true;
}

/// Sinks the chains in `block` where that pays, and takes at most `toBeat`.
static bool sinkChains(Block &block, double toBeat, SearchContext &search,
                       Notes &notes) {
  bool changed = false;
  for (Operation *op : llvm::to_vector(llvm::make_pointer_range(block))) {
    if (!holdsLoop(op) || search.budget.exhausted())
      continue;
    // A loop inside of a perfect one would have to drain before its next run.
    Operation *outer = op->getParentOp();
    if (isFor(op) && !chainOf(op).empty() &&
        (!isFor(outer) || whyNotPerfect(outer)) &&
        sinkChain(op, toBeat, search, notes)) {
      changed = true;
      continue;
    }
    for (Region &region : op->getRegions())
      for (Block &nested : region)
        changed |= sinkChains(nested, toBeat, search, notes);
  }
  return changed;
}

/// Lets `form` replace `best`, if sinking makes it the better one.
static bool offerSunk(Draft form, PricedDraft &best, SearchContext &search) {
  search.budget.beginSearch();
  if (!sinkChains(form.body(), nearlyEqual * best.cycles, search, form.notes))
    return false;
  markLoops(form.holder());
  double cycles = search.cyclesOf(form);
  PricedDraft sunk = {std::move(form), cycles};
  if (!isBetter(sunk, best))
    return false;
  best = std::move(sunk);
  return true;
}

static Draft copyOf(const Draft &draft) {
  Draft copy(draft.originals());
  copy.body().clear();
  auto builder = OpBuilder::atBlockEnd(&copy.body());
  IRMapping mapping;
  for (Operation &op : draft.body())
    builder.clone(op, mapping);
  copy.notes = draft.notes;
  return copy;
}

/// Very wide multiplexers lower the routed clock, even where it still meets the
/// period. So on a target that times them, such a form must save more cycles.
static double shareForMultiplexers(const Draft &draft, const Target &target) {
  constexpr double manyInputs = 32, share = 0.8;
  ResourceUsage sharers(target, /*countsPorts=*/false);
  sharers.add(draft.holder(), 1);
  return target.muxDelay && sharers.bound() > manyInputs ? share : 1;
}

/// `ops` with the small loops unrolled that lie `depth` or more loops deep.
/// Nothing unless that takes at most `toBeat`.
static std::optional<PricedDraft>
unrolledForm(ArrayRef<Operation *> ops, unsigned depth,
             const DenseSet<Value> &privateArrays, double toBeat,
             SearchContext &search) {
  Draft draft(ops);
  Operation *holder = draft.holder();
  for (Operation *loop : findSmallLoops(holder, depth))
    unrollWhole(loop, search.target);
  raiseToAffine(holder);
  composeMaps(holder);
  hoistInvariants(holder, /*onlyFree=*/true);
  bool kept =
      keepArraysInRegisters(draft, search.analyzedMemories(), privateArrays);
  replacePowersOfTwo(holder, search.target);
  hoistInvariants(holder, /*onlyFree=*/false);
  forwardIntoBranches(holder, search.memories());
  search.cleanUp(draft);
  toBeat *= shareForMultiplexers(draft, search.target);
  std::optional<PricedDraft> form =
      priceIfPromising(std::move(draft), toBeat, search);
  if (!form || form->cycles > toBeat)
    return std::nullopt;
  form->draft.notes.push_back(
      {ops.front()->getLoc(),
       std::string("unrolled small loops whole") +
           (kept ? ", and kept small arrays in registers" : "")});
  return form;
}

static bool isShort(Operation *loop) {
  std::optional<LoopRange> range = ConstantValues().rangeOf(loop);
  return range && range->count <= mostBlockTrips && unrolledSizeOf(loop);
}

/// Unrolls ever more levels of the nest, from the inside.
static bool offerUnrolled(PricedDraft &best,
                          const DenseSet<Value> &privateArrays,
                          SearchContext &search) {
  Operation *loop = best.draft.originals().front();
  double before = best.cycles, bound = unitBoundOf(loop, search.target);
  if (!holdsLoop(loop) || !search.matters(loop, before - bound))
    return false;
  SmallVector<unsigned> depths;
  SmallVector<Operation *> outer;
  if (isShort(loop))
    depths.push_back(0);
  for (unsigned depth = 0;; ++depth) {
    SmallVector<Operation *> small = findSmallLoops(loop, depth);
    if (small.empty())
      break;
    if (small != outer)
      depths.push_back(depth + 1);
    outer = std::move(small);
  }
  search.budget.beginSearch();
  for (unsigned depth : llvm::reverse(depths))
    if (double toBeat = unrolledShare * best.cycles;
        bound < toBeat && !search.budget.exhausted())
      if (std::optional<PricedDraft> form =
              unrolledForm(loop, depth, privateArrays, toBeat, search))
        best = std::move(*form);
  if (best.cycles == before)
    return false;
  Notes &notes = best.draft.notes;
  notes.back().text += ": " + describeGain(before, best.cycles);
  if (any_of(innermostLoops(best.draft.holder()), findBarrier))
    return true;
  size_t known = notes.size();
  refineLoops(best.draft.body(), search, notes);
  if (notes.size() > known) {
    markLoops(best.draft.holder());
    best.cycles = search.cyclesOf(best.draft);
  }
  offerSunk(copyOf(best.draft), best, search);
  return true;
}

bool takt::makeOnePipeline(PricedDraft &best,
                           const DenseSet<Value> &privateArrays,
                           SearchContext &search) {
  Operation *loop = best.draft.originals().front();
  bool changed = false;
  bool isRewritten = countOperations(best.draft.holder()) !=
                     countOperations(loop) + 2; // The holder and its yield.
  if (best.cycles >
      nearlyEqual * unitBoundOf(loopsIn(best.draft.body()), search.target))
    changed = offerSunk(copyOf(best.draft), best, search);
  // The written order may need no buffer.
  if (isRewritten)
    changed |= offerSunk(Draft(loop), best, search);
  return offerUnrolled(best, privateArrays, search) || changed;
}

void takt::makeOneBlock(Block &body, SearchContext &search, Notes &notes) {
  auto isSetUp = [](Operation *op) {
    return classify(op) == OpKind::Free && op->getNumOperands() == 0;
  };
  SmallVector<Operation *> ops, loops = loopsIn(body);
  for (Operation &op : body.without_terminator())
    if (!isSetUp(&op) && !isa<memref::DeallocOp>(op))
      ops.push_back(&op);
  if (loops.size() < 2 || !all_of(loops, isShort) || isConstrained(body) ||
      any_of(ops, findBarrier) ||
      !all_of(loops,
              [small = findSmallLoops(body.getParentOp(), 0)](Operation *loop) {
                return is_contained(small, loop);
              }) ||
      !search.budget.beginNest())
    return;
  // A draft copies neighbours.
  for (Operation &op : llvm::make_early_inc_range(llvm::make_range(
           ops.front()->getIterator(), ops.back()->getIterator())))
    if (isSetUp(&op))
      op.moveBefore(ops.front());
    else if (isa<memref::DeallocOp>(op))
      op.moveBefore(body.getTerminator());

  DenseSet<Value> privateArrays = arraysPrivateTo(ops);
  auto cyclesOfNests = [&](bool optimized) {
    Draft nests(ops);
    if (optimized)
      optimizeNests(nests.body(), search, nests.notes);
    markLoops(nests.holder());
    return search.cyclesOf(nests);
  };
  std::optional<PricedDraft> block = unrolledForm(
      ops, 0, privateArrays, unrolledShare * cyclesOfNests(false), search);
  if (!block)
    return;
  double before = cyclesOfNests(true);
  Guard guard(block->draft);
  if (block->cycles > unrolledShare * before || !guard.excludeWrapping() ||
      !guard.isEmpty())
    return;
  block->draft.notes.back().text += ": " + describeGain(before, block->cycles);
  block->draft.commit(notes);
}
