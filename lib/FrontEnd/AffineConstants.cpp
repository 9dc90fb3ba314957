//===- AffineConstants.cpp - Keeps affine maps printable ------------------===//
//
// Upstream's folders move constant operands into maps and sets. MLIR prints the
// least 64-bit integer there, but cannot parse it.
//
//===----------------------------------------------------------------------===//

#include "FrontEnd/Lowerings.h"

#include "mlir/Dialect/Affine/IR/AffineOps.h"
#include "mlir/Dialect/Arith/IR/Arith.h"
#include "mlir/IR/IntegerSet.h"

using namespace mlir;
using namespace takt;
using namespace takt::frontend;

/// If `map` holds that integer, makes it a new last symbol and returns its
/// value.
static Value extractLeast(Operation *op, AffineMap &map) {
  OpBuilder builder(op);
  AffineMap changed =
      map.replace(builder.getAffineConstantExpr(INT64_MIN),
                  builder.getAffineSymbolExpr(map.getNumSymbols()),
                  map.getNumDims(), map.getNumSymbols() + 1);
  if (!changed.isFunctionOfSymbol(map.getNumSymbols()))
    return nullptr;
  map = changed;
  return arith::ConstantIndexOp::create(builder, op->getLoc(), INT64_MIN);
}

static void extractFromBounds(affine::AffineForOp loop) {
  AffineMap lower = loop.getLowerBoundMap(), upper = loop.getUpperBoundMap();
  if (Value least = extractLeast(loop, lower)) {
    loop.getLowerBoundOperandsMutable().append(least);
    loop.setLowerBoundMap(lower);
  }
  if (Value least = extractLeast(loop, upper)) {
    loop.getUpperBoundOperandsMutable().append(least);
    loop.setUpperBoundMap(upper);
  }
}

void frontend::extractLeastConstants(ModuleOp module) {
  module.walk([](Operation *op) {
    if (!isa_and_nonnull<affine::AffineDialect>(op->getDialect()))
      return;
    if (auto loop = dyn_cast<affine::AffineForOp>(op)) {
      extractFromBounds(loop);
    } else if (auto branch = dyn_cast<affine::AffineIfOp>(op)) {
      IntegerSet set = branch.getIntegerSet();
      AffineMap map = AffineMap::get(set.getNumDims(), set.getNumSymbols(),
                                     set.getConstraints(), op->getContext());
      if (Value least = extractLeast(op, map)) {
        op->insertOperands(op->getNumOperands(), least);
        branch.setIntegerSet(
            IntegerSet::get(map.getNumDims(), map.getNumSymbols(),
                            map.getResults(), set.getEqFlags()));
      }
    } else if (auto attribute = op->getAttrOfType<AffineMapAttr>("map")) {
      AffineMap map = attribute.getValue();
      if (Value least = extractLeast(op, map)) {
        op->insertOperands(op->getNumOperands(), least);
        op->setAttr("map", AffineMapAttr::get(map));
      }
    }
  });
}
