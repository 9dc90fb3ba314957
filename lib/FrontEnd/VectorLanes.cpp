//===- VectorLanes.cpp - What vector operations do to each lane -----------===//

#include "FrontEnd/LaneBuilder.h"

#include "mlir/Dialect/Utils/IndexingUtils.h"
#include "mlir/Dialect/Vector/IR/VectorOps.h"
#include "llvm/ADT/TypeSwitch.h"

#include <numeric>

using namespace mlir;
using namespace takt;
using namespace takt::frontend;

namespace {
class VectorSplitter : LaneBuilder {
public:
  explicit VectorSplitter(const LaneBuilder &base) : LaneBuilder(base) {}

  FailureOr<Lanes> splitArithmetic(Operation *op);

private:
  FailureOr<Lanes> splitMove(Operation *op);
  Value matches(const Position &position, ArrayRef<OpFoldResult> wanted);
  Lanes pick(Value source, VectorType type,
             function_ref<Position(Position)> sourceOf);
  Lanes split(vector::ExtractOp op);
  Lanes split(vector::InsertOp op);
  Lanes split(vector::InsertStridedSliceOp op);
  Lanes split(vector::ShuffleOp op);
  Lanes split(vector::DeinterleaveOp op);
  FailureOr<Lanes> split(vector::MaskOp masked);
  FailureOr<Lanes> split(vector::BitCastOp op);
  Lanes splitMask(VectorType type, ValueRange sizes);
};
} // namespace

static Position numbersIn(ArrayAttr array) {
  return map_to_vector(array.getAsRange<IntegerAttr>(),
                       [](IntegerAttr number) { return number.getInt(); });
}

//===----------------------------------------------------------------------===//
// Moving lanes
//===----------------------------------------------------------------------===//

Lanes VectorSplitter::pick(Value source, VectorType type,
                           function_ref<Position(Position)> sourceOf) {
  Lanes from = lanesOf(source), picked;
  for (const Position &position : positionsIn(type.getShape()))
    picked.push_back(
        from[laneAt(sourceOf(position), shapeOf(source.getType()))]);
  return picked;
}

/// Whether `position` begins with `wanted`; null if it is known not to.
Value VectorSplitter::matches(const Position &position,
                              ArrayRef<OpFoldResult> wanted) {
  for (auto [have, want] : llvm::zip(position, wanted))
    if (getConstantIntValue(want).value_or(have) != have)
      return nullptr;
  Value all = truth(true);
  for (auto [have, want] : llvm::zip(position, wanted))
    if (!getConstantIntValue(want))
      all = both(all, compare(arith::CmpIPredicate::eq, cast<Value>(want),
                              index(have)));
  return all;
}

Lanes VectorSplitter::split(vector::ExtractOp op) {
  Lanes from = lanesOf(op.getSource());
  SmallVector<OpFoldResult> wanted = op.getMixedPosition();
  // A position outside the vector may give any value.
  Lanes part(from.begin(),
             from.begin() + ShapedType::getNumElements(shapeOf(op.getType())));
  for (auto [lane, position] :
       enumerate(positionsIn(op.getSourceVectorType().getShape())))
    if (Value isWanted = matches(position, wanted)) {
      Value &chosen = part[lane % part.size()];
      chosen =
          builder.createOrFold<arith::SelectOp>(isWanted, from[lane], chosen);
    }
  return part;
}

Lanes VectorSplitter::split(vector::InsertOp op) {
  Lanes part = lanesOf(op.getValueToStore()), whole = lanesOf(op.getDest());
  SmallVector<OpFoldResult> wanted = op.getMixedPosition();
  for (auto [lane, position] : enumerate(positionsIn(op.getType().getShape())))
    if (Value isWanted = matches(position, wanted))
      whole[lane] = builder.createOrFold<arith::SelectOp>(
          isWanted, part[lane % part.size()], whole[lane]);
  return whole;
}

Lanes VectorSplitter::split(vector::InsertStridedSliceOp op) {
  Lanes part = lanesOf(op.getValueToStore()), whole = lanesOf(op.getDest());
  for (auto [value, position] : llvm::zip_equal(
           part, positionsIn(op.getSourceVectorType().getShape()))) {
    Position place = numbersIn(op.getOffsets());
    for (auto [sum, offset] : zip(reverse(place), reverse(position)))
      sum += offset;
    whole[laneAt(place, op.getType().getShape())] = value;
  }
  return whole;
}

Lanes VectorSplitter::split(vector::ShuffleOp op) {
  Lanes from = lanesOf(op.getV1()), picked;
  llvm::append_range(from, lanesOf(op.getV2()));
  int64_t row =
      ShapedType::getNumElements(op.getType().getShape().drop_front());
  // A negative entry may give any value.
  for (int64_t entry : op.getMask())
    llvm::append_range(
        picked, ArrayRef(from).slice(std::max<int64_t>(entry, 0) * row, row));
  return picked;
}

Lanes VectorSplitter::split(vector::DeinterleaveOp op) {
  Lanes from = lanesOf(op.getSource()), halves;
  for (size_t first : {0, 1})
    for (size_t lane = first; lane < from.size(); lane += 2)
      halves.push_back(from[lane]);
  return halves;
}

