//===- Fusion.cpp - Joins producers and their consumers -------------------===//

#include "Optimize/Fusion/Fusion.h"

#include "Dependence/AccessFacts.h"
#include "Optimize/Fusion/Steps.h"
#include "Optimize/Legality.h"
#include "Optimize/Loops.h"

#include <limits>

using namespace mlir;

namespace takt::fusion {

static int64_t localBytesIn(Block &block) {
  int64_t bytes = 0;
  for (Operation &op : block)
    for (Value array : op.getResults())
      if (isLocal(array) && cast<MemRefType>(array.getType()).hasStaticShape())
        bytes += bytesOf(cast<MemRefType>(array.getType()));
  return bytes;
}

static void forwardCopies(Stages &stages) {
  eraseDeadStores(stages);
  // With regions, a sum is split by its units, and one in a register then takes
  // buffer space from the tiles.
  if (!stages.target.hasRegion())
    carryReductions(stages);
  forwardProducers(stages, /*alsoWork=*/false);
  eraseDeadStores(stages);
}

/// Bufferization keeps several tensors in one array, which hides that a copy is
/// still good. They are parted as far as dropped arrays have made room.
static void forwardCopiesWithRenaming(Stages &stages) {
  int64_t allowed = localBytesIn(stages.block);
  forwardCopies(stages);
  while (renameArrays(stages, allowed - localBytesIn(stages.block)))
    forwardCopies(stages);
}

static void joinStages(Stages &stages, const FusionPolicy &policy) {
  tidy(stages);
  closeGaps(stages);
  forwardCopiesWithRenaming(stages);
  mergeNests(stages, policy, /*isDoubtful=*/false);
  eraseDeadStores(stages);
  // There, units that meet in one body may cost loads.
  if (!stages.target.hasRegion()) {
    forwardProducers(stages, /*alsoWork=*/true);
    eraseDeadStores(stages);
  }
  mergeNests(stages, policy, /*isDoubtful=*/true);
  eraseDeadStores(stages);
  closeGaps(stages);
  gatherChains(stages, policy);
}

/// Whether nests of `body` hand on an array that could go. The search for an
/// arrangement of the loop around them does not drop arrays.
static bool passesPrivateArray(Block &body) {
  DenseSet<Value> stored;
  for (Operation *nest : loopsIn(body)) {
    SmallVector<Operation *> accesses = accessesIn(nest);
    if (llvm::any_of(accesses, [&](Operation *access) {
          return isLoad(access) && stored.contains(accessedMemRef(access));
        }))
      return true;
    for (Operation *access : accesses)
      if (isStore(access) && isPrivate(accessedMemRef(access)))
        stored.insert(accessedMemRef(access));
  }
  return false;
}

/// Inner ones first, since fusing the outer ones copies them.
static SmallVector<Block *> blocksToFuseIn(func::FuncOp function) {
  // Each costs an analysis of the whole function.
  constexpr size_t mostInLoops = 16;
  SmallVector<Block *> blocks;
  function.walk([&](Block *block) {
    Operation *holder = block->getParentOp();
    bool isWanted = holder == function ? holdsLoop(function)
                                       : blocks.size() < mostInLoops &&
                                             loopsIn(*block).size() > 1 &&
                                             passesPrivateArray(*block);
    if (isWanted && !isConstrained(*block))
      blocks.push_back(block);
  });
  return blocks;
}

template <void (*step)(Stages &)>
static void runAlone(const RewriteJob &job) {
  Block &body = func::FuncOp(job.function).front();
  if (isConstrained(body))
    return;
  Stages stages(body, job.analyzed, job.target, job.notes);
  tidy(stages);
  step(stages);
}

static bool takeAny(const FusionOffer &) { return true; }

static void forwardWork(Stages &stages) {
  forwardProducers(stages, /*alsoWork=*/true);
  eraseDeadStores(stages);
}

static void mergeAny(Stages &stages) {
  for (bool isDoubtful : {false, true})
    mergeNests(stages, {takeAny}, isDoubtful);
  eraseDeadStores(stages);
}

static void gatherAny(Stages &stages) { gatherChains(stages, {takeAny}); }

static void renameAll(Stages &stages) {
  renameArrays(stages, std::numeric_limits<int64_t>::max());
}

static void fuseAll(const RewriteJob &job) {
  fuseNests(job.function, job.analyzed, job.target, {takeAny}, job.notes);
}

static constexpr NamedRewrite rewrites[] = {
    {"carry-reductions", runAlone<carryReductions>},
    {"close-gaps", runAlone<closeGaps>},
    {"dead-stores", runAlone<eraseDeadStores>},
    {"forward-copies", runAlone<forwardCopies>},
    {"forward-work", runAlone<forwardWork>},
    {"fuse-producers", fuseAll},
    {"gather-chains", runAlone<gatherAny>},
    {"merge-nests", runAlone<mergeAny>},
    {"rename-arrays", runAlone<renameAll>},
};

} // namespace takt::fusion

void takt::fuseNests(func::FuncOp function, const Memories &analyzed,
                     const Target &target, const FusionPolicy &policy,
                     Notes &notes) {
  for (Block *block : fusion::blocksToFuseIn(function)) {
    fusion::Stages stages(*block, analyzed, target, notes);
    fusion::joinStages(stages, policy);
  }
}

ArrayRef<takt::NamedRewrite> takt::fusionRewrites() { return fusion::rewrites; }
