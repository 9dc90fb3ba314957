//===- VectorLanes.cpp - What vector operations do to each lane -----------===//

#include "FrontEnd/Scalarizer.h"

#include "mlir/Dialect/Affine/IR/AffineOps.h"
#include "mlir/Dialect/MemRef/IR/MemRef.h"
#include "mlir/Dialect/SCF/IR/SCF.h"
#include "mlir/Dialect/Utils/IndexingUtils.h"
#include "mlir/Dialect/Vector/IR/VectorOps.h"
#include "mlir/Dialect/Vector/Transforms/LoweringPatterns.h"
#include "mlir/IR/Matchers.h"
#include "llvm/ADT/TypeSwitch.h"

#include <numeric>

using namespace mlir;
using namespace takt;
using namespace takt::frontend;

/// The coordinates of a lane.
using Position = SmallVector<int64_t>;

namespace {
/// What one lane of a vector access touches, if `guard` is null or true.
struct Place {
  Lanes indices;
  Value guard;
};

class VectorSplitter {
public:
  VectorSplitter(ImplicitLocOpBuilder &builder, LanesOf lanesOf)
      : builder(builder), lanesOf(lanesOf) {}

  FailureOr<Lanes> splitArithmetic(Operation *op);
  FailureOr<Lanes> splitMove(Operation *op);
  FailureOr<Lanes> splitAccess(Operation *op);

private:
  Value index(int64_t value) {
    return arith::ConstantIndexOp::create(builder, value);
  }
  Value truth(bool value) {
    return arith::ConstantOp::create(builder, builder.getBoolAttr(value));
  }
  Value both(Value first, Value second) {
    return first ? builder.createOrFold<arith::AndIOp>(first, second) : second;
  }
  Value compare(arith::CmpIPredicate predicate, Value left, Value right) {
    return builder.createOrFold<arith::CmpIOp>(predicate, left, right);
  }
  Value matches(const Position &position, ArrayRef<OpFoldResult> wanted);
  Lanes pick(Value source, VectorType type,
             function_ref<Position(Position)> sourceOf);
  Lanes split(vector::ExtractOp op);
  Lanes split(vector::InsertOp op);
  Lanes split(vector::InsertStridedSliceOp op);
  Lanes split(vector::ShuffleOp op);
  Lanes split(vector::DeinterleaveOp op);
  Lanes split(vector::ReductionOp op);
  FailureOr<Lanes> split(vector::MaskOp masked);
  FailureOr<Lanes> split(vector::BitCastOp op);
  FailureOr<Lanes> splitIndirect(Operation *op);
  Lanes splitMask(VectorType type, ValueRange sizes);
  Lanes splitAffine(Operation *op, Value memref, AffineMap map,
                    ValueRange operands, VectorType type);
  Value shifted(Value base, int64_t offset);
  SmallVector<Place> placesOf(ValueRange base, VectorType type, Value mask = {},
                              Value offsets = {});
  SmallVector<Place> placesOf(VectorTransferOpInterface transfer);
  Lanes load(Value memref, ArrayRef<Place> places, Value fallback = {});
  Lanes store(Value memref, ArrayRef<Place> places, Value vector);

  ImplicitLocOpBuilder &builder;
  LanesOf lanesOf;
};
} // namespace

static ArrayRef<int64_t> shapeOf(Type type) {
  auto vector = dyn_cast<VectorType>(type);
  return vector ? vector.getShape() : ArrayRef<int64_t>();
}

static SmallVector<Position> positionsIn(ArrayRef<int64_t> shape) {
  SmallVector<int64_t> strides = computeStrides(shape);
  SmallVector<Position> all;
  for (int64_t lane : llvm::seq(ShapedType::getNumElements(shape)))
    all.push_back(delinearize(lane, strides));
  return all;
}

static int64_t laneAt(ArrayRef<int64_t> position, ArrayRef<int64_t> shape) {
  return linearize(position, computeStrides(shape));
}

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
      .Case([&](vector::BroadcastOp spread) {
        ArrayRef<int64_t> shape = shapeOf(spread.getSourceType());
        return pick(spread.getSource(), spread.getType(), [&](Position at) {
          at.erase(at.begin(), at.end() - shape.size());
          for (auto [coordinate, size] : llvm::zip_equal(at, shape))
            coordinate %= size;
          return at;
        });
      })
      .Case([&](vector::TransposeOp turn) {
        return pick(turn.getVector(), turn.getType(), [&](const Position &at) {
          return applyPermutation(
              at, invertPermutationVector(turn.getPermutation()));
        });
      })
      .Case([&](vector::ExtractStridedSliceOp slice) {
        return pick(slice.getSource(), slice.getType(), [&](Position at) {
          for (auto [sum, offset] : zip(at, numbersIn(slice.getOffsets())))
            sum += offset;
          return at;
        });
      })
      .Default([&](Operation *) { return splitAccess(op); });
}

//===----------------------------------------------------------------------===//
// Memory
//===----------------------------------------------------------------------===//

