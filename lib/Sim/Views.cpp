//===- Views.cpp - Evaluates the operations on memref descriptors ---------===//

#include "Model/Arithmetic.h"
#include "Sim/Data.h"

#include "mlir/Dialect/MemRef/IR/MemRef.h"
#include "mlir/IR/TypeUtilities.h"
#include "llvm/ADT/TypeSwitch.h"

using namespace mlir;
using namespace takt;
using namespace takt::sim;

namespace {
class ViewEvaluator {
public:
  ViewEvaluator(Operation *op, ArrayRef<Datum> inputs)
      : op(op), inputs(inputs), view(*inputs.front().view) {}

  std::optional<Data> run();

private:
  SmallVector<int64_t, 4> resolve(ArrayRef<OpFoldResult> mixed) const;
  void apply(memref::SubViewOp subview);
  void apply(memref::ReinterpretCastOp cast);
  void apply(memref::ViewOp bytes);
  void apply(memref::TransposeOp transpose);
  void apply(memref::CollapseShapeOp collapse);
  void apply(memref::ExpandShapeOp expand);
  Data describe() const;

  Operation *op;
  ArrayRef<Datum> inputs;
  /// Starts as the source, and becomes the result.
  View view;
};
} // namespace

/// Wraps instead of overflowing; such a view is out of bounds anyway.
static int64_t multiplyAdd(int64_t a, int64_t b, int64_t c = 0) {
  return int64_t(Wide(a) * b + c);
}

SmallVector<int64_t, 4>
ViewEvaluator::resolve(ArrayRef<OpFoldResult> mixed) const {
  SmallVector<int64_t, 4> numbers;
  for (OpFoldResult entry : mixed) {
    auto value = dyn_cast<Value>(entry);
    numbers.push_back(
        value
            ? inputs[llvm::find(op->getOperands(), value) - op->operand_begin()]
                  .integer()
            : cast<IntegerAttr>(cast<Attribute>(entry)).getInt());
  }
  return numbers;
}

void ViewEvaluator::apply(memref::SubViewOp subview) {
  SmallVector<int64_t, 4> strides = std::exchange(view.strides, {});
  llvm::SmallBitVector dropped = subview.getDroppedDims();
  view.sizes.clear();
  for (auto [axis, offset, size, step] : enumerate(
           resolve(subview.getMixedOffsets()), resolve(subview.getMixedSizes()),
           resolve(subview.getMixedStrides()))) {
    view.offset = multiplyAdd(offset, strides[axis], view.offset);
    if (dropped[axis])
      continue;
    view.sizes.push_back(size);
    view.strides.push_back(multiplyAdd(step, strides[axis]));
  }
}

void ViewEvaluator::apply(memref::ReinterpretCastOp cast) {
  view.offset = resolve(cast.getMixedOffsets()).front();
  view.sizes = resolve(cast.getMixedSizes());
  view.strides = resolve(cast.getMixedStrides());
  view.layout = {};
}

void ViewEvaluator::apply(memref::ViewOp bytes) {
  view.byteShift = multiplyAdd(inputs[1].integer(), 1,
                               multiplyAdd(view.offset, 1, view.byteShift));
  view.offset = 0;
  view.element = bytes.getType().getElementType();
  view.sizes = shapeOf(bytes.getType(), inputs.drop_front(2));
  view.makeContiguous();
}

void ViewEvaluator::apply(memref::TransposeOp transpose) {
  View source = view;
  for (size_t axis = 0; axis < view.sizes.size(); ++axis) {
    unsigned from = transpose.getPermutation().getDimPosition(axis);
    view.sizes[axis] = source.sizes[from];
    view.strides[axis] = source.strides[from];
  }
}

void ViewEvaluator::apply(memref::CollapseShapeOp collapse) {
  SmallVector<int64_t, 4> sizes = std::exchange(view.sizes, {});
  SmallVector<int64_t, 4> strides = std::exchange(view.strides, {});
  for (const ReassociationIndices &group : collapse.getReassociationIndices()) {
    view.sizes.push_back(1);
    view.strides.push_back(1);
    for (int64_t axis : group) {
      view.sizes.back() = multiplyAdd(view.sizes.back(), sizes[axis]);
      if (sizes[axis] != 1)
        view.strides.back() = strides[axis];
    }
  }
}

void ViewEvaluator::apply(memref::ExpandShapeOp expand) {
  view.sizes = resolve(expand.getMixedOutputShape());
  SmallVector<int64_t, 4> strides(view.sizes.size(), 1);
  for (auto [group, stride] :
       zip(expand.getReassociationIndices(), view.strides))
    for (int64_t axis : reverse(group))
      strides[axis] =
          std::exchange(stride, multiplyAdd(stride, view.sizes[axis]));
  view.strides = strides;
}

/// The results of `memref.extract_strided_metadata`.
Data ViewEvaluator::describe() const {
  Data data = {Datum::of({view.buffer, view.element, view.byteShift}),
               Datum::index(view.offset)};
  for (int64_t number : llvm::concat<const int64_t>(view.sizes, view.strides))
    data.push_back(Datum::index(number));
  return data;
}

std::optional<Data> ViewEvaluator::run() {
  if (isa<memref::DeallocOp>(op))
    return Data();
  if (isa<memref::RankOp>(op))
    return Data{Datum::index(std::ssize(view.sizes))};
  if (isa<memref::ExtractStridedMetadataOp>(op))
    return describe();
  if (isa<memref::DimOp>(op)) {
    if (inputs[1].bits.uge(view.sizes.size()))
      return std::nullopt;
    return Data{Datum::index(view.sizes[inputs[1].integer()])};
  }
  // Casts leave the view as it is.
  llvm::TypeSwitch<Operation *>(op)
      .Case<memref::SubViewOp, memref::ReinterpretCastOp, memref::ViewOp,
            memref::TransposeOp, memref::CollapseShapeOp,
            memref::ExpandShapeOp>([&](auto typed) { apply(typed); });
  auto type = dyn_cast<MemRefType>(op->getResult(0).getType());
  if (type && failed(verifyCompatibleShape(type.getShape(), view.sizes)))
    return std::nullopt;
  return Data{Datum::of(std::move(view))};
}

StringRef sim::whyNoView(Operation *op, const View &source) {
  if (op->getName().getDialectNamespace() == "arith")
    return "it changes the type of a memref's elements";
  if (isa<memref::ViewOp>(op) &&
      isa<BaseMemRefType>(getElementTypeOrSelf(op->getResult(0))))
    return "it reads bytes as memrefs";
  if (isa<memref::ViewOp>(op) && !canSimulate(op->getResult(0).getType()))
    return "its elements are no scalars";
  if (!source.layout || op->getNumResults() == 0 ||
      isa<memref::DimOp, memref::RankOp>(op))
    return "";
  if (isa<memref::ReinterpretCastOp>(op))
    return source.layout.getNumResults() == 1
               ? ""
               : "a layout with several results gives its elements no order";
  // Only a cast through an unranked memref can hide the layout from the type.
  auto type = dyn_cast<MemRefType>(op->getResult(0).getType());
  bool keepsLayout =
      isa<memref::CastOp, memref::MemorySpaceCastOp, memref::AssumeAlignmentOp>(
          op) &&
      (!type || type.getLayout().getAffineMap() == source.layout);
  return keepsLayout ? "" : "the layout of its source has no strides";
}

std::optional<Data> sim::evaluateView(Operation *op, ArrayRef<Datum> inputs) {
  return ViewEvaluator(op, inputs).run();
}
