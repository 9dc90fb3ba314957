//===- Scalarizer.cpp - Splits vectors and complex numbers ----------------===//
//
// Upstream stops at vectors of one dimension, and at `complex.create`, `.re`
// and `.im`, since LLVM takes over from there.
//
//===----------------------------------------------------------------------===//

#include "FrontEnd/Scalarizer.h"

#include "Dialect/OpKinds.h"

#include "mlir/Conversion/ComplexToStandard/ComplexToStandard.h"
#include "mlir/Dialect/Affine/IR/AffineOps.h"
#include "mlir/Dialect/Complex/IR/Complex.h"
#include "mlir/Dialect/Func/IR/FuncOps.h"
#include "mlir/Dialect/MemRef/IR/MemRef.h"
#include "mlir/Dialect/UB/IR/UBOps.h"
#include "mlir/IR/TypeUtilities.h"
#include "mlir/Transforms/DialectConversion.h"

using namespace mlir;
using namespace takt;
using namespace takt::frontend;

namespace {
/// Builds the new operations beside the old ones, and erases those at the end.
class Scalarizer {
public:
  explicit Scalarizer(MLIRContext *context)
      : builder(UnknownLoc::get(context), context) {}

  LogicalResult run(ModuleOp module);

private:
  Lanes lanesOf(ValueRange values) const;
  void define(ValueRange values, ValueRange parts);
  LogicalResult visitRegions(Operation *op);
  LogicalResult visit(Operation *op);
  FailureOr<Lanes> split(Operation *op);
  Operation *rebuild(Operation *op);
  FailureOr<Lanes> splitConstant(Operation *op);
  Lanes splitElementwise(Operation *op);
  Lanes splitAccess(Operation *op);
  Lanes splitView(Operation *op);

  ImplicitLocOpBuilder builder;
  DenseMap<Value, Lanes> lanes;
  SmallVector<Operation *> replaced;
  /// Each block whose arguments were replaced, with the number of old ones.
  SmallVector<std::pair<Block *, unsigned>> blocks;
};
} // namespace

/// Each lane becomes an operation, and the scheduler is for blocks of about
/// this size at most.
static constexpr int64_t mostLanes = 4096;

static bool isAggregate(Type type) {
  return isa<ComplexType, VectorType>(type);
}

static bool holdsAggregates(Type type) {
  return isa<MemRefType>(type) && isAggregate(getElementTypeOrSelf(type));
}

static bool needsSplitting(Type type) {
  return isAggregate(type) || holdsAggregates(type);
}

static int64_t numLanes(Type type) {
  if (auto vector = dyn_cast<VectorType>(type))
    return vector.getNumElements();
  return isa<ComplexType>(type) ? 2 : 1;
}

/// Why values of `type` cannot be split; empty if they can.
static std::string whyNotScalarizable(Type type) {
  if (holdsAggregates(type)) {
    MemRefLayoutAttrInterface layout = cast<MemRefType>(type).getLayout();
    if (!layout.isIdentity() && !isa<StridedLayoutAttr>(layout))
      return "its layout is not strided";
    type = getElementTypeOrSelf(type);
  }
  auto vector = dyn_cast<VectorType>(type);
  if (vector && vector.isScalable())
    return "its length is not fixed";
  int64_t count = 1;
  for (int64_t size : vector ? vector.getShape() : ArrayRef<int64_t>()) {
    if (size > mostLanes / count)
      return "it has more than " + std::to_string(mostLanes) + " elements";
    count *= size;
  }
  return "";
}

static Type laneType(Type type) {
  if (auto complex = dyn_cast<ComplexType>(type))
    return complex.getElementType();
  if (auto vector = dyn_cast<VectorType>(type))
    return vector.getElementType();
  if (!holdsAggregates(type))
    return type;
  auto memref = cast<MemRefType>(type);
  int64_t count = numLanes(memref.getElementType());
  SmallVector<int64_t> shape(memref.getShape());
  shape.push_back(count);
  MemRefLayoutAttrInterface layout;
  if (auto strided = dyn_cast<StridedLayoutAttr>(memref.getLayout())) {
    auto scale = [&](int64_t step) {
      return ShapedType::isDynamic(step) ? step : step * count;
    };
    SmallVector<int64_t> strides(map_range(strided.getStrides(), scale));
    strides.push_back(1);
    layout = StridedLayoutAttr::get(type.getContext(),
                                    scale(strided.getOffset()), strides);
  }
  return MemRefType::get(shape, laneType(memref.getElementType()), layout,
                         memref.getMemorySpace());
}

