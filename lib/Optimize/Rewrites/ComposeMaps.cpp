//===- ComposeMaps.cpp - Folds affine.apply into its users ----------------===//

#include "Dependence/ConstantValues.h"
#include "Optimize/Loops.h"
#include "Optimize/Rewrites/Rewrites.h"
#include "Optimize/Wrapping.h"

#include "mlir/Dialect/Affine/IR/AffineOps.h"
#include "mlir/IR/IntegerSet.h"

using namespace mlir;
using namespace mlir::affine;
using namespace takt;

static AffineMap composeFully(AffineMap map, SmallVector<Value> &operands) {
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

/// Gives `op` another map in place of the one at that `place` in `mapsOf`.
static void setMap(Operation *op, size_t place, AffineMap map,
                   ValueRange operands) {
  if (auto loop = dyn_cast<AffineForOp>(op))
    return place == 0 ? loop.setLowerBound(operands, removeDuplicateExprs(map))
                      : loop.setUpperBound(operands, removeDuplicateExprs(map));
  if (auto branch = dyn_cast<AffineIfOp>(op))
    return branch.setConditional(
        IntegerSet::get(map.getNumDims(), map.getNumSymbols(), map.getResults(),
                        branch.getIntegerSet().getEqFlags()),
        operands);
  unsigned count = accessIndices(op).size();
  op->setAttr("map", AffineMapAttr::get(map));
  op->setOperands(op->getNumOperands() - count, count, operands);
}

void takt::composeMaps(Operation *root) {
  // Simplifying moves terms into and out of dividends, as if nothing wrapped.
  // A draft gets a guard against that, but a whole function does not.
  bool isUnguarded = isa<func::FuncOp>(root);
  root->walk([&](Operation *op) {
    if (!isa<AffineForOp, AffineIfOp, AffineLoadOp, AffineStoreOp>(op))
      return;
    for (size_t place : llvm::seq(mapsOf(op).size())) {
      auto [old, inputs] = mapsOf(op)[place];
      SmallVector<Value> operands(inputs);
      AffineMap map = composeFully(old, operands);
      if (isReadable(map.getResults()) &&
          !(isUnguarded && (WrapAnalysis().dividendMayWrap(old, inputs) ||
                            WrapAnalysis().dividendMayWrap(map, operands))))
        setMap(op, place, map, operands);
    }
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
