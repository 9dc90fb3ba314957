//===- ViewPlaces.cpp - Where a view lies in its source -------------------===//

#include "Dependence/ViewPlaces.h"

#include "Dependence/IndexExprs.h"
#include "Dialect/OpKinds.h"
#include "Evaluate/Evaluate.h"
#include "Model/Arithmetic.h"

#include "mlir/Dialect/MemRef/IR/MemRef.h"

using namespace mlir;
using namespace takt;

using Exprs = SmallVector<AffineExpr>;

/// Longer chains of views would make large expressions.
static constexpr unsigned mostViews = 8;
/// No memory has more elements.
static constexpr int64_t longestAxis = int64_t(1) << 48;

namespace {
/// Follows subscripts from a view to its source. Their dimensions are the
/// subscripts of the first view, and their symbols the offsets on the way.
struct ViewWalk {
  explicit ViewWalk(Value view);

  Value memref;
  Exprs subscripts;
  SmallVector<Value> offsets;

private:
  AffineExpr exprOf(OpFoldResult number);
  std::optional<Exprs> inSource(Operation *view);
  std::optional<Exprs> inSource(memref::SubViewOp view);
  std::optional<Exprs> inSource(memref::ReinterpretCastOp view);
};
} // namespace

Value takt::withoutCasts(Value memref) {
  while (isa_and_nonnull<memref::CastOp, memref::AssumeAlignmentOp>(
             memref.getDefiningOp()) &&
         isa<MemRefType>(memref.getDefiningOp()->getOperand(0).getType()))
    memref = memref.getDefiningOp()->getOperand(0);
  return memref;
}

AffineExpr ViewWalk::exprOf(OpFoldResult number) {
  if (std::optional<int64_t> constant = getConstantIntValue(number))
    return getAffineConstantExpr(*constant, memref.getContext());
  offsets.push_back(cast<Value>(number));
  return getAffineSymbolExpr(offsets.size() - 1, memref.getContext());
}

std::optional<Exprs> ViewWalk::inSource(memref::SubViewOp view) {
  std::optional<SmallVector<int64_t>> strides =
      getConstantIntValues(view.getMixedStrides());
  if (!strides)
    return std::nullopt;
  llvm::SmallBitVector dropped = view.getDroppedDims();
  ArrayRef<AffineExpr> rest = subscripts;
  Exprs result;
  for (auto [axis, offset] : llvm::enumerate(view.getMixedOffsets())) {
    result.push_back(exprOf(offset));
    if (!dropped[axis])
      result.back() = result.back() + rest.consume_front() * (*strides)[axis];
  }
  return result;
}

/// Splits a position in row-major order. False if a size is not known.
static bool appendDigits(AffineExpr position, ArrayRef<int64_t> sizes,
                         Exprs &digits) {
  if (any_of(sizes.drop_front(), [](int64_t size) { return size <= 0; }))
    return false;
  for (auto [axis, size] : enumerate(sizes)) {
    AffineExpr digit =
        position.floorDiv(llvm::product_of(sizes.drop_front(axis + 1)));
    digits.push_back(axis == 0 ? digit : digit % size);
  }
  return true;
}

/// Its offset counts from the start of the buffer, and it may reach past its
/// source. So that must be a whole buffer, or be seen to hold the view.
std::optional<Exprs> ViewWalk::inSource(memref::ReinterpretCastOp view) {
  auto type = dyn_cast<MemRefType>(view.getSource().getType());
  std::optional<SmallVector<int64_t>> strides =
      getConstantIntValues(view.getMixedStrides());
  if (!type || !type.getLayout().isIdentity() || type.getRank() == 0 ||
      !strides)
    return std::nullopt;
  AffineExpr position = exprOf(view.getMixedOffsets().front());
  Wide last = view.getStaticOffsets().front();
  bool isKnown = last >= 0 && type.hasStaticShape();
  for (auto [subscript, stride, size] :
       zip_equal(subscripts, *strides, view.getStaticSizes())) {
    position = position + subscript * stride;
    isKnown &= stride >= 0 && size > 0 && last < never;
    last += isKnown ? Wide(stride) * (size - 1) : 0;
  }
  Exprs result;
  if ((isa_and_nonnull<memref::AllocOp, memref::AllocaOp, memref::GetGlobalOp>(
           view.getSource().getDefiningOp()) ||
       (isKnown && last < type.getNumElements())) &&
      appendDigits(position, type.getShape(), result))
    return result;
  return std::nullopt;
}