Value VectorSplitter::shifted(Value base, int64_t offset) {
  if (offset == 0)
    return base;
  return builder.createOrFold<affine::AffineApplyOp>(
      AffineMap::get(1, 0, builder.getAffineDimExpr(0) + offset), base);
}

/// The lanes lie side by side in the last dimensions, or else at `offsets`.
SmallVector<Place> VectorSplitter::placesOf(ValueRange base, VectorType type,
                                            Value mask, Value offsets) {
  Lanes guards = mask ? lanesOf(mask) : Lanes(type.getNumElements());
  Lanes steps = offsets ? lanesOf(offsets) : Lanes();
  SmallVector<Place> places;
  for (auto [lane, position] : enumerate(positionsIn(type.getShape()))) {
    Lanes &indices = places.emplace_back(Place{base, guards[lane]}).indices;
    if (!offsets) {
      for (auto [start, offset] : zip(reverse(indices), reverse(position)))
        start = shifted(start, offset);
      continue;
    }
    Value step = steps[lane];
    if (!step.getType().isIndex())
      step = arith::IndexCastOp::create(builder, builder.getIndexType(), step);
    indices.back() = builder.createOrFold<arith::AddIOp>(indices.back(), step);
  }
  return places;
}

SmallVector<Place>
VectorSplitter::placesOf(VectorTransferOpInterface transfer) {
  AffineMap map = transfer.getPermutationMap();
  Value mask = transfer.getMask();
  Lanes guards = mask ? lanesOf(mask) : Lanes();
  SmallVector<Place> places;
  for (const Position &position :
       positionsIn(transfer.getVectorType().getShape())) {
    Place &place = places.emplace_back(Place{transfer.getIndices(), nullptr});
    // A mask has the dimensions that are walked, in the order of the memref.
    Position inMask;
    for (auto [dimension, start] : enumerate(place.indices)) {
      std::optional<unsigned> axis =
          map.getResultPosition(builder.getAffineDimExpr(dimension));
      if (!axis)
        continue;
      inMask.push_back(position[*axis]);
      start = shifted(start, position[*axis]);
      if (!transfer.isDimInBounds(*axis))
        place.guard = both(place.guard,
                           compare(arith::CmpIPredicate::slt, start,
                                   builder.createOrFold<memref::DimOp>(
                                       transfer.getBase(), index(dimension))));
    }
    if (mask)
      place.guard = both(
          place.guard,
          guards[inMask.empty() ? 0 : laneAt(inMask, shapeOf(mask.getType()))]);
  }
  return places;
}

static bool isAlways(Value guard) {
  return !guard || matchPattern(guard, m_One());
}

static bool isNever(Value guard) {
  return guard && matchPattern(guard, m_Zero());
}

Lanes VectorSplitter::load(Value memref, ArrayRef<Place> places,
                           Value fallback) {
  Lanes others = fallback ? lanesOf(fallback) : Lanes(1), loaded;
  for (const Place &place : places) {
    Value other = others[loaded.size() % others.size()];
    auto read = [&] {
      return memref::LoadOp::create(builder, memref, place.indices).getResult();
    };
    if (isAlways(place.guard) || isNever(place.guard)) {
      loaded.push_back(isAlways(place.guard) ? read() : other);
      continue;
    }
    auto branch = scf::IfOp::create(builder, other.getType(), place.guard,
                                    /*withElseRegion=*/true);
    OpBuilder::InsertionGuard after(builder);
    builder.setInsertionPointToStart(branch.thenBlock());
    scf::YieldOp::create(builder, read());
    builder.setInsertionPointToStart(branch.elseBlock());
    scf::YieldOp::create(builder, other);
    loaded.push_back(branch.getResult(0));
  }
  return loaded;
}

Lanes VectorSplitter::store(Value memref, ArrayRef<Place> places,
                            Value vector) {
  for (auto [place, value] : llvm::zip_equal(places, lanesOf(vector))) {
    if (isNever(place.guard))
      continue;
    OpBuilder::InsertionGuard after(builder);
    if (!isAlways(place.guard))
      builder.setInsertionPointToStart(
          scf::IfOp::create(builder, place.guard, /*withElseRegion=*/false)
              .thenBlock());
    memref::StoreOp::create(builder, value, memref, place.indices);
  }
  return {};
}

Lanes VectorSplitter::splitAffine(Operation *op, Value memref, AffineMap map,
                                  ValueRange operands, VectorType type) {
  Lanes stored = op->getNumResults() ? Lanes() : lanesOf(op->getOperand(0));
  Lanes loaded;
  for (auto [lane, position] : enumerate(positionsIn(type.getShape()))) {
    SmallVector<AffineExpr> subscripts(map.getResults());
    for (auto [start, offset] : zip(reverse(subscripts), reverse(position)))
      start = start + offset;
    AffineMap own = AffineMap::get(map.getNumDims(), map.getNumSymbols(),
                                   subscripts, map.getContext());
    if (stored.empty())
      loaded.push_back(
          affine::AffineLoadOp::create(builder, memref, own, operands));
    else
      affine::AffineStoreOp::create(builder, stored[lane], memref, own,
                                    operands);
  }
  return loaded;
}