static SmallVector<Type> laneTypes(TypeRange types) {
  SmallVector<Type> all;
  for (Type type : types)
    all.append(numLanes(type), laneType(type));
  return all;
}

/// Each lane gets the attributes of its argument or result.
static ArrayAttr laneAttributes(ArrayAttr attributes, TypeRange types) {
  if (!attributes)
    return nullptr;
  SmallVector<Attribute> all;
  for (auto [attribute, type] : llvm::zip(attributes, types))
    all.append(numLanes(type), attribute);
  return ArrayAttr::get(attributes.getContext(), all);
}

static void splitSignature(func::FuncOp function) {
  FunctionType type = function.getFunctionType();
  function.setArgAttrsAttr(
      laneAttributes(function.getArgAttrsAttr(), type.getInputs()));
  function.setResAttrsAttr(
      laneAttributes(function.getResAttrsAttr(), type.getResults()));
  function.setFunctionType(
      type.clone(laneTypes(type.getInputs()), laneTypes(type.getResults())));
}

static LogicalResult splitGlobal(memref::GlobalOp global) {
  auto type = cast<MemRefType>(laneType(global.getType()));
  global.setType(type);
  if (global.isExternal() || global.isUninitialized())
    return success();
  auto old = dyn_cast<DenseElementsAttr>(global.getInitialValueAttr());
  if (!old || !isa<ComplexType>(old.getElementType()))
    return failure();
  SmallVector<Attribute> parts;
  for (Attribute number : old.getValues<Attribute>())
    llvm::append_range(parts, cast<ArrayAttr>(number));
  global.setInitialValueAttr(DenseElementsAttr::get(
      RankedTensorType::get(type.getShape(), type.getElementType()), parts));
  return success();
}

Lanes Scalarizer::lanesOf(ValueRange values) const {
  Lanes all;
  for (Value value : values) {
    if (auto found = lanes.find(value); found != lanes.end())
      llvm::append_range(all, found->second);
    else
      all.push_back(value);
  }
  return all;
}

void Scalarizer::define(ValueRange values, ValueRange parts) {
  for (Value value : values) {
    int64_t count = numLanes(value.getType());
    if (needsSplitting(value.getType()))
      lanes[value] = parts.take_front(count);
    else
      value.replaceAllUsesWith(parts.front());
    parts = parts.drop_front(count);
  }
}

/// The same operation on all the lanes, for those that only forward values.
Operation *Scalarizer::rebuild(Operation *op) {
  OperationState state(op->getLoc(), op->getName(), lanesOf(op->getOperands()),
                       laneTypes(op->getResultTypes()),
                       op->getAttrDictionary().getValue());
  for (Region &region : op->getRegions())
    state.addRegion()->takeBody(region);
  if (auto loop = dyn_cast<affine::AffineForOp>(op))
    state.attributes.set(loop.getOperandSegmentSizeAttr(),
                         builder.getDenseI32ArrayAttr(
                             {int32_t(loop.getLowerBoundMap().getNumInputs()),
                              int32_t(loop.getUpperBoundMap().getNumInputs()),
                              int32_t(state.types.size())}));
  if (auto call = dyn_cast<func::CallOp>(op)) {
    state.attributes.erase(call.getArgAttrsAttrName());
    state.attributes.erase(call.getResAttrsAttrName());
  }
  return builder.OpBuilder::create(state);
}

FailureOr<Lanes> Scalarizer::splitConstant(Operation *op) {
  Type type = op->getResult(0).getType();
  if (isa<ub::PoisonOp>(op))
    return Lanes(numLanes(type), ub::PoisonOp::create(builder, laneType(type)));
  SmallVector<Attribute> values;
  if (auto parts = op->getAttrOfType<ArrayAttr>("value"))
    llvm::append_range(values, parts);
  else if (auto elements = op->getAttrOfType<DenseElementsAttr>("value"))
    llvm::append_range(values, elements.getValues<Attribute>());
  else
    return failure();
  Lanes all;
  for (Attribute value : values)
    all.push_back(arith::ConstantOp::create(builder, cast<TypedAttr>(value)));
  return all;
}

