//===- VectorAccesses.cpp - Loads and stores a vector lane by lane --------===//

#include "FrontEnd/LaneBuilder.h"

#include "mlir/Dialect/Affine/IR/AffineOps.h"
#include "mlir/Dialect/MemRef/IR/MemRef.h"
#include "mlir/Dialect/SCF/IR/SCF.h"
#include "mlir/Dialect/Vector/IR/VectorOps.h"
#include "mlir/IR/Matchers.h"
#include "llvm/ADT/TypeSwitch.h"

using namespace mlir;
using namespace takt;
using namespace takt::frontend;

namespace {
/// What one lane of a vector access touches, if `guard` is null or true.
struct LaneAccess {
  Lanes indices;
  Value guard;
};

class AccessSplitter : LaneBuilder {
public:
  explicit AccessSplitter(const LaneBuilder &base) : LaneBuilder(base) {}

  FailureOr<Lanes> splitAccess(Operation *op);

private:
  FailureOr<Lanes> splitIndirect(Operation *op);
  Lanes splitAffine(Operation *op, Value memref, AffineMap map,
                    ValueRange operands, VectorType type);
  Value shifted(Value base, int64_t offset);
  SmallVector<LaneAccess> accessesOf(ValueRange base, VectorType type,
                                     Value mask = {}, Value offsets = {});
  SmallVector<LaneAccess> accessesOf(VectorTransferOpInterface transfer);
  Lanes load(Value memref, ArrayRef<LaneAccess> accesses, Value fallback = {});
  Lanes store(Value memref, ArrayRef<LaneAccess> accesses, Value vector);
};
} // namespace

Value AccessSplitter::shifted(Value base, int64_t offset) {
  if (offset == 0)
    return base;
  return builder.createOrFold<affine::AffineApplyOp>(
      AffineMap::get(1, 0, builder.getAffineDimExpr(0) + offset), base);
}

