//===- FreeOps.cpp - Constants, casts, subscripts and views ---------------===//

#include "Evaluate/Constants.h"
#include "Evaluate/Evaluate.h"
#include "Evaluate/IndexBases.h"
#include "RTL/Circuit.h"

#include "mlir/Dialect/MemRef/IR/MemRef.h"
#include "llvm/ADT/TypeSwitch.h"

using namespace mlir;
using namespace takt;
using namespace takt::rtl;

using Exprs = SmallVector<Expr, 2>;

Exprs rtl::contiguousStrides(ArrayRef<Expr> sizes, Site &site) {
  Exprs strides(sizes.size(), Expr(1));
  for (size_t axis = sizes.size(); axis-- > 1;)
    strides[axis - 1] = site.multiply(strides[axis], sizes[axis]);
  return strides;
}

namespace {
/// Turns the descriptor of an operation's first operand into that of its
/// result.
struct ViewMaker {
  Exprs resolve(ArrayRef<OpFoldResult> mixed) const;
  void apply(memref::SubViewOp subview);
  void apply(memref::ReinterpretCastOp cast);
  void apply(memref::TransposeOp transpose);
  void apply(memref::CollapseShapeOp collapse);
  void apply(memref::ExpandShapeOp expand);

  Site &site;
  Descriptor view;
};
} // namespace

Exprs ViewMaker::resolve(ArrayRef<OpFoldResult> mixed) const {
  Exprs values;
  for (OpFoldResult entry : mixed)
    if (auto value = dyn_cast<Value>(entry))
      values.push_back(site.scalar(value));
    else
      values.emplace_back(cast<IntegerAttr>(cast<Attribute>(entry)).getInt());
  return values;
}

void ViewMaker::apply(memref::SubViewOp subview) {
  Exprs strides = std::exchange(view.strides, {});
  llvm::SmallBitVector dropped = subview.getDroppedDims();
  view.sizes.clear();
  for (auto [axis, offset, size, step] : enumerate(
           resolve(subview.getMixedOffsets()), resolve(subview.getMixedSizes()),
           resolve(subview.getMixedStrides()))) {
    view.offset = view.offset + site.multiply(offset, strides[axis]);
    if (!dropped[axis]) {
      view.sizes.push_back(size);
      view.strides.push_back(site.multiply(step, strides[axis]));
    }
  }
}

void ViewMaker::apply(memref::ReinterpretCastOp cast) {
  view.offset = resolve(cast.getMixedOffsets()).front();
  view.sizes = resolve(cast.getMixedSizes());
  view.strides = resolve(cast.getMixedStrides());
}

void ViewMaker::apply(memref::TransposeOp transpose) {
  Descriptor source = view;
  for (size_t axis = 0; axis < view.sizes.size(); ++axis) {
    unsigned from = transpose.getPermutation().getDimPosition(axis);
    view.sizes[axis] = source.sizes[from];
    view.strides[axis] = source.strides[from];
  }
}

void ViewMaker::apply(memref::CollapseShapeOp collapse) {
  Exprs sizes = std::exchange(view.sizes, {});
  Exprs strides = std::exchange(view.strides, {});
  for (const ReassociationIndices &group : collapse.getReassociationIndices()) {
    Expr size = 1, stride = strides[group.front()];
    for (int64_t axis : group) {
      size = site.multiply(size, sizes[axis]);
      stride = site.choose(isEqual(sizes[axis], 1), stride, strides[axis]);
    }
    view.sizes.push_back(size);
    view.strides.push_back(stride);
  }
}

void ViewMaker::apply(memref::ExpandShapeOp expand) {
  view.sizes = resolve(expand.getMixedOutputShape());
  Exprs strides(view.sizes.size(), Expr(1));
  for (auto [group, stride] :
       zip(expand.getReassociationIndices(), view.strides))
    for (int64_t axis : reverse(group))
      strides[axis] =
          std::exchange(stride, site.multiply(stride, view.sizes[axis]));
  view.strides = strides;
}

/// What the type of a memref says is simpler than what was computed.
static Pieces withKnownPieces(Value memref, Pieces pieces) {
  for (auto [piece, shape] :
       zip(drop_begin(pieces), shapeOfType(memref.getType())))
    if (shape.constant)
      piece = *shape.constant;
  return pieces;
}

