//===- RewriteJob.cpp - What a rewrite needs to run alone -----------------===//

#include "Optimize/RewriteJob.h"

#include "Optimize/Guard.h"
#include "Optimize/Legality.h"
#include "Optimize/Loops.h"
#include "Optimize/Rewrites/Rewrites.h"

using namespace mlir;
using namespace takt;

void takt::tryOn(ArrayRef<Operation *> loops, const RewriteJob &job,
                 function_ref<bool(Draft &)> rewrite) {
  if (any_of(loops, findBarrier))
    return;
  Draft draft(loops);
  if (!rewrite(draft))
    return;
  composeMaps(draft.holder());
  Guard guard(draft);
  if (!guard.excludeWrapping())
    return;
  guard.apply();
  draft.commit(job.notes);
}

void takt::onInnermostLoops(const RewriteJob &job,
                            function_ref<bool(Operation *)> rewrite) {
  for (Operation *loop : innermostLoops(job.function))
    tryOn(loop, job,
          [&](Draft &draft) { return rewrite(&draft.body().front()); });
}

void takt::onNests(const RewriteJob &job, function_ref<bool(Draft &)> rewrite,
                   function_ref<bool(Operation *)> suits) {
  SmallVector<Operation *> nests;
  job.function->walk<WalkOrder::PreOrder>([&](Operation *op) {
    if (!isFor(op) || (suits && !suits(op)) || findBarrier(op))
      return WalkResult::advance();
    nests.push_back(op);
    return WalkResult::skip();
  });
  for (Operation *nest : nests)
    tryOn(nest, job, rewrite);
}