/// The lanes lie side by side in the last dimensions, or else at `offsets`.
SmallVector<LaneAccess> AccessSplitter::accessesOf(ValueRange base,
                                                   VectorType type, Value mask,
                                                   Value offsets) {
  Lanes guards = mask ? lanesOf(mask) : Lanes(type.getNumElements());
  Lanes steps = offsets ? lanesOf(offsets) : Lanes();
  SmallVector<LaneAccess> accesses;
  for (auto [lane, position] : enumerate(positionsIn(type.getShape()))) {
    Lanes &indices =
        accesses.emplace_back(LaneAccess{base, guards[lane]}).indices;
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
  return accesses;
}

SmallVector<LaneAccess>
AccessSplitter::accessesOf(VectorTransferOpInterface transfer) {
  AffineMap map = transfer.getPermutationMap();
  Value mask = transfer.getMask();
  Lanes guards = mask ? lanesOf(mask) : Lanes();
  SmallVector<LaneAccess> accesses;
  for (const Position &position :
       positionsIn(transfer.getVectorType().getShape())) {
    LaneAccess &access =
        accesses.emplace_back(LaneAccess{transfer.getIndices(), nullptr});
    // A mask has the dimensions that are walked, in the order of the memref.
    Position inMask;
    for (auto [dimension, start] : enumerate(access.indices)) {
      std::optional<unsigned> axis =
          map.getResultPosition(builder.getAffineDimExpr(dimension));
      if (!axis)
        continue;
      inMask.push_back(position[*axis]);
      start = shifted(start, position[*axis]);
      if (!transfer.isDimInBounds(*axis))
        access.guard = both(access.guard,
                            compare(arith::CmpIPredicate::slt, start,
                                    builder.createOrFold<memref::DimOp>(
                                        transfer.getBase(), index(dimension))));
    }
    if (mask)
      access.guard = both(
          access.guard,
          guards[inMask.empty() ? 0 : laneAt(inMask, shapeOf(mask.getType()))]);
  }
  return accesses;
}

static bool isAlways(Value guard) {
  return !guard || matchPattern(guard, m_One());
}

static bool isNever(Value guard) {
  return guard && matchPattern(guard, m_Zero());
}

Lanes AccessSplitter::load(Value memref, ArrayRef<LaneAccess> accesses,
                           Value fallback) {
  Lanes others = fallback ? lanesOf(fallback) : Lanes(1), loaded;
  for (const LaneAccess &access : accesses) {
    Value other = others[loaded.size() % others.size()];
    auto read = [&] {
      return memref::LoadOp::create(builder, memref, access.indices)
          .getResult();
    };
    if (isAlways(access.guard) || isNever(access.guard)) {
      loaded.push_back(isAlways(access.guard) ? read() : other);
      continue;
    }
    auto branch = scf::IfOp::create(builder, other.getType(), access.guard,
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

Lanes AccessSplitter::store(Value memref, ArrayRef<LaneAccess> accesses,
                            Value vector) {
  for (auto [access, value] : llvm::zip_equal(accesses, lanesOf(vector))) {
    if (isNever(access.guard))
      continue;
    OpBuilder::InsertionGuard after(builder);
    if (!isAlways(access.guard))
      builder.setInsertionPointToStart(
          scf::IfOp::create(builder, access.guard, /*withElseRegion=*/false)
              .thenBlock());
    memref::StoreOp::create(builder, value, memref, access.indices);
  }
  return {};
}

Lanes AccessSplitter::splitAffine(Operation *op, Value memref, AffineMap map,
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

FailureOr<Lanes> AccessSplitter::splitAccess(Operation *op) {
  return TypeSwitch<Operation *, FailureOr<Lanes>>(op)
      .Case<affine::AffineVectorLoadOp, affine::AffineVectorStoreOp>(
          [&](auto access) {
            return splitAffine(op, access.getMemRef(), access.getAffineMap(),
                               access.getMapOperands(), access.getVectorType());
          })
      .Case([&](vector::LoadOp read) {
        return load(read.getBase(),
                    accessesOf(read.getIndices(), read.getVectorType()));
      })
      .Case([&](vector::StoreOp write) {
        return store(write.getBase(),
                     accessesOf(write.getIndices(), write.getVectorType()),
                     write.getValueToStore());
      })
      .Case([&](vector::MaskedLoadOp read) {
        return load(
            read.getBase(),
            accessesOf(read.getIndices(), read.getVectorType(), read.getMask()),
            read.getPassThru());
      })
      .Case([&](vector::MaskedStoreOp write) {
        return store(write.getBase(),
                     accessesOf(write.getIndices(), write.getVectorType(),
                                write.getMask()),
                     write.getValueToStore());
      })
      .Case([&](vector::TransferReadOp read) {
        return load(read.getBase(), accessesOf(read), read.getPadding());
      })
      .Case([&](vector::TransferWriteOp write) {
        return store(write.getBase(), accessesOf(write),
                     write.getValueToStore());
      })
      .Default([&](Operation *) { return splitIndirect(op); });
}

/// An offset may run past the end of a row, so only a single row is taken.
FailureOr<Lanes> AccessSplitter::splitIndirect(Operation *op) {
  if (auto read = dyn_cast<vector::GatherOp>(op);
      read && read.getOffsets().size() == 1)
    return load(read.getBase(),
                accessesOf(read.getOffsets(), read.getVectorType(),
                           read.getMask(), read.getIndices()),
                read.getPassThru());
  if (auto write = dyn_cast<vector::ScatterOp>(op);
      write && write.getOffsets().size() == 1)
    return store(write.getBase(),
                 accessesOf(write.getOffsets(), write.getVectorType(),
                            write.getMask(), write.getIndices()),
                 write.getValueToStore());
  return failure();
}

FailureOr<Lanes> frontend::splitVectorAccess(const LaneBuilder &base,
                                             Operation *op) {
  return AccessSplitter(base).splitAccess(op);
}
