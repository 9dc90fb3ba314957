//===- Inline.h - Copies small callees into their callers -------*- C++ -*-===//

#ifndef TAKT_LIB_OPTIMIZE_REWRITES_INLINE_H
#define TAKT_LIB_OPTIMIZE_REWRITES_INLINE_H

#include "Dependence/CallGraph.h"
#include "Optimize/Notes.h"

namespace takt {

/// Which calls to replace. A call pauses its block, and so
/// keeps its loop from being pipelined. But in a pipeline, every iteration
/// keeps the pace of the callee, also one that does not make the call.
enum class Inlining : uint8_t { None, Unconditional, All };

class Inliner {
public:
  /// The calls of `function` that go to small callees: those in loops, and
  /// those whose nests would come to stand beside others.
  llvm::SmallVector<mlir::func::CallOp> findCalls(mlir::func::FuncOp function,
                                                  const CallGraph &calls,
                                                  Inlining which) const;
  /// Replaces those. `calls` is out of date afterwards if there was one.
  bool inlineInto(mlir::func::FuncOp function, const CallGraph &calls,
                  Inlining which, Notes &notes);

  /// Remembers `function` for its callers. Its loops will then be arranged
  /// together with theirs, so this must come before it is optimised by itself.
  void offer(mlir::func::FuncOp function);

  /// Erases the private functions whose every call has been replaced.
  void eraseUnused();

private:
  llvm::MapVector<mlir::Operation *, mlir::OwningOpRef<mlir::func::FuncOp>>
      bodies;
  llvm::SetVector<mlir::Operation *> inlined;
};

} // namespace takt

#endif // TAKT_LIB_OPTIMIZE_REWRITES_INLINE_H
