//===- StorageTypes.cpp - From quantized and unsigned types to signless ---===//
//
// `arith` knows only signless integers. A quantized number becomes the integer
// that stores it, since TOSA has the scales and zero points in operands anyway.
// TOSA reads signless integers as signed, so an operation on unsigned ones is
// first put in terms of signed ones.
//
//===----------------------------------------------------------------------===//

#include "FrontEnd/Lowerings.h"
#include "takt/Dialect/Takt.h"

#include "mlir/Dialect/Arith/IR/Arith.h"
#include "mlir/Dialect/Quant/IR/Quant.h"
#include "mlir/Dialect/Quant/IR/QuantTypes.h"
#include "mlir/Dialect/Quant/Transforms/Passes.h"
#include "mlir/Dialect/Tensor/IR/Tensor.h"
#include "mlir/Dialect/Tosa/IR/TosaOps.h"
#include "mlir/IR/AttrTypeSubElements.h"
#include "mlir/IR/DialectResourceBlobManager.h"
#include "mlir/IR/Matchers.h"
#include "mlir/IR/TypeUtilities.h"
#include "mlir/Transforms/DialectConversion.h"

using namespace mlir;
using namespace takt;
using namespace takt::frontend;

namespace {
/// An operation of TOSA, and which of its values were unsigned.
struct UnsignedOp {
  Operation *op;
  SmallVector<unsigned> operands;
  bool hasUnsignedResult;
};
} // namespace

static bool hasUnsignedElements(Type type) {
  Type element = getElementTypeOrSelf(type);
  auto quantized = dyn_cast<quant::QuantizedType>(element);
  return quantized ? !quantized.isSigned() : element.isUnsignedInteger();
}

static Type signlessOf(Type element) {
  if (auto quantized = dyn_cast<quant::QuantizedType>(element);
      quantized && isa_and_nonnull<IntegerType>(quantized.getStorageType()))
    element = quantized.getStorageType();
  auto integer = dyn_cast<IntegerType>(element);
  return integer ? IntegerType::get(element.getContext(), integer.getWidth())
                 : element;
}

bool frontend::hasStorageType(Type type) {
  Type element = getElementTypeOrSelf(type);
  return signlessOf(element) != element;
}

bool frontend::isQuantized(Type type) {
  return isa<quant::QuantizedType>(getElementTypeOrSelf(type));
}

static std::pair<Attribute, WalkResult> signlessConstant(TypedAttr constant) {
  Type element = signlessOf(getElementTypeOrSelf(constant.getType()));
  if (!hasStorageType(constant.getType()))
    return {constant, WalkResult::skip()};
  if (auto integer = dyn_cast<IntegerAttr>(constant))
    return {IntegerAttr::get(element, integer.getValue()), WalkResult::skip()};
  if (auto dense = dyn_cast<DenseIntElementsAttr>(constant))
    return {dense.bitcast(element), WalkResult::skip()};
  if (auto resource = dyn_cast<DenseResourceElementsAttr>(constant))
    return {DenseResourceElementsAttr::get(resource.getType().clone(element),
                                           resource.getRawHandle()),
            WalkResult::skip()};
  return {constant, WalkResult::advance()};
}

static void makeSignless(ModuleOp module) {
  AttrTypeReplacer replacer;
  replacer.addReplacement([](Type type) { return signlessOf(type); });
  replacer.addReplacement(signlessConstant);
  module.walk<WalkOrder::PreOrder>([&](Operation *op) {
    if (isa<TargetOp>(op))
      return WalkResult::skip();
    replacer.replaceElementsIn(op, /*replaceAttrs=*/true, /*replaceLocs=*/false,
                               /*replaceTypes=*/true);
    return WalkResult::advance();
  });
  module.walk([](Operation *op) {
    if (isa<quant::StorageCastOp, tensor::BitcastOp,
            UnrealizedConversionCastOp>(op) &&
        llvm::equal(op->getOperandTypes(), op->getResultTypes())) {
      op->replaceAllUsesWith(op->getOperands());
      op->erase();
    }
  });
}

