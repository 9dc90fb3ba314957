//===- OpNames.h - What messages call an operation --------------*- C++ -*-===//

#ifndef TAKT_LIB_SCHEDULING_GRAPH_OPNAMES_H
#define TAKT_LIB_SCHEDULING_GRAPH_OPNAMES_H

#include "mlir/IR/Operation.h"

namespace takt {

/// Such as "arith.subf at line 12", or without the line if that is not known.
std::string nameWithLine(mlir::Operation *op);

/// Names the operations of one block, each differently.
class OpNames {
public:
  /// Its `takt.id`, or else its kind and line. Further operations of that kind
  /// and line, such as the copies in an unrolled loop, get "(2)", "(3)", ...
  std::string next(mlir::Operation *op);
  void reserve(size_t numOps) { uses.reserve(numOps); }

private:
  /// By `nameHash`.
  llvm::DenseMap<uint64_t, unsigned> uses;
};

} // namespace takt

#endif // TAKT_LIB_SCHEDULING_GRAPH_OPNAMES_H