Lanes Scalarizer::splitElementwise(Operation *op) {
  int64_t count = numLanes(op->getResult(0).getType());
  auto operands = llvm::map_to_vector(
      op->getOperands(), [&](Value value) { return lanesOf(value); });
  auto types = map_to_vector(op->getResultTypes(), laneType);
  StringAttr name = op->getName().getIdentifier();
  if (name == "vector.fma")
    name = builder.getStringAttr("math.fma");
  Lanes all(count * types.size());
  for (int64_t lane = 0; lane < count; ++lane) {
    auto used = map_to_vector(operands, [&](const Lanes &parts) {
      return parts[parts.size() == 1 ? 0 : lane];
    });
    Operation *scalar = builder.OpBuilder::create(
        op->getLoc(), name, used, types, op->getAttrDictionary().getValue());
    for (OpResult result : scalar->getResults())
      all[result.getResultNumber() * count + lane] = result;
  }
  return all;
}

/// A load or a store on a memref of aggregates.
Lanes Scalarizer::splitAccess(Operation *op) {
  Value old = accessedMemRef(op), memref = lanesOf(old).front();
  bool writes = classify(op) == OpKind::Store;
  Lanes stored = writes ? lanesOf(op->getOperand(0)) : Lanes(), loaded;
  for (int64_t lane : llvm::seq(numLanes(getElementTypeOrSelf(old)))) {
    Lanes indices = accessIndices(op);
    AffineMap map = accessMap(op);
    if (map)
      map = map.insertResult(builder.getAffineConstantExpr(lane),
                             map.getNumResults());
    else
      indices.push_back(arith::ConstantIndexOp::create(builder, lane));
    if (writes && map)
      affine::AffineStoreOp::create(builder, stored[lane], memref, map,
                                    indices);
    else if (writes)
      memref::StoreOp::create(builder, stored[lane], memref, indices);
    else if (map)
      loaded.push_back(
          affine::AffineLoadOp::create(builder, memref, map, indices));
    else
      loaded.push_back(memref::LoadOp::create(builder, memref, indices));
  }
  return loaded;
}

/// A view of a memref of aggregates takes all the lanes of each element.
Lanes Scalarizer::splitView(Operation *op) {
  Value source = lanesOf(op->getOperand(0)).front();
  auto type = cast<MemRefType>(laneType(op->getResult(0).getType()));
  auto with = [&](SmallVector<OpFoldResult> values, int64_t last) {
    values.push_back(builder.getIndexAttr(last));
    return values;
  };
  // The dimension of the lanes is a group by itself.
  auto regroup = [&](SmallVector<ReassociationIndices> groups, int64_t rank) {
    if (groups.empty())
      return SmallVector<ReassociationIndices>{
          to_vector<2>(llvm::seq<int64_t>(rank))};
    groups.push_back({rank - 1});
    return groups;
  };
  int64_t count = type.getShape().back();
  if (auto part = dyn_cast<memref::SubViewOp>(op))
    return Lanes{memref::SubViewOp::create(
        builder, type, source, with(part.getMixedOffsets(), 0),
        with(part.getMixedSizes(), count), with(part.getMixedStrides(), 1))};
  if (auto merged = dyn_cast<memref::CollapseShapeOp>(op))
    return Lanes{memref::CollapseShapeOp::create(
        builder, type, source,
        regroup(merged.getReassociationIndices(),
                merged.getSrcType().getRank() + 1))};
  auto expanded = cast<memref::ExpandShapeOp>(op);
  return Lanes{memref::ExpandShapeOp::create(
      builder, type, source,
      regroup(expanded.getReassociationIndices(), type.getRank()),
      with(expanded.getMixedOutputShape(), count))};
}

FailureOr<Lanes> Scalarizer::split(Operation *op) {
  if (op->hasTrait<OpTrait::ConstantLike>())
    return splitConstant(op);
  if (isa<complex::CreateOp>(op))
    return lanesOf(op->getOperands());
  if (isa<complex::ReOp, complex::ImOp>(op))
    return Lanes{lanesOf(op->getOperands())[isa<complex::ImOp>(op) ? 1 : 0]};
  if (classify(op) == OpKind::Load || classify(op) == OpKind::Store)
    return splitAccess(op);
  if (isa<memref::CollapseShapeOp, memref::ExpandShapeOp, memref::SubViewOp>(
          op))
    return splitView(op);
  if (op->hasTrait<OpTrait::Scalarizable>())
    return splitElementwise(op);
  if (isa<memref::AllocOp, memref::AllocaOp, memref::AssumeAlignmentOp,
          memref::CastOp, memref::DeallocOp, memref::DimOp, memref::GetGlobalOp,
          memref::MemorySpaceCastOp>(op) ||
      !llvm::is_contained({OpKind::Free, OpKind::Issue, OpKind::Other},
                          classify(op))) {
    Operation *rebuilt = rebuild(op);
    if (failed(visitRegions(rebuilt)))
      return failure();
    return Lanes(rebuilt->getResults());
  }
  if (any_of(op->getOperandTypes(), holdsAggregates))
    return failure();
  return splitVectorOp(builder, op,
                       [&](Value value) { return lanesOf(value); });
}

