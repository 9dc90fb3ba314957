//===- ArrangementSearch.cpp - Searches among the orders of a nest --------===//
//
// Builds the new loops from the outside in, after Allen and Kennedy, "Automatic
// translation of FORTRAN programs to vector form". At each depth the statements
// either run apart, one strongly connected component after the other, or share
// one more loop. Each finished part is written out and scheduled, and the
// fewest cycles win. The search is no proof: it stops near a bound on the work,
// or when its trials run out.
//
//===----------------------------------------------------------------------===//

#include "Optimize/Search/ArrangementSearch.h"

#include "Optimize/Loops.h"
#include "Optimize/Rewrites/Rewrites.h"

using namespace mlir;
using namespace takt;

/// A form this close to its bound ends the search among its like.
static constexpr double closeEnough = 1.06;
/// A tile this long hides the latency of any unit.
static constexpr int64_t longTile = 128;

namespace {
struct Priced {
  Arrangement arrangement;
  double cycles;
};

class ArrangementSearch {
public:
  ArrangementSearch(Nest &nest, const Target &target, SearchContext *search,
                    double spareBytes)
      : nest(nest), target(target), search(search), spareBytes(spareBytes) {}

  /// Completes `arrangement` for `group`, whose outermost `sharedDepth` loops
  /// hold other statements too.
  std::optional<Priced> arrange(const Arrangement &arrangement,
                                const Group &group, unsigned sharedDepth,
                                bool maySplit = true);

  /// The best of those that have lost the choice of the outermost loop.
  std::optional<Priced> runnerUp;

private:
  using Parts = std::vector<SmallVector<unsigned>>;

  std::optional<Priced> price(const Arrangement &arrangement,
                              const Group &group, unsigned sharedDepth);
  std::optional<Priced> priceBody(Arrangement arrangement, const Group &group,
                                  const Parts &parts, unsigned sharedDepth);
  std::optional<Priced> arrangeApart(Arrangement arrangement,
                                     const Group &group, const Parts &parts,
                                     unsigned sharedDepth);
  std::optional<Priced> arrangeIn(Arrangement arrangement, const Group &group,
                                  const Loop &loop, unsigned sharedDepth);
  double spareLeft(const Arrangement &arrangement) const {
    return spareBytes - arrangement.bytes(nest);
  }

  Nest &nest;
  const Target &target;
  SearchContext *search;
  double spareBytes;
  /// Dead ends cost no trial, and so need a limit of their own.
  int64_t stepsLeft = 1000;
};
} // namespace

double takt::boundOf(const Nest &nest, ArrayRef<unsigned> statements,
                     const Target &target) {
  ResourceUsage work(target, /*countsPorts=*/true);
  double mostRuns = 0;
  for (unsigned index : statements) {
    const Statement &statement = nest.statements[index];
    mostRuns = std::max(mostRuns, statement.runs);
    for (Operation *op : statement.ops)
      if (!(isLoad(op) || isStore(op)) ||
          llvm::none_of(nest.buffers, [&](const Buffer &buffer) {
            return buffer.cell == accessedMemRef(op);
          }))
        work.add(op, statement.runs);
  }
  return std::max(mostRuns, work.bound());
}

std::optional<Priced> ArrangementSearch::price(const Arrangement &arrangement,
                                               const Group &group,
                                               unsigned sharedDepth) {
  Draft trial = Draft::emptyBefore(nest.roots.front());
  if (!generateLoops(nest, arrangement, group.statements, trial,
                     trial.body().getTerminator(), sharedDepth))
    return std::nullopt;
  if (!search)
    return Priced{arrangement, 0};
  search->cleanUp(trial, /*isPartOfNest=*/true);
  freezeSharedLoops(trial);
  return Priced{arrangement, search->cyclesOf(trial)};
}

std::optional<Priced> ArrangementSearch::arrangeApart(Arrangement arrangement,
                                                      const Group &group,
                                                      const Parts &parts,
                                                      unsigned sharedDepth) {
  unsigned depth = arrangement.placements[group.statements.front()].rows.size();
  arrangement.split(nest, parts);
  Priced whole = {std::move(arrangement), 0};
  for (const SmallVector<unsigned> &statements : parts) {
    Group part = {statements, group.dependences};
    std::erase_if(part.dependences, [&](const Dependence &dependence) {
      return !is_contained(statements, dependence.from) ||
             !is_contained(statements, dependence.to);
    });
    std::optional<Priced> done = arrange(whole.arrangement, part, depth);
    if (!done)
      return std::nullopt;
    whole = {std::move(done->arrangement), whole.cycles + done->cycles};
  }
  // The parts do not see the loads of the region between them.
  return target.hasRegion() ? price(whole.arrangement, group, sharedDepth)
                            : whole;
}