static Pieces describe(OpResult result, const Descriptor &source, Site &site) {
  Operation *op = result.getOwner();
  if (isa<memref::RankOp>(op))
    return {std::ssize(source.sizes)};
  if (isa<memref::DimOp>(op)) {
    Expr axis = site.scalar(op->getOperand(1)), size;
    for (auto [number, candidate] : enumerate(reverse(source.sizes)))
      size = site.choose(
          number ? isEqual(axis, source.sizes.size() - 1 - number) : yes,
          candidate, size);
    return {size};
  }
  if (result.getResultNumber() == 0)
    return {source.array, 0};
  return {source.pack()[result.getResultNumber()]};
}

static Pieces evaluateView(OpResult result, Site &site) {
  Operation *op = result.getOwner();
  auto source = dyn_cast<MemRefType>(op->getOperand(0).getType());
  auto type = dyn_cast<MemRefType>(result.getType());
  ViewMaker maker = {site, site.memref(op->getOperand(0))};
  if (source &&
      isa<memref::RankOp, memref::DimOp, memref::ExtractStridedMetadataOp>(op))
    return describe(result, maker.view, site);
  if (!source || !type || source.getElementType() != type.getElementType() ||
      isa<memref::ViewOp>(op) ||
      (!source.isStrided() && source.getLayout() != type.getLayout())) {
    site.circuit.plan.refuse(
        op, "a view that is unranked, changes the type of "
            "the elements, or looks into a layout without strides");
    return {};
  }
  // Casts leave the view as it is.
  llvm::TypeSwitch<Operation *>(op)
      .Case<memref::SubViewOp, memref::ReinterpretCastOp, memref::TransposeOp,
            memref::CollapseShapeOp, memref::ExpandShapeOp>(
          [&](auto typed) { maker.apply(typed); });
  return withKnownPieces(result, maker.view.pack());
}

static Pieces evaluateScalar(OpResult result, Site &site) {
  Operation *op = result.getOwner();
  StringRef name = meaningName(op);
  unsigned width = bitWidthOf(result.getType());
  if (hasBasis(op))
    return {
        site.apply(
                ArrayRef(basisExprsOf(op)).slice(result.getResultNumber(), 1),
                op->getNumOperands(), op->getOperands())
            .front()};
  if (name.consume_front("affine.")) {
    AffineMap map = op->getAttrOfType<AffineMapAttr>("map").getValue();
    return {site.extreme(
        site.apply(map.getResults(), map.getNumDims(), op->getOperands()),
        name == "min")};
  }
  if (width > 0 && isCast(op)) {
    Expr value = site.scalar(op->getOperand(0));
    if (name == "arith.index_castui")
      value = site.wrap(value, bitWidthOf(op->getOperand(0).getType()), false);
    // The range of a wide integer says too little to rely on.
    if (bitWidthOf(op->getOperand(0).getType()) > 64)
      return {
          site.define("cast", value.bits(width), Span::ofBits(width, true))};
    return {site.wrap(value, width, true)};
  }
  std::optional<APInt> bits =
      width > 0 ? constantOf(op, site.circuit.plan.target.numbers())
                : std::nullopt;
  if (bits && bits->isSignedIntN(64))
    return {bits->getSExtValue()};
  if (bits)
    return {site.define("constant", *bits, Span::ofBits(width, true))};
  site.circuit.plan.refuse(op,
                           formatted("values of type {0}", result.getType()));
  return {};
}

Pieces rtl::evaluateFree(OpResult result, Site &site) {
  Operation *op = result.getOwner();
  if (Array *array = site.circuit.plan.arrayOf(result))
    return withKnownPieces(
        result, Pieces(2 + 2 * array->type.getRank(), Expr(array->number)));
  if (meaningName(op) == "arith.select") {
    Net condition = site.bits(op->getOperand(0));
    Pieces pieces = site.read(op->getOperand(1));
    for (auto [piece, other] : zip_equal(pieces, site.read(op->getOperand(2))))
      piece = site.choose(condition, piece, other);
    return pieces;
  }
  if (op->getNumOperands() > 0 &&
      isa<BaseMemRefType>(op->getOperand(0).getType()))
    return evaluateView(result, site);
  return evaluateScalar(result, site);
}
