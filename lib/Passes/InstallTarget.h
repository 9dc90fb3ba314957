//===- InstallTarget.h - Puts a target into a module ------------*- C++ -*-===//

#ifndef TAKT_LIB_PASSES_INSTALLTARGET_H
#define TAKT_LIB_PASSES_INSTALLTARGET_H

#include "takt/Dialect/Takt.h"

#include "mlir/IR/BuiltinOps.h"

namespace takt {

/// Puts the named target into the module, or else finds the one that it has.
mlir::FailureOr<TargetOp> installTarget(mlir::ModuleOp module,
                                        llvm::StringRef target);

} // namespace takt

#endif // TAKT_LIB_PASSES_INSTALLTARGET_H
