//===- VectorReductions.cpp - Reduces and contracts vectors lane by lane --===//
//
// Each result starts as its accumulator and takes its terms in row-major order,
// as LLVM does without `reassoc`. A term that is masked off leaves it as it is.
//
//===----------------------------------------------------------------------===//

#include "FrontEnd/LaneBuilder.h"

#include "mlir/Dialect/Arith/Utils/Utils.h"
#include "mlir/Dialect/Vector/IR/VectorOps.h"
#include "mlir/Dialect/Vector/Transforms/LoweringPatterns.h"
#include "mlir/IR/TypeUtilities.h"
#include "llvm/ADT/TypeSwitch.h"

using namespace mlir;
using namespace takt;
using namespace takt::frontend;

namespace {
class ReductionSplitter : LaneBuilder {
public:
  /// `mask` may be null.
  ReductionSplitter(const LaneBuilder &base, Value mask)
      : LaneBuilder(base), guards(mask ? lanesOf(mask) : Lanes()) {}

  Lanes split(vector::ReductionOp op);
  Lanes split(vector::MultiDimReductionOp op);
  Lanes split(vector::ContractionOp op);

private:
  /// Takes the term of that number into `result`.
  void combine(vector::CombiningKind kind, Value &result, Value term,
               size_t number, arith::FastMathFlagsAttr flags = nullptr) {
    result = result ? vector::makeArithReduction(
                          builder, builder.getLoc(), kind, term, result, flags,
                          guards.empty() ? Value() : guards[number])
                    : term;
  }

  Lanes guards;
};
} // namespace

static arith::AtomicRMWKind inArith(vector::CombiningKind kind, Type type) {
  // The names differ by a last letter: add and addf, minui and minu.
  std::string name = stringifyEnum(kind).str();
  if (name.ends_with('i'))
    name.pop_back();
  else if (!name.ends_with('f'))
    name += isa<FloatType>(type) ? 'f' : 'i';
  return *arith::symbolizeAtomicRMWKind(name);
}

Lanes ReductionSplitter::split(vector::ReductionOp op) {
  Value result = op.getAcc();
  if (!result && !guards.empty())
    result = buildIdentity(builder, inArith(op.getKind(), op.getType()),
                           op.getType());
  for (auto [lane, term] : enumerate(lanesOf(op.getVector())))
    combine(op.getKind(), result, term, lane, op.getFastmathAttr());
  return {result};
}

Lanes ReductionSplitter::split(vector::MultiDimReductionOp op) {
  Lanes results = lanesOf(op.getAcc()), terms = lanesOf(op.getSource());
  for (auto [lane, position] :
       enumerate(positionsIn(op.getSourceVectorType().getShape()))) {
    Position kept;
    for (auto [dimension, coordinate] : enumerate(position))
      if (!op.isReducedDim(int64_t(dimension)))
        kept.push_back(coordinate);
    combine(op.getKind(), results[laneAt(kept, shapeOf(op.getType()))],
            terms[lane], lane);
  }
  return results;
}

Lanes ReductionSplitter::split(vector::ContractionOp op) {
  SmallVector<AffineMap> maps = op.getIndexingMapsArray();
  Position iterations;
  op.getIterationBounds(iterations);
  Lanes left = lanesOf(op.getLhs()), right = lanesOf(op.getRhs()),
        results = lanesOf(op.getAcc());
  for (auto [number, position] : enumerate(positionsIn(iterations))) {
    auto laneOf = [&, at = ArrayRef(position)](unsigned operand) {
      return laneAt(applyPermutationMap(maps[operand], at),
                    shapeOf(op->getOperand(operand).getType()));
    };
    ArithBuilder arithmetic(builder, op.getLoc());
    combine(op.getKind(), results[laneOf(2)],
            arithmetic.mul(left[laneOf(0)], right[laneOf(1)]), number);
  }
  return results;
}

FailureOr<Lanes> frontend::splitReduction(const LaneBuilder &base,
                                          Operation *op, Value mask) {
  return TypeSwitch<Operation *, FailureOr<Lanes>>(op)
      .Case<vector::ContractionOp, vector::MultiDimReductionOp,
            vector::ReductionOp>([&](auto known) {
        return ReductionSplitter(base, mask).split(known);
      })
      .Default([](Operation *) { return failure(); });
}

/// The name of the operation, or nothing. Integers are taken as signed.
static StringRef conversionBetween(Type from, Type to) {
  if (from.isIndex() || to.isIndex())
    return from.isIntOrIndex() && to.isIntOrIndex() ? "arith.index_cast" : "";
  if (isa<FloatType>(from) != isa<FloatType>(to))
    return isa<FloatType>(to) ? "arith.sitofp" : "";
  unsigned before = from.getIntOrFloatBitWidth(),
           after = to.getIntOrFloatBitWidth();
  if (before == after)
    return "";
  if (isa<FloatType>(to))
    return before < after ? "arith.extf" : "arith.truncf";
  return before < after ? "arith.extsi" : "arith.trunci";
}

/// Gives both factors the element type of the result.
static LogicalResult promoteFactors(vector::ContractionOp op) {
  Type to = getElementTypeOrSelf(op.getType());
  OpBuilder builder(op.isMasked() ? op->getParentOp() : op.getOperation());
  for (OpOperand &factor : op->getOpOperands().take_front(2)) {
    auto type = cast<VectorType>(factor.get().getType());
    Type from = type.getElementType();
    if (from == to)
      continue;
    bool areNumbers = from.isIntOrIndexOrFloat() && to.isIntOrIndexOrFloat();
    StringRef name = areNumbers ? conversionBetween(from, to) : "";
    if (name.empty())
      return refuse(op, "its factors cannot be converted to its result's type");
    factor.set(builder
                   .create(op.getLoc(), builder.getStringAttr(name),
                           factor.get(), type.clone(to))
                   ->getResult(0));
  }
  return success();
}

/// Whether upstream's patterns take `op` apart. They do so for a sum of floats,
/// so that it is rounded in the order that a processor would take.
static bool isLoweredUpstream(Operation *op) {
  if (auto masked = dyn_cast<vector::MaskOp>(op))
    return isa_and_nonnull<vector::GatherOp, VectorTransferOpInterface>(
        masked.getMaskableOp());
  if (auto contraction = dyn_cast<vector::ContractionOp>(op))
    return contraction.getKind() == vector::CombiningKind::ADD &&
           isa<FloatType>(getElementTypeOrSelf(contraction.getType()));
  return isa<vector::InterleaveOp, vector::OuterProductOp, vector::ScanOp>(op);
}

LogicalResult frontend::simplifyVectorOps(Ops ops) {
  for (Operation *op : ops)
    if (auto contraction = dyn_cast<vector::ContractionOp>(op);
        contraction && failed(promoteFactors(contraction)))
      return failure();
  auto compound = filter_to_vector(ops, isLoweredUpstream);
  if (compound.empty())
    return success();
  RewritePatternSet patterns(ops.front()->getContext());
  vector::populateVectorContractLoweringPatterns(
      patterns, vector::VectorContractLowering::Dot);
  vector::populateVectorInterleaveLoweringPatterns(patterns);
  vector::populateVectorInterleaveToShufflePatterns(patterns);
  vector::populateVectorMaskLoweringPatternsForSideEffectingOps(patterns);
  vector::populateVectorScanLoweringPatterns(patterns);
  rewriteOnly(compound, std::move(patterns));
  return success();
}
