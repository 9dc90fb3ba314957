//===- FoldViews.cpp - Indexes the memory behind a view -------------------===//

#include "Optimize/Legality.h"
#include "Optimize/Loops.h"
#include "Optimize/Rewrites/Edits.h"
#include "Optimize/Rewrites/Rewrites.h"

#include "mlir/Dialect/Affine/IR/AffineOps.h"
#include "mlir/Dialect/Arith/Utils/Utils.h"
#include "mlir/Dialect/MemRef/IR/MemRef.h"

using namespace mlir;
using namespace mlir::affine;
using namespace takt;

static SmallVector<Value> subscriptsInSource(OpBuilder &builder,
                                             memref::SubViewOp view,
                                             ArrayRef<Value> inView) {
  llvm::SmallBitVector dropped = view.getDroppedDims();
  SmallVector<Value> subscripts;
  for (auto [axis, offset] : llvm::enumerate(view.getMixedOffsets())) {
    Value subscript =
        getValueOrCreateConstantIndexOp(builder, view.getLoc(), offset);
    if (!dropped[axis])
      subscript = AffineApplyOp::create(
          builder, view.getLoc(),
          builder.getAffineDimExpr(0) +
              builder.getAffineDimExpr(1) * view.getStaticStrides()[axis],
          ValueRange{subscript, inView.consume_front()});
    subscripts.push_back(subscript);
  }
  return subscripts;
}

/// Returns the new access, or null if `access` is not to a view that can go.
static Operation *foldOnce(Operation *access) {
  Operation *origin = accessedMemRef(access).getDefiningOp();
  auto view = dyn_cast_or_null<memref::SubViewOp>(origin);
  if (view ? ShapedType::isDynamicShape(view.getStaticStrides())
           : !isa_and_nonnull<memref::CastOp>(origin))
    return nullptr;
  Value source = origin->getOperand(0);
  if (!isa<MemRefType>(source.getType()))
    return nullptr;
  OpBuilder builder(access);
  SmallVector<Value> subscripts = subscriptsOf(builder, access);
  if (view)
    subscripts = subscriptsInSource(builder, view, subscripts);
  return replaceAccess(builder, access, source, subscripts);
}

void takt::foldViews(Operation *root) {
  ConstrainedBlocks constrained;
  for (Operation *access : accessesIn(root))
    if (!constrained.contains(access->getBlock()))
      while (access)
        access = foldOnce(access);
}