static bool isWideningProduct(Operation *op) {
  auto product = dyn_cast<tosa::MulOp>(op);
  return product && signlessOf(getElementTypeOrSelf(product.getInput1())) !=
                        signlessOf(getElementTypeOrSelf(product.getType()));
}

/// Whether the bits of the result are the same for signed operands.
static bool ignoresSigns(Operation *op) {
  if (auto resize = dyn_cast<tosa::ResizeOp>(op))
    return resize.getMode() == tosa::ResizeMode::NEAREST_NEIGHBOR;
  if (auto product = dyn_cast<tosa::MulOp>(op))
    return !isWideningProduct(op) && matchPattern(product.getShift(), m_Zero());
  // `rescale` has attributes that say what is unsigned.
  return is_contained({"add",
                       "bitwise_and",
                       "bitwise_not",
                       "bitwise_or",
                       "bitwise_xor",
                       "clz",
                       "concat",
                       "cond_if",
                       "const",
                       "dim",
                       "equal",
                       "gather",
                       "identity",
                       "pad",
                       "logical_left_shift",
                       "logical_right_shift",
                       "reduce_sum",
                       "rescale",
                       "reduce_product",
                       "reshape",
                       "reverse",
                       "scatter",
                       "select",
                       "slice",
                       "sub",
                       "tile",
                       "transpose",
                       "variable_read",
                       "while_loop",
                       "yield",
                       "variable_write"},
                      op->getName().stripDialect());
}

/// Whether `op` only orders its operands, or takes their zero points from them.
/// It then gives the same if all its unsigned values are moved down by half of
/// their range, which makes signed ones of them.
static bool allowsBias(const UnsignedOp &found) {
  if (isa<tosa::Conv2DOp, tosa::Conv3DOp, tosa::DepthwiseConv2DOp,
          tosa::MatMulOp, tosa::TransposeConv2DOp, tosa::ArgMaxOp>(found.op))
    return !found.hasUnsignedResult;
  return isa<tosa::AvgPool2dOp, tosa::ClampOp, tosa::GreaterEqualOp,
             tosa::GreaterOp, tosa::MaximumOp, tosa::MaxPool2dOp,
             tosa::MinimumOp, tosa::NegateOp, tosa::ReduceMaxOp,
             tosa::ReduceMinOp>(found.op);
}

/// Zero points must stay constants, so those are folded.
static Value flipSignBits(ImplicitLocOpBuilder &builder, Value value) {
  auto type = cast<RankedTensorType>(value.getType());
  APInt sign = APInt::getSignMask(type.getElementTypeBitWidth());
  if (DenseIntElementsAttr known; matchPattern(value, m_Constant(&known)))
    return tosa::ConstOp::create(
        builder, type,
        known.mapValues(type.getElementType(),
                        [&](const APInt &bits) { return bits ^ sign; }));
  auto single = type.clone(SmallVector<int64_t>(type.getRank(), 1));
  return tosa::BitwiseXorOp::create(
      builder, type, value,
      tosa::ConstOp::create(builder, single,
                            DenseElementsAttr::get(single, sign)));
}

static void addBias(const UnsignedOp &found) {
  Operation *op = found.op;
  ImplicitLocOpBuilder builder(op->getLoc(), op);
  for (unsigned number : found.operands)
    op->setOperand(number, flipSignBits(builder, op->getOperand(number)));
  if (isa<tosa::ClampOp>(op))
    for (StringRef name : {"min_val", "max_val"}) {
      auto end = op->getAttrOfType<IntegerAttr>(name);
      APInt bits = end.getValue();
      bits.flipBit(bits.getBitWidth() - 1);
      op->setAttr(name, IntegerAttr::get(end.getType(), bits));
    }
  if (!found.hasUnsignedResult)
    return;
  builder.setInsertionPointAfter(op);
  Value result = flipSignBits(builder, op->getResult(0));
  op->getResult(0).replaceAllUsesExcept(result, result.getDefiningOp());
}

