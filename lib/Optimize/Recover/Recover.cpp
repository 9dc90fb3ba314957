//===- Recover.cpp - Finds the plain loops in those of C ------------------===//

#include "Optimize/Recover/Recover.h"

#include "Optimize/Legality.h"
#include "Optimize/Loops.h"

#include "mlir/Dialect/Affine/IR/AffineOps.h"
#include "mlir/Dialect/SCF/IR/SCF.h"

using namespace mlir;
using namespace mlir::affine;
using namespace takt;

SmallVector<Operation *> takt::freeNestsIn(Operation *root) {
  SmallVector<Operation *> nests;
  ConstrainedBlocks constrained;
  root->walk<WalkOrder::PreOrder>([&](Operation *op) {
    if (!isFor(op) || constrained.contains(op->getBlock()) || findBarrier(op))
      return WalkResult::advance();
    nests.push_back(op);
    return WalkResult::skip();
  });
  return nests;
}

template <typename Extreme>
static Value writeBound(OpBuilder &builder, Location location,
                        AffineBound bound) {
  if (bound.getMap().getNumResults() == 1)
    return builder.createOrFold<AffineApplyOp>(location, bound.getMap(),
                                               bound.getOperands());
  return Extreme::create(builder, location, bound.getMap(),
                         bound.getOperands());
}

std::pair<Value, Value> takt::writeBoundsOf(OpBuilder &builder,
                                            Operation *loop) {
  if (auto plain = dyn_cast<scf::ForOp>(loop))
    return {plain.getLowerBound(), plain.getUpperBound()};
  auto mapped = cast<AffineForOp>(loop);
  return {
      writeBound<AffineMaxOp>(builder, loop->getLoc(), mapped.getLowerBound()),
      writeBound<AffineMinOp>(builder, loop->getLoc(), mapped.getUpperBound())};
}

Value takt::bindToUnit(Value value, const Target &target) {
  Operation *op = value.getDefiningOp();
  std::optional<StringRef> unit =
      target.findUnit(op->getName().getStringRef(), op);
  if (!unit || !target.fitsClock(*unit)) {
    op->erase();
    return nullptr;
  }
  return issueOn(op, *unit, op->getPropertiesAsAttribute())->getResult(0);
}

static void exitEarly(const RewriteJob &job) {
  forEachIdlingLoop(job.function, [&](Operation *loop) {
    constexpr int64_t longestDelay = 64;
    Draft draft(loop);
    if (exitWhenIdle(&draft.body().front(), std::min(job.factor, longestDelay),
                     job.target))
      draft.commit(job.notes);
  });
}

ArrayRef<NamedRewrite> takt::recoverRewrites() {
  static constexpr NamedRewrite rewrites[] = {
      {"delinearize",
       [](const RewriteJob &job) {
         delinearizeNests(job.function, job.target, job.notes);
       }},
      {"exit-early", exitEarly},
      {"localize-cells", [](const RewriteJob &job) {
         localizeCells(job.function, job.analyzed, job.target, job.notes);
       }}};
  return rewrites;
}
