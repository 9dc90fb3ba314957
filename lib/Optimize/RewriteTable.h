//===- RewriteTable.h - Runs one rewrite by its name ------------*- C++ -*-===//

#ifndef TAKT_LIB_OPTIMIZE_REWRITETABLE_H
#define TAKT_LIB_OPTIMIZE_REWRITETABLE_H

#include "mlir/IR/BuiltinOps.h"

namespace takt {

struct RewriteOptions {
  llvm::StringRef name;
  /// For unrolling.
  int64_t factor;
};

/// Applies one rewrite to a lowered module wherever it is legal, whether or not
/// it pays. Reports an error for an unknown name.
mlir::LogicalResult applyRewrite(mlir::ModuleOp module,
                                 const RewriteOptions &options);

} // namespace takt

#endif // TAKT_LIB_OPTIMIZE_REWRITETABLE_H