FailureOr<Lanes> VectorSplitter::splitMove(Operation *op) {
  return TypeSwitch<Operation *, FailureOr<Lanes>>(op)
      .Case<vector::DeinterleaveOp, vector::ExtractOp, vector::InsertOp,
            vector::InsertStridedSliceOp, vector::ShuffleOp>(
          [&](auto move) { return split(move); })
      .Case<vector::ShapeCastOp, vector::ToElementsOp>(
          [&](auto) { return lanesOf(op->getOperand(0)); })
      .Case([&](vector::FromElementsOp) { return Lanes(op->getOperands()); })
      .Case([&](vector::BroadcastOp broadcast) {
        ArrayRef<int64_t> shape = shapeOf(broadcast.getSourceType());
        return pick(broadcast.getSource(), broadcast.getType(),
                    [&](Position at) {
                      at.erase(at.begin(), at.end() - shape.size());
                      for (auto [coordinate, size] : llvm::zip_equal(at, shape))
                        coordinate %= size;
                      return at;
                    });
      })
      .Case([&](vector::TransposeOp transpose) {
        return pick(transpose.getVector(), transpose.getType(),
                    [&](const Position &at) {
                      return applyPermutation(
                          at,
                          invertPermutationVector(transpose.getPermutation()));
                    });
      })
      .Case([&](vector::ExtractStridedSliceOp slice) {
        return pick(slice.getSource(), slice.getType(), [&](Position at) {
          for (auto [sum, offset] : zip(at, numbersIn(slice.getOffsets())))
            sum += offset;
          return at;
        });
      })
      .Default([&](Operation *) { return splitVectorAccess(*this, op); });
}

//===----------------------------------------------------------------------===//
// Arithmetic
//===----------------------------------------------------------------------===//

FailureOr<Lanes> VectorSplitter::split(vector::MaskOp masked) {
  if (Operation *op = masked.getMaskableOp())
    return splitReduction(*this, op, masked.getMask());
  // Folding leaves masks around nothing, which only choose lanes.
  Lanes results;
  for (Value value : masked.getMaskBlock()->getTerminator()->getOperands())
    llvm::append_range(results, lanesOf(value));
  if (masked.hasPassthru())
    for (auto [result, isOn, other] :
         zip(results, lanesOf(masked.getMask()), lanesOf(masked.getPassthru())))
      result = builder.createOrFold<arith::SelectOp>(isOn, result, other);
  return results;
}

/// The first lane has the lowest bits.
FailureOr<Lanes> VectorSplitter::split(vector::BitCastOp op) {
  Type from = op.getSourceVectorType().getElementType(),
       to = op.getResultVectorType().getElementType();
  if (!from.isIntOrFloat() || !to.isIntOrFloat())
    return failure();
  unsigned fromBits = from.getIntOrFloatBitWidth(),
           toBits = to.getIntOrFloatBitWidth();
  unsigned wordBits = std::lcm(fromBits, toBits);
  Type word = builder.getIntegerType(wordBits);
  auto resize = [&](Value value, unsigned bits) -> Value {
    Type type = builder.getIntegerType(bits);
    if (value.getType() == type)
      return value;
    if (bits == wordBits)
      return arith::ExtUIOp::create(builder, type, value);
    return arith::TruncIOp::create(builder, type, value);
  };
  Lanes parts = lanesOf(op.getSource()), cast;
  for (const Value *part = parts.begin(); part != parts.end();) {
    Value whole = arith::ConstantIntOp::create(builder, word, 0);
    for (unsigned bit = 0; bit < wordBits; bit += fromBits) {
      Value bits = builder.createOrFold<arith::BitcastOp>(
          builder.getIntegerType(fromBits), *part++);
      whole = builder.createOrFold<arith::OrIOp>(
          builder.createOrFold<arith::ShLIOp>(
              resize(bits, wordBits),
              arith::ConstantIntOp::create(builder, word, bit)),
          whole);
    }
    for (unsigned bit = 0; bit < wordBits; bit += toBits)
      cast.push_back(builder.createOrFold<arith::BitcastOp>(
          to,
          resize(builder.createOrFold<arith::ShRUIOp>(
                     whole, arith::ConstantIntOp::create(builder, word, bit)),
                 toBits)));
  }
  return cast;
}

Lanes VectorSplitter::splitMask(VectorType type, ValueRange sizes) {
  Lanes mask;
  for (Position &position : positionsIn(type.getShape())) {
    // A mask without dimensions has one size too.
    position.resize(sizes.size());
    Value isOn;
    for (auto [coordinate, size] : llvm::zip_equal(position, sizes))
      isOn = both(isOn,
                  compare(arith::CmpIPredicate::slt, index(coordinate), size));
    mask.push_back(isOn);
  }
  return mask;
}

FailureOr<Lanes> VectorSplitter::splitArithmetic(Operation *op) {
  auto indices = [&](auto numbers) {
    return map_to_vector(numbers,
                         [&](int64_t number) { return index(number); });
  };
  return TypeSwitch<Operation *, FailureOr<Lanes>>(op)
      .Case<vector::BitCastOp, vector::MaskOp>(
          [&](auto known) { return split(known); })
      .Case<vector::ContractionOp, vector::MultiDimReductionOp,
            vector::ReductionOp>(
          [&](auto) { return splitReduction(*this, op, nullptr); })
      .Case([&](vector::StepOp step) {
        return Lanes(indices(llvm::seq(step.getType().getNumElements())));
      })
      .Case([&](vector::CreateMaskOp mask) {
        return splitMask(mask.getType(), mask.getOperands());
      })
      .Case([&](vector::ConstantMaskOp mask) {
        return splitMask(mask.getType(), indices(mask.getMaskDimSizes()));
      })
      .Default([&](Operation *) { return splitMove(op); });
}

FailureOr<Lanes> frontend::splitVectorOp(ImplicitLocOpBuilder &builder,
                                         Operation *op, LanesOf lanesOf) {
  return VectorSplitter(LaneBuilder{builder, lanesOf}).splitArithmetic(op);
}
