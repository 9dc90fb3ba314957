//===- Widen.cpp - Searches among the wide forms of a nest ----------------===//

#include "Optimize/Loops.h"
#include "Optimize/Rewrites/Rewrites.h"
#include "Optimize/Search/ArrangementSearch.h"
#include "Optimize/Search/Strategies.h"
#include "Optimize/Wide/Partitions.h"
#include "Optimize/Wide/Staging.h"
#include "Optimize/Wide/Wide.h"

#include "mlir/Dialect/MemRef/IR/MemRef.h"
#include "llvm/ADT/StringExtras.h"
#include "llvm/Support/FormatVariadic.h"

using namespace mlir;
using namespace takt;

/// The count is seldom far off, so few of its proposals are scheduled.
static constexpr size_t mostProposals = 3;
/// Buffers for the operands must save this share of the cycles.
static constexpr double leastStagingGain = 0.05;

namespace {
class WideSearch {
public:
  explicit WideSearch(SearchContext &search) : search(search) {}

  /// Widens each band of `draft`, the busiest first, since its partitions bind
  /// the others. Gives up once they must take `toBeat` cycles.
  bool widenBands(Draft &draft, double toBeat, bool mayStage);

private:
  std::optional<PricedDraft> widenBand(const Band &band,
                                       const WideLimits &limits, double toBeat,
                                       bool mayStage);
  std::optional<PricedDraft> tryStaging(const Band &band,
                                        const Staging &staging, double toBeat);

  SearchContext &search;
};
} // namespace

static std::string describeWidening(const Band &band,
                                    const Widening &widening) {
  SmallVector<std::string> loops, steps;
  for (auto [axis, factor] : zip_equal(band.axes, widening.factors))
    if (factor > 1)
      loops.push_back(
          llvm::formatv("{0} by {1}", nameLoop(axis.loop.getLoc()), factor));
  if (!loops.empty())
    steps.push_back("unrolled " + llvm::join(loops, " and "));
  if (band.reductions() && band.mayReorderSums() &&
      widening.lanesOn(band.reductions()) > 1)
    steps.push_back("added the terms as a tree");
  if (!widening.interleaved.empty())
    steps.push_back(llvm::formatv("let {0} sums take turns on each adder",
                                  llvm::product_of(widening.interleaved)));
  if (band.numParallel > 0 && (widening.loopsOf(band) & band.reductions()))
    steps.push_back("began and ended each sum within the pipeline");
  return llvm::join(steps, ", ");
}

/// Between two loops, an allocation would keep them from overlapping.
void takt::hoistBuffers(Draft &draft, ArrayRef<Operation *> ops) {
  for (Operation *op : ops)
    if (isa<memref::AllocOp>(op))
      op->moveBefore(&draft.body().front());
    else if (isa<memref::DeallocOp>(op))
      op->moveBefore(draft.body().getTerminator());
}

std::optional<PricedDraft> WideSearch::tryStaging(const Band &band,
                                                  const Staging &staging,
                                                  double toBeat) {
  Draft draft(band.root);
  std::optional<Band> copy = Band::at(&draft.body().front(), search.memories());
  if (!copy)
    return std::nullopt;
  stage(*copy, staging);
  if (!widenBands(draft, toBeat, /*mayStage=*/false))
    return std::nullopt;
  double cycles = search.cyclesOf(draft);
  // The others are about the copies, or the same for the second buffer.
  if (draft.notes.size() > 1)
    draft.notes.erase(draft.notes.begin() + 1, draft.notes.end());
  draft.notes.push_back(
      {band.root->getLoc(),
       staging.tiles.empty()
           ? "copied the operands that are reused into partitioned buffers"
           : "copied tiles of the operands that are reused into partitioned "
             "buffers, each while the one before is used"});
  return PricedDraft{std::move(draft), cycles};
}

