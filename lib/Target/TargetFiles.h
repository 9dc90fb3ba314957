//===- TargetFiles.h - Built-in targets and users' files --------*- C++ -*-===//

#ifndef TAKT_LIB_TARGET_TARGETFILES_H
#define TAKT_LIB_TARGET_TARGETFILES_H

#include "takt/Dialect/Takt.h"

#include "llvm/Support/MemoryBuffer.h"

namespace takt {

struct BuiltInTarget {
  llvm::StringRef name;
  /// The file, whose first line is a comment that sums it up.
  llvm::StringRef text;
};

inline constexpr llvm::StringLiteral defaultTarget = "generic";

llvm::ArrayRef<BuiltInTarget> builtInTargets();
llvm::Expected<BuiltInTarget> findBuiltInTarget(llvm::StringRef name);

/// Reads IR from a file or from `-`, and makes text of it as the other readers
/// do. Refuses nesting so deep that MLIR's parser would overflow its stack.
llvm::Expected<std::unique_ptr<llvm::MemoryBuffer>>
readIR(llvm::StringRef path);

/// A built-in target by its name, or else the one in that file. Errors without
/// a better place are reported at `location`.
mlir::OwningOpRef<TargetOp> loadTarget(llvm::StringRef nameOrPath,
                                       mlir::Location location);

} // namespace takt

#endif // TAKT_LIB_TARGET_TARGETFILES_H
