//===- RewriteTable.cpp - Runs one rewrite by its name --------------------===//

#include "Optimize/RewriteTable.h"

#include "Dialect/Attributes.h"
#include "Model/Spelling.h"
#include "Optimize/Coalesce/Coalesce.h"
#include "Optimize/Fusion/Fusion.h"
#include "Optimize/Integers/Integers.h"
#include "Optimize/Loops.h"
#include "Optimize/Recover/Recover.h"
#include "Optimize/RewriteJob.h"
#include "Optimize/Rewrites/Inline.h"
#include "Optimize/Rewrites/LoadCosts.h"
#include "Optimize/Rewrites/Rewrites.h"
#include "Optimize/Rewrites/SmallLoops.h"
#include "Optimize/Search/ArrangementSearch.h"
#include "Optimize/Search/Sizes.h"
#include "Optimize/Wide/Wide.h"
#include "Optimize/Windows/Windows.h"
#include "Scheduling/LoweredModule.h"

using namespace mlir;
using namespace takt;

template <Granularity granularity, bool hoists>
static void arrangeNests(const RewriteJob &job) {
  onNests(job, [&](Draft &draft) {
    return arrangeAtOnce(draft, granularity, hoists, job.target,
                         job.memories());
  });
}

static void fusePairs(const RewriteJob &job) {
  job.function->walk([&](Block *block) {
    SmallVector<Operation *> loops = loopsIn(*block);
    for (size_t at = 1; at < loops.size(); ++at)
      if (loops[at - 1]->getNextNode() == loops[at])
        tryOn(ArrayRef(loops).slice(at++ - 1, 2), job, [&](Draft &draft) {
          return arrangeAtOnce(draft, Granularity::Runs, /*hoists=*/false,
                               job.target, job.memories());
        });
  });
}

static void inlineCalls(const RewriteJob &job) {
  job.inliner.inlineInto(job.function, job.calls, Inlining::All, job.notes);
  job.inliner.offer(job.function);
}

static void groupBlocks(const RewriteJob &job) {
  DenseSet<Value> usersArrays = allocationsIn(job.function);
  job.function->walk([&](Block *block) {
    groupByUnit(*block, job.target, job.analyzed, usersArrays);
  });
}

static void moveBlocksToProcessor(const RewriteJob &job) {
  auto runsOf = [](Operation *op, Operation *root) {
    return Sizes(root).runsOf(op);
  };
  if (job.target.hasRegion())
    job.function->walk(
        [&](Block *block) { moveToProcessor(*block, job.target, runsOf); });
}

/// Loops with a `takt.unroll` keep their own factor.
static void unrollLoops(const RewriteJob &job, bool outermost) {
  job.function->walk([&](Operation *loop) {
    if (isFor(loop) && !loop->hasAttr(attr::unroll) &&
        (outermost ? holdsLoop(loop) && loop->getParentOp() == job.function
                   : !holdsLoop(loop)))
      setNumber(loop, attr::unroll, job.factor);
  });
  if (std::optional<Note> error = checkUnrolledSize(job.function))
    job.notes.push_back(*error);
  else
    unrollAsAsked(job.function, job.memories(), job.notes);
}

/// Of each nest, all but the outermost loop.
static void unrollSmallLoops(const RewriteJob &job) {
  onNests(job, [&](Draft &draft) {
    for (Operation *loop : findSmallLoops(draft.holder(), /*depth=*/1))
      unrollWhole(loop, job.target);
    return true;
  });
}

static void keepSmallArrays(const RewriteJob &job) {
  hoistSmallArrays(job.function);
  onNests(job, [&](Draft &draft) {
    hoistInvariants(draft.holder(), /*onlyFree=*/true);
    keepArraysInRegisters(draft, job.analyzed, {});
    forwardIntoBranches(draft.holder(), job.memories());
    return true;
  });
  promoteArrays(job.function, job.target);
}

static void onLongestChains(const RewriteJob &job,
                            function_ref<bool(Draft &)> rewrite) {
  onNests(job, rewrite, [](Operation *loop) { return !chainOf(loop).empty(); });
}