LogicalResult Scalarizer::visitRegions(Operation *op) {
  for (Region &region : op->getRegions())
    for (Block &block : region) {
      if (any_of(block.getArgumentTypes(), needsSplitting)) {
        Lanes old(block.getArguments());
        for (Value argument : old)
          for (Type type : laneTypes(argument.getType()))
            block.addArgument(type, argument.getLoc());
        define(old, block.getArguments().drop_front(old.size()));
        blocks.emplace_back(&block, old.size());
      }
      for (Operation &nested : make_early_inc_range(block))
        if (failed(visit(&nested)))
          return failure();
    }
  return success();
}

static SmallVector<Type> typesOf(Operation *op) {
  SmallVector<Type> types(op->getOperandTypes());
  llvm::append_range(types, op->getResultTypes());
  if (auto global = dyn_cast<memref::GlobalOp>(op))
    types.push_back(global.getType());
  if (auto function = dyn_cast<func::FuncOp>(op)) {
    llvm::append_range(types, function.getArgumentTypes());
    llvm::append_range(types, function.getResultTypes());
  }
  return types;
}

LogicalResult Scalarizer::visit(Operation *op) {
  if (none_of(typesOf(op), needsSplitting))
    return visitRegions(op);
  if (auto function = dyn_cast<func::FuncOp>(op)) {
    splitSignature(function);
    return visitRegions(op);
  }
  builder.setInsertionPoint(op);
  builder.setLoc(op->getLoc());
  if (auto global = dyn_cast<memref::GlobalOp>(op)) {
    if (succeeded(splitGlobal(global)))
      return success();
  } else if (FailureOr<Lanes> parts = split(op); succeeded(parts)) {
    define(op->getResults(), *parts);
    replaced.push_back(op);
    return success();
  } else if (op->getNumRegions() > 0 && classify(op) != OpKind::Other) {
    // The fault is inside, and has been reported.
    return failure();
  }
  return emitError(op->getLoc())
         << "cannot turn this '" << op->getName() << "' into scalars";
}

LogicalResult Scalarizer::run(ModuleOp module) {
  if (failed(visitRegions(module)))
    return failure();
  for (Operation *op : replaced)
    op->dropAllReferences();
  for (Operation *op : replaced)
    op->erase();
  for (auto [block, count] : blocks)
    block->eraseArguments(0, count);
  eraseDeadOps(module);
  return success();
}

static LogicalResult simplifyComplexOps(ModuleOp module) {
  MLIRContext *context = module.getContext();
  ConversionTarget target(*context);
  target.markUnknownOpDynamicallyLegal([](Operation *op) {
    return !isa_and_nonnull<complex::ComplexDialect>(op->getDialect()) ||
           isa<complex::BitcastOp, complex::ConstantOp, complex::CreateOp,
               complex::ImOp, complex::ReOp>(op);
  });
  RewritePatternSet patterns(context);
  populateComplexToStandardConversionPatterns(patterns);
  return applyPartialConversion(module, target, std::move(patterns));
}

LogicalResult frontend::scalarize(ModuleOp module, Ops) {
  // Those that have a unit are split too, as nothing could feed them any more.
  SmallVector<Operation *> vectorOps;
  WalkResult walk = module.walk([&](Operation *op) {
    if (op->getName().getDialectNamespace() == "vector")
      vectorOps.push_back(op);
    for (Type type : typesOf(op))
      if (std::string reason = whyNotScalarizable(type); !reason.empty())
        return WalkResult(emitError(op->getLoc())
                          << "cannot turn " << type
                          << " into scalars: " << reason);
    return WalkResult::advance();
  });
  if (walk.wasInterrupted())
    return failure();
  if (failed(simplifyVectorOps(vectorOps)) ||
      failed(simplifyComplexOps(module)))
    return failure();
  return Scalarizer(module.getContext()).run(module);
}