/// Goes through integers of twice the width, whose sign bit is spare.
static void widenCast(const UnsignedOp &found) {
  auto op = cast<tosa::CastOp>(found.op);
  ImplicitLocOpBuilder builder(op.getLoc(), op);
  Value input = op.getInput();
  auto from = cast<ShapedType>(input.getType()),
       to = cast<ShapedType>(op.getType());
  auto doubled = [&](ShapedType type) {
    return from.clone(
        builder.getIntegerType(2 * type.getElementTypeBitWidth()));
  };
  if (!found.operands.empty()) {
    input = arith::ExtUIOp::create(builder, doubled(from), input);
  } else if (isa<FloatType>(from.getElementType())) {
    // A float saturates at the ends of the result's type.
    ShapedType wide = doubled(to);
    unsigned bits = to.getElementTypeBitWidth();
    input = tosa::ClampOp::create(
        builder, wide, tosa::CastOp::create(builder, wide, input),
        builder.getZeroAttr(wide.getElementType()),
        IntegerAttr::get(wide.getElementType(),
                         APInt::getLowBitsSet(2 * bits, bits)));
  }
  op->setOperand(0, input);
}

static void widenFactors(const UnsignedOp &found) {
  ImplicitLocOpBuilder builder(found.op->getLoc(), found.op);
  Type element = getElementTypeOrSelf(found.op->getResult(0));
  for (unsigned number : found.operands) {
    Value factor = found.op->getOperand(number);
    found.op->setOperand(
        number, arith::ExtUIOp::create(
                    builder, cast<ShapedType>(factor.getType()).clone(element),
                    factor));
  }
}

static FailureOr<SmallVector<UnsignedOp>> findUnsignedOps(Ops ops) {
  SmallVector<UnsignedOp> all;
  for (Operation *op : ops) {
    if (!isa_and_nonnull<tosa::TosaDialect>(op->getDialect()) ||
        ignoresSigns(op))
      continue;
    UnsignedOp found = {
        op, {}, any_of(op->getResultTypes(), hasUnsignedElements)};
    for (auto [number, type] : enumerate(op->getOperandTypes()))
      if (hasUnsignedElements(type))
        found.operands.push_back(number);
    if (found.operands.empty() && !found.hasUnsignedResult)
      continue;
    if (!isa<tosa::CastOp>(op) && !isWideningProduct(op) && !allowsBias(found))
      return refuse(op, "TOSA does not define it for unsigned elements");
    all.push_back(std::move(found));
  }
  return all;
}

/// Leaves casts between quantized types and the integers that store them.
static LogicalResult lowerQuantizingCasts(ModuleOp module, Ops ops) {
  auto isCast = llvm::IsaPred<quant::DequantizeCastOp, quant::QuantizeCastOp>;
  ConversionTarget target(*module.getContext());
  target.markUnknownOpDynamicallyLegal(
      [&](Operation *op) { return !isCast(op); });
  RewritePatternSet patterns(module.getContext());
  quant::populateLowerQuantOpsPatterns(patterns);
  // To fold a `dcast` of a `qcast` would skip the rounding.
  ConversionConfig config;
  config.foldingMode = DialectConversionFoldingMode::Never;
  auto casts = filter_to_vector(ops, isCast);
  return success(casts.empty() ||
                 succeeded(applyPartialConversion(
                     casts, target, std::move(patterns), config)));
}

LogicalResult frontend::lowerStorageTypes(ModuleOp module, Ops ops) {
  for (Operation *op : ops)
    if (hasType(op, llvm::IsaPred<UnrankedTensorType>))
      return refuse(op, "the rank of a tensor is not known");
  FailureOr<SmallVector<UnsignedOp>> unsignedOps = findUnsignedOps(ops);
  if (failed(unsignedOps))
    return failure();
  if (failed(lowerQuantizingCasts(module, ops)))
    return failure();
  makeSignless(module);
  for (const UnsignedOp &found : *unsignedOps) {
    if (isa<tosa::CastOp>(found.op))
      widenCast(found);
    else if (isa<tosa::MulOp>(found.op))
      widenFactors(found);
    else
      addBias(found);
  }
  return success();
}
