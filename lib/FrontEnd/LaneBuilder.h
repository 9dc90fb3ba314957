//===- LaneBuilder.h - Tools for splitting vector operations ----*- C++ -*-===//

#ifndef TAKT_LIB_FRONTEND_LANEBUILDER_H
#define TAKT_LIB_FRONTEND_LANEBUILDER_H

#include "FrontEnd/Scalarizer.h"

#include "mlir/Dialect/Arith/IR/Arith.h"
#include "mlir/Dialect/Utils/IndexingUtils.h"

namespace takt::frontend {

/// The coordinates of a lane.
using Position = llvm::SmallVector<int64_t>;

inline llvm::ArrayRef<int64_t> shapeOf(mlir::Type type) {
  auto vector = llvm::dyn_cast<mlir::VectorType>(type);
  return vector ? vector.getShape() : llvm::ArrayRef<int64_t>();
}

inline llvm::SmallVector<Position> positionsIn(llvm::ArrayRef<int64_t> shape) {
  llvm::SmallVector<int64_t> strides = mlir::computeStrides(shape);
  llvm::SmallVector<Position> all;
  for (int64_t lane : llvm::seq(mlir::ShapedType::getNumElements(shape)))
    all.push_back(mlir::delinearize(lane, strides));
  return all;
}

inline int64_t laneAt(llvm::ArrayRef<int64_t> position,
                      llvm::ArrayRef<int64_t> shape) {
  return mlir::linearize(position, mlir::computeStrides(shape));
}

/// Builds the indices and conditions of single lanes.
struct LaneBuilder {
  mlir::Value index(int64_t value) {
    return mlir::arith::ConstantIndexOp::create(builder, value);
  }
  mlir::Value truth(bool value) {
    return mlir::arith::ConstantOp::create(builder, builder.getBoolAttr(value));
  }
  /// `first` may be null, which stands for true.
  mlir::Value both(mlir::Value first, mlir::Value second) {
    return first ? builder.createOrFold<mlir::arith::AndIOp>(first, second)
                 : second;
  }
  mlir::Value compare(mlir::arith::CmpIPredicate predicate, mlir::Value left,
                      mlir::Value right) {
    return builder.createOrFold<mlir::arith::CmpIOp>(predicate, left, right);
  }

  mlir::ImplicitLocOpBuilder &builder;
  LanesOf lanesOf;
};

/// The part of `splitVectorOp` for operations that load or store.
mlir::FailureOr<Lanes> splitVectorAccess(const LaneBuilder &base,
                                         mlir::Operation *op);
/// The part for reductions and contractions. `mask` may be null.
mlir::FailureOr<Lanes> splitReduction(const LaneBuilder &base,
                                      mlir::Operation *op, mlir::Value mask);

} // namespace takt::frontend

#endif // TAKT_LIB_FRONTEND_LANEBUILDER_H
