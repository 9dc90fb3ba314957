//===- Coalesce.cpp - Makes one loop of an irregular nest -----------------===//

#include "Optimize/Coalesce/Coalesce.h"

#include "Optimize/Loops.h"

using namespace mlir;
using namespace takt;

/// From the inside out. They derive no bound that could wrap, and so need no
/// `Guard`.
static void onEachFor(const RewriteJob &job,
                      function_ref<bool(Operation *)> rewrite) {
  SmallVector<Operation *> loops;
  job.function->walk([&](Operation *op) {
    if (isFor(op))
      loops.push_back(op);
  });
  for (Operation *loop : loops)
    if (Draft draft(loop); rewrite(&draft.body().front()))
      draft.commit(job.notes);
}

/// More iterations ahead would hide no unit's latency, and only add registers.
static unsigned leadOf(const RewriteJob &job) {
  constexpr int64_t longest = 64;
  return std::clamp<int64_t>(job.factor, 1, longest);
}

static void coalesceAll(const RewriteJob &job) {
  onEachFor(job, [&](Operation *loop) {
    return findRowLoop(loop) &&
           coalesceRows(loop, leadOf(job) - 1, job.analyzed, job.target);
  });
}

static void splitAll(const RewriteJob &job) {
  onEachFor(job, [&](Operation *loop) {
    return splitRareBranches(loop, leadOf(job), job.analyzed, job.target)
        .has_value();
  });
}

ArrayRef<NamedRewrite> takt::coalesceRewrites() {
  static constexpr NamedRewrite rewrites[] = {{"coalesce", coalesceAll},
                                              {"split-rare", splitAll}};
  return rewrites;
}