std::optional<PricedDraft> WideSearch::widenBand(const Band &band,
                                                 const WideLimits &limits,
                                                 double toBeat, bool mayStage) {
  std::vector<WideProposal> proposals =
      proposeWidenings(band, search.target, limits, mostProposals);
  std::optional<PricedDraft> best;
  double least =
      (1 - leastStagingGain) * std::min(toBeat, proposals.front().cycles);
  if (mayStage)
    for (const Staging &staging :
         proposeStagings(band, search.target, limits,
                         unitBoundOf(band.root, search.target)))
      if (std::optional<PricedDraft> staged =
              staging.cycles < least ? tryStaging(band, staging, least)
                                     : std::nullopt;
          staged && staged->cycles < least) {
        least = (1 - leastStagingGain) * staged->cycles;
        best = std::move(staged);
      }
  if (best)
    return best;
  double bestScore = endless;
  for (const WideProposal &proposal : proposals) {
    // A schedule is seldom shorter than the count, and this much is noise.
    constexpr double tolerance = 1.02;
    if (proposal.cycles >= toBeat ||
        tolerance * proposal.score(proposal.cycles, limits) >= bestScore ||
        search.budget.isCancelled())
      continue;
    Draft draft(band.root);
    Operation *copy = &draft.body().front();
    OpBuilder builder(copy);
    copy->replaceAllUsesWith(writeWide(builder, band, proposal.widening));
    copy->erase();
    eraseDeadCode(draft.holder());
    markLoops(draft.holder());
    double cycles = search.cyclesOf(draft);
    if (proposal.score(cycles, limits) >= bestScore)
      continue;
    bestScore = proposal.score(cycles, limits);
    if (std::string done = describeWidening(band, proposal.widening);
        !done.empty())
      draft.notes.push_back({band.root->getLoc(), done});
    best = {std::move(draft), cycles};
  }
  return best;
}

bool WideSearch::widenBands(Draft &draft, double toBeat, bool mayStage) {
  SmallVector<Operation *> roots = findBands(draft.body(), search.memories());
  std::ranges::stable_sort(roots, std::greater(), [&](Operation *root) {
    return workOf(root, search.target) * Sizes(draft.holder()).runsOf(root);
  });
  for (Operation *root : roots) {
    std::optional<Band> found = Band::at(root, search.memories());
    if (!found)
      return false;
    Band &band = *found;
    Sizes sizes(draft.holder());
    for (Axis &axis : band.axes)
      if (!axis.isStatic)
        axis.trips = int64_t(
            std::clamp<double>(sizes.runsOf(&axis.loop.getBody()->front()) /
                                   std::max(1.0, sizes.runsOf(axis.loop)),
                               1, INT32_MAX));
    settlePartitions(draft.holder(), search.target);
    WideLimits limits = {search.partitionsArguments, search.spareAt(root),
                         search.shareOfBound(band.root)};
    double runs = sizes.runsOf(band.root);
    std::optional<PricedDraft> wide =
        widenBand(band, limits, toBeat / std::max(1.0, runs), mayStage);
    if (!wide)
      return false;
    if (mayStage)
      toBeat -= runs * wide->cycles;
    hoistBuffers(draft, wide->draft.commit(draft.notes));
  }
  markLoops(draft.holder());
  return !roots.empty();
}

std::optional<PricedDraft> takt::widen(Operation *loop, double written,
                                       double toBeat, SearchContext &search) {
  if (!search.target.hasMemory() || search.target.hasRegion())
    return std::nullopt;
  search.hasRequests = true;
  std::optional<PricedDraft> best;
  for (bool splits : {false, true}) {
    Draft draft(loop);
    bool isBand = !splits && Band::at(&draft.body().front(), search.memories());
    // The statements of an imperfect nest may be bands once they run apart.
    if (splits && !arrangeAtOnce(draft, Granularity::Stores, /*hoists=*/false,
                                 search.target, search.memories()))
      break;
    if (splits)
      search.cleanUp(draft);
    if (WideSearch(search).widenBands(draft, toBeat, /*mayStage=*/true))
      if (double cycles = search.cyclesOf(draft);
          cycles < toBeat && bytesOf(draft) <= search.spareAt(loop)) {
        if (splits || draft.notes.empty())
          draft.notes.insert(
              draft.notes.begin(),
              {loop->getLoc(),
               splits ? "split loops" : "ran loops as one pipeline"});
        draft.notes.back().text += ": " + describeGain(written, cycles);
        toBeat = cycles;
        best = {std::move(draft), cycles};
      }
    if (isBand)
      break;
  }
  return best;
}
