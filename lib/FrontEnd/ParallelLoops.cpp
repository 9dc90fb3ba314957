//===- ParallelLoops.cpp - Makes nests of parallel loops ------------------===//

#include "FrontEnd/Lowerings.h"

#include "mlir/Dialect/Affine/IR/AffineOps.h"
#include "mlir/Dialect/Arith/IR/Arith.h"
#include "mlir/Dialect/SCF/IR/SCF.h"
#include "mlir/Dialect/SCF/Transforms/Transforms.h"

using namespace mlir;
using namespace takt;
using namespace takt::frontend;

/// Upstream's conversion does not take reductions.
static SmallVector<Value> buildNest(OpBuilder &builder, scf::ParallelOp loop) {
  auto buildBody = [&](OpBuilder &inner, Location, ValueRange counters,
                       ValueRange sums) {
    scf::ValueVector next = cloneBody(inner, *loop.getBody(), counters);
    for (auto [value, sum, reduction] : llvm::zip_equal(
             next, sums, loop.getBody()->getTerminator()->getRegions()))
      value = cloneBody(inner, reduction.front(), {sum, value}).front();
    return next;
  };
  return scf::buildLoopNest(builder, loop.getLoc(), loop.getLowerBound(),
                            loop.getUpperBound(), loop.getStep(),
                            loop.getInitVals(), buildBody)
      .results;
}

static arith::AtomicRMWKind reductionOf(affine::AffineParallelOp loop,
                                        size_t result) {
  return arith::AtomicRMWKind(
      cast<IntegerAttr>(loop.getReductions()[result]).getInt());
}

/// The loops within those of `counters`. Upstream would lower all that is
/// affine in them too, and so hide the subscripts from the optimiser.
static SmallVector<Value> buildNest(OpBuilder &builder,
                                    affine::AffineParallelOp loop,
                                    SmallVector<Value> counters,
                                    ValueRange sums) {
  unsigned depth = counters.size();
  if (depth == loop.getNumDims()) {
    SmallVector<Value> next = cloneBody(builder, *loop.getBody(), counters);
    for (auto [result, value] : enumerate(next))
      value = arith::getReductionOp(reductionOf(loop, result), builder,
                                    loop.getLoc(), sums[result], value);
    return next;
  }
  auto buildBody = [&](OpBuilder &inner, Location location, Value counter,
                       ValueRange carried) {
    counters.push_back(counter);
    affine::AffineYieldOp::create(inner, location,
                                  buildNest(inner, loop, counters, carried));
  };
  return affine::AffineForOp::create(
             builder, loop.getLoc(), loop.getLowerBoundsOperands(),
             loop.getLowerBoundMap(depth), loop.getUpperBoundsOperands(),
             loop.getUpperBoundMap(depth), loop.getSteps()[depth], sums,
             buildBody)
      .getResults();
}

Value frontend::buildIdentity(ImplicitLocOpBuilder &builder,
                              arith::AtomicRMWKind kind, Type type) {
  // Upstream asks the type for its width, which an index does not have.
  TypedAttr identity = arith::getIdentityValueAttr(
      kind, type.isIndex() ? builder.getI64Type() : type, builder,
      builder.getLoc());
  if (type.isIndex())
    identity = builder.getIndexAttr(cast<IntegerAttr>(identity).getInt());
  return arith::ConstantOp::create(builder, identity);
}

static LogicalResult serialize(RewriterBase &rewriter,
                               affine::AffineParallelOp loop) {
  SmallVector<Value> identities;
  for (auto [result, type] : enumerate(loop.getResultTypes())) {
    if (reductionOf(loop, result) == arith::AtomicRMWKind::assign)
      return emitError(loop.getLoc())
             << "the reduction 'assign' has no defined result";
    if (hasStorageType(type))
      return refuse(loop, "only signless integers can be reduced");
    ImplicitLocOpBuilder builder(loop.getLoc(), loop);
    identities.push_back(
        buildIdentity(builder, reductionOf(loop, result), type));
  }
  rewriter.replaceOp(loop, buildNest(rewriter, loop, {}, identities));
  return success();
}

LogicalResult frontend::serializeLoops(ModuleOp module, Ops ops) {
  for (Operation *op : ops) {
    IRRewriter rewriter(op);
    if (auto parallel = dyn_cast<scf::ParallelOp>(op))
      rewriter.replaceOp(op, buildNest(rewriter, parallel));
    else if (auto forall = dyn_cast<scf::ForallOp>(op))
      std::ignore = scf::forallToForLoop(rewriter, forall);
    else if (failed(serialize(rewriter, cast<affine::AffineParallelOp>(op))))
      return failure();
  }
  return success();
}