std::optional<Priced> ArrangementSearch::arrangeIn(Arrangement arrangement,
                                                   const Group &group,
                                                   const Loop &loop,
                                                   unsigned sharedDepth) {
  arrangement.addLoop(nest, group.statements, loop);
  std::optional<Group> inside = enterLoop(nest, group, loop);
  return inside ? arrange(arrangement, *inside, sharedDepth) : std::nullopt;
}

/// For statements that have all their loops, and only need an order.
std::optional<Priced> ArrangementSearch::priceBody(Arrangement arrangement,
                                                   const Group &group,
                                                   const Parts &parts,
                                                   unsigned sharedDepth) {
  if (parts.size() > 1)
    arrangement.split(nest, parts);
  if (parts.size() < group.statements.size() || spareLeft(arrangement) < 0)
    return std::nullopt;
  return price(arrangement, group, sharedDepth);
}

std::optional<Priced> ArrangementSearch::arrange(const Arrangement &arrangement,
                                                 const Group &group,
                                                 unsigned sharedDepth,
                                                 bool maySplit) {
  if (spareLeft(arrangement) < 0 || --stepsLeft < 0 ||
      (search && search->budget.isCancelled()))
    return std::nullopt;
  Parts parts = orderedComponents(
      group.statements,
      llvm::map_to_vector(group.dependences, [](const Dependence &one) {
        return std::pair(one.from, one.to);
      }));
  size_t finished = count_if(group.statements, [&](unsigned one) {
    return arrangement.placements[one].loopsLeft(nest.statements[one]).empty();
  });
  if (finished == group.statements.size())
    return priceBody(arrangement, group, parts, sharedDepth);

  std::optional<Priced> best;
  if (maySplit && parts.size() > 1)
    best = arrangeApart(arrangement, group, parts, sharedDepth);
  bool isApart = best.has_value();
  bool needsTiles = maySplit && parts.size() > 1 && !best;
  double goal = closeEnough * boundOf(nest, group.statements, target);
  auto isDone = [&] {
    return best &&
           (!search || best->cycles <= goal || search->budget.exhausted());
  };
  bool isOutermost = group.statements.size() == nest.statements.size() &&
                     arrangement.placements.front().rows.empty();
  auto offer = [&](const Loop &loop) {
    std::optional<Priced> other =
        arrangeIn(arrangement, group, loop, sharedDepth);
    // The earlier proposals leave more for the later rewrites to gain.
    if (other &&
        (!best || other->cycles * (isApart ? 1 : closeEnough) < best->cycles)) {
      isApart = false;
      std::swap(best, other);
    }
    if (other && isOutermost && (!runnerUp || other->cycles < runnerUp->cycles))
      runnerUp = std::move(other);
  };
  if (finished > 0 || isDone())
    return best;
  for (const Loop &loop : proposeLoops(nest, arrangement, group)) {
    if (std::optional<Loop> tiles =
            needsTiles ? makeTiles(nest, arrangement, group, loop,
                                   spareLeft(arrangement),
                                   target.hasRegion() ? INT32_MAX : longTile)
                       : std::nullopt)
      offer(*tiles);
    if (!isDone())
      offer(loop);
    if (isDone())
      break;
  }
  return best;
}

std::optional<Arrangement>
takt::searchArrangements(Nest &nest, const Target &target,
                         SearchContext *search, double spareBytes,
                         bool mustFuse, std::optional<Arrangement> *runnerUp) {
  if (search)
    search->budget.beginSearch();
  Group all = {llvm::to_vector(llvm::seq<unsigned>(nest.statements.size())),
               nest.dependences};
  ArrangementSearch arranger(nest, target, search, spareBytes);
  std::optional<Priced> best =
      arranger.arrange(Arrangement(nest), all, 0, !mustFuse);
  if (!best || !keepsDependences(nest, best->arrangement))
    return std::nullopt;
  if (std::optional<Priced> &second = arranger.runnerUp;
      runnerUp && second && second->cycles <= closeEnough * best->cycles)
    *runnerUp = std::move(second->arrangement);
  return std::move(best->arrangement);
}

bool takt::arrangeAtOnce(Draft &draft, Granularity granularity, bool hoists,
                         const Target &target, const Memories &memories) {
  bool mustFuse = draft.originals().size() > 1;
  std::unique_ptr<Nest> nest =
      target.hasMemory()
          ? Nest::build(draft.body(), granularity, hoists, target, memories)
          : nullptr;
  if (!nest)
    return false;
  Sizes sizes(draft.holder());
  nest->weigh([&](Operation *op) { return sizes.runsOf(op); });
  std::optional<Arrangement> arrangement = searchArrangements(
      *nest, target, nullptr, double(target.spareBytes()), mustFuse);
  if (!arrangement || !replaceLoops(*nest, *arrangement, draft))
    return false;
  promoteCells(draft.holder());
  composeMaps(draft.holder());
  eraseDeadCode(draft.holder());
  return true;
}
