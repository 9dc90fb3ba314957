//===- IndexBases.cpp - Indices that are split or joined ------------------===//

#include "Evaluate/IndexBases.h"

using namespace mlir;
using namespace takt;

bool takt::hasBasis(Operation *op) {
  return llvm::is_contained(
      {"affine.delinearize_index", "affine.linearize_index"},
      op->getName().getStringRef());
}

SmallVector<AffineExpr> takt::basisExprsOf(Operation *op) {
  MLIRContext *context = op->getContext();
  ArrayRef<int64_t> basis =
      op->getAttrOfType<DenseI64ArrayAttr>("static_basis");
  unsigned numIndices =
      op->getNumOperands() - count_if(basis, ShapedType::isDynamic);
  SmallVector<AffineExpr> sizes;
  unsigned operand = numIndices;
  for (int64_t size : basis)
    sizes.push_back(ShapedType::isDynamic(size)
                        ? getAffineDimExpr(operand++, context)
                        : getAffineConstantExpr(size, context));
  // The outermost size may be left out, and changes no result.
  ArrayRef<AffineExpr> inner =
      ArrayRef(sizes).take_back(std::max(numIndices, op->getNumResults()) - 1);

  AffineExpr whole = getAffineDimExpr(0, context);
  if (op->getNumResults() == 1) {
    for (auto [axis, size] : enumerate(inner))
      whole = whole * size + getAffineDimExpr(axis + 1, context);
    return {whole};
  }
  SmallVector<AffineExpr> digits;
  for (AffineExpr size : reverse(inner)) {
    digits.push_back(whole % size);
    whole = whole.floorDiv(size);
  }
  digits.push_back(whole);
  return to_vector(reverse(digits));
}
