//===- Rearrange.cpp - Tries the ways to cut a nest into statements -------===//

#include "Optimize/Loops.h"
#include "Optimize/Polyhedral/Arrangement.h"
#include "Optimize/Rewrites/Rewrites.h"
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

  std::optional<PricedDraft> best;

private:
  std::unique_ptr<Nest> model(const Draft &draft, Variant variant);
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
};
} // namespace

std::unique_ptr<Nest> Rearranger::model(const Draft &draft, Variant variant) {
  Memories memories = search.memories();
  Cells cells(draft.body(), memories, search.target);
  if (!cells.separateRuns() ||
      (variant.hoists && !cells.separateInvariants()) ||
      (variant.granularity == Granularity::Units && !cells.separateUnits()))
    return nullptr;
  // Nothing can be moved across a load between two of the loops.
  SmallVector<Operation *> roots = loopsIn(draft.body());
  for (auto [root, next] : zip(roots, drop_begin(roots)))
    if (root->getNextNode() != next)
      return nullptr;
  return Nest::build(draft.body(), cells, variant.granularity,
                     search.memories());
}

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

void Rearranger::attempt(Variant variant) {
  if (search.isCancelled())
    return;
  Draft draft(loops);
  std::unique_ptr<Nest> nest = model(draft, variant);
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
  std::optional<Arrangement> arrangement =
      searchArrangements(*nest, search, double(spareBytes), goal == Goal::Fuse);
  if (!arrangement ||
      !generateLoops(*nest, *arrangement, all, draft, nest->roots.front()))
    return;
  std::string done = describe(*nest, *arrangement);
  for (Operation *root : nest->roots)
    root->erase();
  search.cleanUp(draft);
  double cycles =
      bytesOf(draft) <= spareBytes ? search.cyclesOf(draft) : endless;
  double score = cycles + laterBound(loopsIn(draft.body()));
  if (score >= bestScore)
    return;
  bestScore = score;
  draft.notes.insert(
      draft.notes.begin(),
      {loops.front()->getLoc(), done + ": " + describeGain(written, cycles)});
  best = {std::move(draft), cycles};
}

std::optional<PricedDraft> takt::rearrange(ArrayRef<Operation *> loops,
                                           double written, double toBeat,
                                           Goal goal, int64_t spareBytes,
                                           SearchContext &search) {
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
  return std::move(rearranger.best);
}