static void unrollInnermostMasked(const RewriteJob &job) {
  onInnermostLoops(job, [&](Operation *loop) {
    return !loop->hasAttr(attr::unroll) && !loop->hasAttr(attr::maxII) &&
           job.factor <= largestUnrolled / countOperations(loop) &&
           unrollMasked(loop, job.factor);
  });
}

using Job = const RewriteJob &;

static constexpr NamedRewrite namedRewrites[] = {
    {"bypass",
     [](Job job) {
       onInnermostLoops(job, [&](Operation *loop) {
         SmallVector<Value> memrefs = findBypasses(loop, job.memories());
         return !memrefs.empty() &&
                bypassStores(loop, memrefs,
                             std::clamp<int64_t>(job.factor, 2, 16),
                             job.target);
       });
     }},
    {"fold-views", [](Job job) { foldViews(job.function); }},
    {"fuse", fusePairs},
    {"group-by-unit", groupBlocks},
    {"hoist",
     [](Job job) {
       onNests(job, [](Draft &draft) {
         hoistInvariants(draft.holder(), /*onlyFree=*/false);
         return true;
       });
     }},
    {"hoist-to-buffers", arrangeNests<Granularity::Runs, true>},
    {"inline", inlineCalls},
    {"join-pivot",
     [](Job job) {
       onLongestChains(
           job, [&](Draft &draft) { return joinPivot(draft, job.memories()); });
     }},
    {"mark-loops", [](Job job) { markLoops(job.function); }},
    {"move-to-processor", moveBlocksToProcessor},
    {"partial-sums",
     [](Job job) {
       onInnermostLoops(
           job, [&](Operation *loop) { return splitSums(loop, job.target); });
     }},
    {"powers-of-two",
     [](Job job) { replacePowersOfTwo(job.function, job.target); }},
    {"promote-scalars", [](Job job) { promoteCells(job.function); }},
    {"raise", [](Job job) { raiseToAffine(job.function); }},
    {"registers",
     [](Job job) {
       onInnermostLoops(job, [&](Operation *loop) {
         return keepInRegisters(loop, job.memories(), job.target);
       });
     }},
    {"reorder", arrangeNests<Granularity::Runs, false>},
    {"share-branches",
     [](Job job) {
       onNests(job, [&](Draft &draft) {
         return shareBranches(draft.holder(), job.target);
       });
     }},
    {"simplify", [](Job job) { simplify(job.function, job.memories()); }},
    {"sink", [](Job job) { onLongestChains(job, sinkIntoInnerLoop); }},
    {"small-arrays", keepSmallArrays},
    {"split-by-store", arrangeNests<Granularity::Stores, false>},
    {"split-by-unit", arrangeNests<Granularity::Units, false>},
    {"unroll", [](Job job) { unrollLoops(job, /*outermost=*/false); }},
    {"unroll-and-jam", [](Job job) { unrollLoops(job, /*outermost=*/true); }},
    {"unroll-masked", unrollInnermostMasked},
    {"unroll-whole", unrollSmallLoops},
};

LogicalResult takt::applyRewrite(ModuleOp module,
                                 const RewriteOptions &options) {
  SmallVector<NamedRewrite> all(std::begin(namedRewrites),
                                std::end(namedRewrites));
  append_range(all, fusionRewrites());
  append_range(all, recoverRewrites());
  append_range(all, coalesceRewrites());
  append_range(all, integerRewrites());
  append_range(all, wideRewrites());
  append_range(all, windowRewrites());
  const NamedRewrite *rewrite = llvm::find_if(
      all, [&](const NamedRewrite &one) { return one.name == options.name; });
  if (rewrite == all.end())
    return emitError(module.getLoc())
           << unknownName("rewrite", options.name,
                          llvm::map_to_vector(all, [](const NamedRewrite &one) {
                            return one.name;
                          }));
  FailureOr<LoweredModule> lowered = LoweredModule::analyze(module);
  if (failed(lowered))
    return failure();
  Inliner inliner;
  Notes notes;
  for (const std::vector<func::FuncOp> &wave : lowered->calls.waves)
    for (func::FuncOp function : wave)
      if (!isStream(function)) {
        rewrite->apply({function, lowered->calls,
                        lowered->memories.at(function), lowered->target,
                        options.factor, inliner, notes});
        nameSubscripts(function);
      }
  inliner.eraseUnused();
  return report(notes, /*explain=*/false);
}
