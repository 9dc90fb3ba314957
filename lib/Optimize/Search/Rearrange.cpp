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
  Grain grain;
  bool hoists;
};

class Rearranger {
public:
  Rearranger(ArrayRef<Operation *> loops, double written, double toBeat,
             Aim aim, int64_t spareBytes, Workshop &workshop)
      : loops(loops), written(written), aim(aim), spareBytes(spareBytes),
        workshop(workshop), bestScore(toBeat + laterBound(loops)) {}

  void attempt(Variant variant);

  std::optional<PricedDraft> best;

private:
  std::unique_ptr<Nest> model(const Draft &draft, Variant variant);
  double laterBound(ArrayRef<Operation *> roots) const;

  ArrayRef<Operation *> loops;
  double written;
  Aim aim;
  int64_t spareBytes;
  Workshop &workshop;
  /// Cycles, plus `laterBound`.
  double bestScore;
  /// How many statements the nest had when it was cut by runs.
  size_t runs = 0;
};
} // namespace

std::unique_ptr<Nest> Rearranger::model(const Draft &draft, Variant variant) {
  Memories memories = workshop.memories();
  Cells cells(draft.body(), memories, workshop.target);
  if (!cells.separateRuns() ||
      (variant.hoists && !cells.separateInvariants()) ||
      (variant.grain == Grain::Units && !cells.separateUnits()))
    return nullptr;
  // Nothing can be moved across a load between two of the loops.
  SmallVector<Operation *> roots = loopsIn(draft.body());
  for (auto [root, next] : zip(roots, drop_begin(roots)))
    if (root->getNextNode() != next)
      return nullptr;
  return Nest::build(draft.body(), cells, variant.grain, workshop.memories());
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
  return aim == Aim::Any && !workshop.target.hasRegion()
             ? unitBoundOf(roots, workshop.target)
             : 0;
}

void Rearranger::attempt(Variant variant) {
  if (workshop.isCancelled())
    return;
  Draft draft(loops);
  std::unique_ptr<Nest> nest = model(draft, variant);
  if (!nest)
    return;
  auto all = llvm::to_vector(llvm::seq<unsigned>(nest->statements.size()));
  if (variant.grain == Grain::Runs && !variant.hoists)
    runs = all.size();
  if ((variant.grain == Grain::Stores && all.size() == runs) ||
      roomToGain * boundOf(*nest, all, workshop.target) +
              (variant.hoists
                   ? 0
                   : laterBound(best ? loopsIn(best->draft.body())
                                     : SmallVector<Operation *>(loops))) >
          bestScore)
    return;
  std::optional<Arrangement> arrangement =
      searchArrangements(*nest, workshop, double(spareBytes), aim == Aim::Fuse);
  if (!arrangement ||
      !generateLoops(*nest, *arrangement, all, draft, nest->roots.front()))
    return;
  std::string done = describe(*nest, *arrangement);
  for (Operation *root : nest->roots)
    root->erase();
  workshop.tidy(draft);
  double cycles =
      bytesOf(draft) <= spareBytes ? workshop.cyclesOf(draft) : endless;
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
                                           Aim aim, int64_t spareBytes,
                                           Workshop &workshop) {
  if (!workshop.target.hasMemory())
    return std::nullopt;
  Rearranger rearranger(loops, written, toBeat, aim, spareBytes, workshop);
  if (workshop.target.hasRegion() && aim == Aim::Any)
    for (bool hoists : {true, false})
      rearranger.attempt({Grain::Units, hoists});
  if (rearranger.best)
    return std::move(rearranger.best);
  if (aim != Aim::Fuse)
    rearranger.attempt({Grain::Runs, /*hoists=*/true});
  if (aim != Aim::Hoist)
    rearranger.attempt({Grain::Runs, /*hoists=*/false});
  if (aim == Aim::Any)
    rearranger.attempt({Grain::Stores, /*hoists=*/false});
  return std::move(rearranger.best);
}