std::optional<Exprs> ViewWalk::inSource(Operation *view) {
  if (auto part = dyn_cast<memref::SubViewOp>(view))
    return inSource(part);
  if (auto recast = dyn_cast<memref::ReinterpretCastOp>(view))
    return inSource(recast);
  Exprs result;
  if (auto transpose = dyn_cast<memref::TransposeOp>(view)) {
    result.resize(subscripts.size());
    for (auto [axis, subscript] : llvm::enumerate(subscripts))
      result[transpose.getPermutation().getDimPosition(axis)] = subscript;
  } else if (auto expand = dyn_cast<memref::ExpandShapeOp>(view)) {
    for (const ReassociationIndices &group : expand.getReassociationIndices()) {
      result.push_back(subscripts[group.front()]);
      for (int64_t axis : drop_begin(group)) {
        if (expand.getResultType().isDynamicDim(axis))
          return std::nullopt;
        result.back() =
            result.back() * expand.getResultType().getDimSize(axis) +
            subscripts[axis];
      }
    }
  } else if (auto collapse = dyn_cast<memref::CollapseShapeOp>(view)) {
    ArrayRef<int64_t> shape = collapse.getSrcType().getShape();
    for (auto [subscript, group] :
         zip_equal(subscripts, collapse.getReassociationIndices()))
      if (!appendDigits(subscript, shape.slice(group.front(), group.size()),
                        result))
        return std::nullopt;
    result.resize(shape.size(), getAffineConstantExpr(0, view->getContext()));
  } else {
    return std::nullopt;
  }
  return result;
}

ViewWalk::ViewWalk(Value view) : memref(withoutCasts(view)) {
  auto type = dyn_cast<MemRefType>(memref.getType());
  if (!type)
    return;
  for (int64_t axis = 0; axis < type.getRank(); ++axis)
    subscripts.push_back(getAffineDimExpr(axis, view.getContext()));
  for (unsigned count = 0; count < mostViews && memref.getDefiningOp();
       ++count) {
    std::optional<Exprs> next = inSource(memref.getDefiningOp());
    if (!next)
      return;
    subscripts = std::move(*next);
    memref = withoutCasts(memref.getDefiningOp()->getOperand(0));
  }
}

Value takt::sourceBehind(Value memref) { return ViewWalk(memref).memref; }

Place takt::placeOf(Operation *access, bool behindViews) {
  MLIRContext *context = access->getContext();
  Place place = {accessedMemRef(access), accessMap(access),
                 accessIndices(access)};
  if (!place.map)
    place.map =
        AffineMap::getMultiDimIdentityMap(place.operands.size(), context);
  if (!behindViews)
    return place;
  ViewWalk walk(place.memref);
  unsigned numSymbols = place.map.getNumSymbols();
  Exprs offsets;
  for (size_t count = 0; count < walk.offsets.size(); ++count)
    offsets.push_back(getAffineSymbolExpr(numSymbols++, context));
  for (AffineExpr &expr : walk.subscripts)
    expr = expr.replaceDimsAndSymbols(place.map.getResults(), offsets);
  append_range(place.operands, walk.offsets);
  return {walk.memref,
          AffineMap::get(place.map.getNumDims(), numSymbols, walk.subscripts,
                         context),
          place.operands};
}

/// The values of one subscript of the source, over the shape of `view`.
static std::optional<ValueBounds> extentOf(AffineExpr expr, Value view,
                                           const ViewWalk &walk) {
  SmallVector<ValueBounds> inputs;
  for (int64_t size : cast<MemRefType>(withoutCasts(view).getType()).getShape())
    inputs.push_back({0, ShapedType::isDynamic(size) ? longestAxis : size - 1});
  unsigned numDims = inputs.size();
  for (Value offset : walk.offsets)
    inputs.push_back(IndexExprs().boundsOf(offset));
  return boundsOver(expr, numDims, [&](unsigned at) { return inputs[at]; });
}

bool takt::areDisjointViews(Value first, Value second) {
  ViewWalk one(first), other(second);
  return one.subscripts.size() == other.subscripts.size() &&
         any_of(zip_equal(one.subscripts, other.subscripts), [&](auto pair) {
           auto a = extentOf(std::get<0>(pair), first, one);
           auto b = extentOf(std::get<1>(pair), second, other);
           return a && b && (a->high < b->low || b->high < a->low);
         });
}

bool takt::areDisjointBytes(Value first, Value second) {
  auto one = first.getDefiningOp<memref::ViewOp>();
  auto other = second.getDefiningOp<memref::ViewOp>();
  auto endsBefore = [](memref::ViewOp lower, memref::ViewOp upper) {
    std::optional<int64_t> from = smallConstantOf(lower.getByteShift());
    std::optional<int64_t> to = smallConstantOf(upper.getByteShift());
    MemRefType type = lower.getType();
    uint64_t bytes = llvm::PowerOf2Ceil(
        llvm::divideCeil(bitWidthOf(type.getElementType()), CHAR_BIT));
    return from && to && bytes > 0 && type.hasStaticShape() &&
           *from + Wide(type.getNumElements()) * bytes <= *to;
  };
  return one && other && one.getSource() == other.getSource() &&
         (endsBefore(one, other) || endsBefore(other, one));
}
