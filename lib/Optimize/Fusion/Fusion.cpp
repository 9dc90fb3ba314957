//===- Fusion.cpp - Joins producers and their consumers -------------------===//

#include "Optimize/Fusion/Fusion.h"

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

static void joinStages(Stages &stages, FusionJudge judge) {
  forwardCopiesWithRenaming(stages);
  mergeNests(stages, judge, /*alsoDoubtful=*/false);
  eraseDeadStores(stages);
  // There, units that meet in one body may cost loads.
  if (!stages.target.hasRegion()) {
    forwardProducers(stages, /*alsoWork=*/true);
    eraseDeadStores(stages);
  }
  mergeNests(stages, judge, /*alsoDoubtful=*/true);
  eraseDeadStores(stages);
  closeGaps(stages);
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
  mergeNests(stages, takeAny, /*alsoDoubtful=*/true);
  eraseDeadStores(stages);
}

static void renameAll(Stages &stages) {
  renameArrays(stages, std::numeric_limits<int64_t>::max());
}

static void fuseAll(const RewriteJob &job) {
  fuseNests(job.function, job.analyzed, job.target, takeAny, job.notes);
}

static constexpr NamedRewrite rewrites[] = {
    {"carry-reductions", runAlone<carryReductions>},
    {"close-gaps", runAlone<closeGaps>},
    {"dead-stores", runAlone<eraseDeadStores>},
    {"forward-copies", runAlone<forwardCopies>},
    {"forward-work", runAlone<forwardWork>},
    {"fuse-producers", fuseAll},
    {"merge-nests", runAlone<mergeAny>},
    {"rename-arrays", runAlone<renameAll>},
};

} // namespace takt::fusion

void takt::fuseNests(func::FuncOp function, const Memories &analyzed,
                     const Target &target, FusionJudge judge, Notes &notes) {
  Block &body = function.front();
  if (isConstrained(body) || !holdsLoop(function))
    return;
  fusion::Stages stages(body, analyzed, target, notes);
  fusion::tidy(stages);
  fusion::closeGaps(stages);
  fusion::joinStages(stages, judge);
}

ArrayRef<takt::NamedRewrite> takt::fusionRewrites() { return fusion::rewrites; }
