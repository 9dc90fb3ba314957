//===- ComposeMaps.cpp - Folds affine.apply into its users ----------------===//

#include "Dependence/ConstantValues.h"
#include "Optimize/Loops.h"
#include "Optimize/Rewrites/Rewrites.h"

#include "mlir/Dialect/Affine/IR/AffineOps.h"
#include "mlir/IR/IntegerSet.h"

using namespace mlir;
using namespace mlir::affine;
using namespace takt;

static AffineMap compose(AffineMap map, SmallVector<Value> &operands) {
  fullyComposeAffineMapAndOperands(&map, &operands);
  // Such as the size of a memref whose type gives it.
  for (auto [place, operand] : llvm::enumerate(operands))
    if (std::optional<int64_t> known = ConstantValues().valueOf(operand)) {
      MLIRContext *context = map.getContext();
      unsigned dims = map.getNumDims();
      map = map.replace(
          place < dims ? getAffineDimExpr(place, context)
                       : getAffineSymbolExpr(place - dims, context),
          getAffineConstantExpr(*known, context), dims, map.getNumSymbols());
    }
  canonicalizeMapAndOperands(&map, &operands);
  return simplifyAffineMap(map);
}

static void composeBounds(AffineForOp loop) {
  SmallVector<Value> low(loop.getLowerBoundOperands());
  SmallVector<Value> high(loop.getUpperBoundOperands());
  AffineMap map = compose(loop.getLowerBoundMap(), low);
  loop.setLowerBound(low, removeDuplicateExprs(map));
  map = compose(loop.getUpperBoundMap(), high);
  loop.setUpperBound(high, removeDuplicateExprs(map));
}

static void composeCondition(AffineIfOp branch) {
  IntegerSet set = branch.getIntegerSet();
  SmallVector<Value> operands(branch.getOperands());
  AffineMap map =
      compose(AffineMap::get(set.getNumDims(), set.getNumSymbols(),
                             set.getConstraints(), set.getContext()),
              operands);
  branch.setConditional(IntegerSet::get(map.getNumDims(), map.getNumSymbols(),
                                        map.getResults(), set.getEqFlags()),
                        operands);
}

void takt::composeMaps(Operation *root) {
  root->walk([](Operation *op) {
    if (auto loop = dyn_cast<AffineForOp>(op))
      return composeBounds(loop);
    if (auto branch = dyn_cast<AffineIfOp>(op))
      return composeCondition(branch);
    if (!isa<AffineLoadOp, AffineStoreOp>(op))
      return;
    SmallVector<Value> operands(accessIndices(op));
    unsigned count = operands.size();
    op->setAttr("map", AffineMapAttr::get(compose(accessMap(op), operands)));
    op->setOperands(op->getNumOperands() - count, count, operands);
  });
}

void takt::nameSubscripts(Operation *root) {
  root->walk([](Operation *op) {
    if (!isa<AffineLoadOp, AffineStoreOp>(op))
      return;
    OpBuilder builder(op);
    for (OpOperand &index :
         op->getOpOperands().take_back(accessIndices(op).size()))
      if (Operation *maker = index.get().getDefiningOp();
          maker && maker->getNumResults() > 1)
        index.set(AffineApplyOp::create(
            builder, op->getLoc(), builder.getDimIdentityMap(), index.get()));
  });
}
