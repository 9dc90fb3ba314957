//===- Rearrange.cpp - Tries the ways to cut a nest into statements -------===//

#include "Optimize/Loops.h"
#include "Optimize/Polyhedral/Arrangement.h"
#include "Optimize/Rewrites/Rewrites.h"
#include "Optimize/Search/ArrangementSearch.h"
#include "Optimize/Search/Strategies.h"

#include "mlir/Dialect/MemRef/IR/MemRef.h"

using namespace mlir;
using namespace takt;

/// A search is worth its time if its bound is this far below the best so far.
static constexpr double roomToGain = 1.1;

namespace {
struct Variant {
  Granularity granularity;
  bool hoists;
};

class Rearranger {
public:
  Rearranger(ArrayRef<Operation *> loops, double written, double toBeat,
             Goal goal, int64_t spareBytes, SearchContext &search)
      : loops(loops), written(written), goal(goal), spareBytes(spareBytes),
        search(search), bestScore(toBeat + laterBound(loops)) {}

  void attempt(Variant variant);
  std::optional<PricedDraft> writeRunnerUp();

  std::optional<PricedDraft> best;

private:
  std::unique_ptr<Nest> buildNest(Draft &draft, Variant variant) const;
  std::optional<PricedDraft> write(Nest &nest, const Arrangement &arrangement,
                                   Draft &draft);
  double laterBound(ArrayRef<Operation *> roots) const;

  ArrayRef<Operation *> loops;
  double written;
  Goal goal;
  int64_t spareBytes;
  SearchContext &search;
  /// Cycles, plus `laterBound`.
  double bestScore;
  /// How many statements the nest had when it was cut by runs.
  size_t runs = 0;
  /// Of the search that has found `best`.
  Variant bestVariant = {};
  std::optional<Arrangement> runnerUp;
};
} // namespace

int64_t takt::bytesOf(const Draft &draft) {
  int64_t bytes = 0;
  draft.holder()->walk(
      [&](memref::AllocOp buffer) { bytes += bytesOf(buffer.getType()); });
  return bytes;
}

/// A whole nest is unrolled afterwards, until its units are full. So a form
/// with less work for them is worth having even if ports still hold it back.
double Rearranger::laterBound(ArrayRef<Operation *> roots) const {
  return goal == Goal::Any && !search.target.hasRegion()
             ? unitBoundOf(roots, search.target)
             : 0;
}

std::unique_ptr<Nest> Rearranger::buildNest(Draft &draft,
                                            Variant variant) const {
  std::unique_ptr<Nest> nest =
      Nest::build(draft.body(), variant.granularity, variant.hoists,
                  search.target, search.analyzedMemories());
  if (nest) {
    Sizes sizes(draft.holder());
    nest->weigh([&](Operation *op) { return sizes.runsOf(op); });
  }
  return nest;
}

/// Takes `draft`, which `nest` describes, unless the loops cannot be written.
std::optional<PricedDraft>
Rearranger::write(Nest &nest, const Arrangement &arrangement, Draft &draft) {
  std::string done = describe(nest, arrangement);
  if (!replaceLoops(nest, arrangement, draft))
    return std::nullopt;
  search.cleanUp(draft);
  double cycles =
      bytesOf(draft) <= spareBytes ? search.cyclesOf(draft) : endless;
  draft.notes.insert(
      draft.notes.begin(),
      {loops.front()->getLoc(), done + ": " + describeGain(written, cycles)});
  return PricedDraft{std::move(draft), cycles};
}

/// Writing the best has used up its nest, so the same one is built again.
std::optional<PricedDraft> Rearranger::writeRunnerUp() {
  constexpr double farFromBound = 1.5;
  if (!runnerUp ||
      best->cycles < farFromBound * unitBoundOf(loops, search.target))
    return std::nullopt;
  Draft draft(loops);
  std::unique_ptr<Nest> nest = buildNest(draft, bestVariant);
  if (!nest || !keepsDependences(*nest, *runnerUp))
    return std::nullopt;
  return write(*nest, *runnerUp, draft);
}

void Rearranger::attempt(Variant variant) {
  if (search.budget.isCancelled())
    return;
  Draft draft(loops);
  std::unique_ptr<Nest> nest = buildNest(draft, variant);
  if (!nest)
    return;
  auto all = llvm::to_vector(llvm::seq<unsigned>(nest->statements.size()));
  if (variant.granularity == Granularity::Runs && !variant.hoists)
    runs = all.size();
  if ((variant.granularity == Granularity::Stores && all.size() == runs) ||
      roomToGain * boundOf(*nest, all, search.target) +
              (variant.hoists
                   ? 0
                   : laterBound(best ? loopsIn(best->draft.body())
                                     : SmallVector<Operation *>(loops))) >
          bestScore)
    return;
  std::optional<Arrangement> second;
  std::optional<Arrangement> arrangement =
      searchArrangements(*nest, search.target, &search, double(spareBytes),
                         goal == Goal::Fuse, &second);
  std::optional<PricedDraft> form =
      arrangement ? write(*nest, *arrangement, draft) : std::nullopt;
  if (!form)
    return;
  double later = laterBound(loopsIn(form->draft.body()));
  double score = form->cycles + later;
  // Of two forms with the same work, the smaller may be a little slower.
  if (best && later == laterBound(loopsIn(best->draft.body()))
          ? !isBetter(*form, *best)
          : score >= bestScore)
    return;
  bestScore = score;
  best = std::move(form);
  bestVariant = variant;
  runnerUp = std::move(second);
}

std::optional<PricedDraft>
takt::rearrange(ArrayRef<Operation *> loops, double written, double toBeat,
                Goal goal, int64_t spareBytes, SearchContext &search,
                std::optional<PricedDraft> *runnerUp) {
  if (!search.target.hasMemory())
    return std::nullopt;
  Rearranger rearranger(loops, written, toBeat, goal, spareBytes, search);
  if (search.target.hasRegion() && goal == Goal::Any)
    for (bool hoists : {true, false})
      rearranger.attempt({Granularity::Units, hoists});
  if (rearranger.best)
    return std::move(rearranger.best);
  if (goal != Goal::Fuse)
    rearranger.attempt({Granularity::Runs, /*hoists=*/true});
  if (goal != Goal::Hoist)
    rearranger.attempt({Granularity::Runs, /*hoists=*/false});
  if (goal == Goal::Any)
    rearranger.attempt({Granularity::Stores, /*hoists=*/false});
  if (runnerUp)
    *runnerUp = rearranger.writeRunnerUp();
  return std::move(rearranger.best);
}