FailureOr<Lanes> VectorSplitter::splitAccess(Operation *op) {
  return TypeSwitch<Operation *, FailureOr<Lanes>>(op)
      .Case<affine::AffineVectorLoadOp, affine::AffineVectorStoreOp>(
          [&](auto access) {
            return splitAffine(op, access.getMemRef(), access.getAffineMap(),
                               access.getMapOperands(), access.getVectorType());
          })
      .Case([&](vector::LoadOp read) {
        return load(read.getBase(),
                    placesOf(read.getIndices(), read.getVectorType()));
      })
      .Case([&](vector::StoreOp write) {
        return store(write.getBase(),
                     placesOf(write.getIndices(), write.getVectorType()),
                     write.getValueToStore());
      })
      .Case([&](vector::MaskedLoadOp read) {
        return load(
            read.getBase(),
            placesOf(read.getIndices(), read.getVectorType(), read.getMask()),
            read.getPassThru());
      })
      .Case([&](vector::MaskedStoreOp write) {
        return store(write.getBase(),
                     placesOf(write.getIndices(), write.getVectorType(),
                              write.getMask()),
                     write.getValueToStore());
      })
      .Case([&](vector::TransferReadOp read) {
        return load(read.getBase(), placesOf(read), read.getPadding());
      })
      .Case([&](vector::TransferWriteOp write) {
        return store(write.getBase(), placesOf(write), write.getValueToStore());
      })
      .Default([&](Operation *) { return splitIndirect(op); });
}

/// An offset may run past the end of a row, so only a single row is taken.
FailureOr<Lanes> VectorSplitter::splitIndirect(Operation *op) {
  if (auto read = dyn_cast<vector::GatherOp>(op);
      read && read.getOffsets().size() == 1)
    return load(read.getBase(),
                placesOf(read.getOffsets(), read.getVectorType(),
                         read.getMask(), read.getIndices()),
                read.getPassThru());
  if (auto write = dyn_cast<vector::ScatterOp>(op);
      write && write.getOffsets().size() == 1)
    return store(write.getBase(),
                 placesOf(write.getOffsets(), write.getVectorType(),
                          write.getMask(), write.getIndices()),
                 write.getValueToStore());
  return failure();
}

//===----------------------------------------------------------------------===//
// Arithmetic
//===----------------------------------------------------------------------===//

/// From the accumulator to the last lane, as LLVM does without `reassoc`.
Lanes VectorSplitter::split(vector::ReductionOp op) {
  Value sum = op.getAcc();
  for (Value value : lanesOf(op.getVector()))
    sum = sum ? vector::makeArithReduction(builder, op.getLoc(), op.getKind(),
                                           value, sum, op.getFastmathAttr())
              : value;
  return {sum};
}

static arith::AtomicRMWKind inArith(vector::CombiningKind kind, Type type) {
  // The names differ by a last letter: add and addf, minui and minu.
  std::string name = stringifyEnum(kind).str();
  if (name.ends_with('i'))
    name.pop_back();
  else if (!name.ends_with('f'))
    name += isa<FloatType>(type) ? 'f' : 'i';
  return *arith::symbolizeAtomicRMWKind(name);
}

/// Under a mask, the lanes that are off leave the sum as it is.
FailureOr<Lanes> VectorSplitter::split(vector::MaskOp masked) {
  auto op = dyn_cast_or_null<vector::ReductionOp>(masked.getMaskableOp());
  if (!op)
    return failure();
  Value sum = op.getAcc();
  if (!sum)
    sum = arith::getIdentityValue(inArith(op.getKind(), op.getType()),
                                  op.getType(), builder, op.getLoc());
  for (auto [value, isOn] :
       llvm::zip_equal(lanesOf(op.getVector()), lanesOf(masked.getMask())))
    sum = vector::makeArithReduction(builder, op.getLoc(), op.getKind(), value,
                                     sum, op.getFastmathAttr(), isOn);
  return Lanes{sum};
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
      .Case<vector::BitCastOp, vector::MaskOp, vector::ReductionOp>(
          [&](auto known) { return split(known); })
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
  return VectorSplitter(builder, lanesOf).splitArithmetic(op);
}

void frontend::simplifyVectorOps(Ops ops) {
  auto compound = filter_to_vector(
      ops, llvm::IsaPred<vector::ContractionOp, vector::InterleaveOp,
                         vector::MaskOp, vector::MultiDimReductionOp,
                         vector::OuterProductOp, vector::ScanOp>);
  if (compound.empty())
    return;
  RewritePatternSet patterns(ops.front()->getContext());
  vector::populateVectorContractLoweringPatterns(
      patterns, vector::VectorContractLowering::Dot);
  vector::populateVectorInterleaveLoweringPatterns(patterns);
  vector::populateVectorInterleaveToShufflePatterns(patterns);
  vector::populateVectorMaskLoweringPatternsForSideEffectingOps(patterns);
  vector::populateVectorMultiReductionLoweringPatterns(
      patterns, vector::VectorMultiReductionLowering::InnerParallel);
  vector::populateVectorScanLoweringPatterns(patterns);
  rewriteOnly(compound, std::move(patterns));
}
