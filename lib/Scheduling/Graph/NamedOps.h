//===- NamedOps.h - Finds operations by their takt.id -----------*- C++ -*-===//

#ifndef TAKT_LIB_SCHEDULING_GRAPH_NAMEDOPS_H
#define TAKT_LIB_SCHEDULING_GRAPH_NAMEDOPS_H

#include "takt/Dialect/Takt.h"

#include "llvm/ADT/MapVector.h"

namespace takt {

/// Each block has names of its own.
class NamedOps {
public:
  /// Reports an error if two operations of `block` have one name.
  mlir::LogicalResult index(mlir::Block *block);

  /// The two ends of a lag. Reports an error for a name that its block lacks.
  mlir::FailureOr<std::pair<mlir::Operation *, mlir::Operation *>>
  resolve(LagOp lag);

private:
  mlir::Operation *lookup(LagOp lag, llvm::StringRef name);

  llvm::DenseMap<mlir::Block *,
                 llvm::MapVector<llvm::StringRef, mlir::Operation *>>
      tables;
};

} // namespace takt

#endif // TAKT_LIB_SCHEDULING_GRAPH_NAMEDOPS_H
