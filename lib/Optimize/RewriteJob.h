//===- RewriteJob.h - What a rewrite needs to run alone ---------*- C++ -*-===//

#ifndef TAKT_LIB_OPTIMIZE_REWRITEJOB_H
#define TAKT_LIB_OPTIMIZE_REWRITEJOB_H

#include "Dependence/CallGraph.h"
#include "Dependence/Memories.h"
#include "Optimize/Draft.h"
#include "Target/Target.h"

namespace takt {

class Inliner;

struct RewriteJob {
  Memories memories() const { return analyzed.refreshed(function); }

  mlir::func::FuncOp function;
  const CallGraph &calls;
  /// As the function was before the rewrite.
  const Memories &analyzed;
  const Target &target;
  int64_t factor;
  Inliner &inliner;
  Notes &notes;
};

struct NamedRewrite {
  llvm::StringRef name;
  void (*apply)(const RewriteJob &);
};

/// Keeps what `rewrite` makes of a copy of `loops`, if it succeeds.
void tryOn(llvm::ArrayRef<mlir::Operation *> loops, const RewriteJob &job,
           llvm::function_ref<bool(Draft &)> rewrite);
void onInnermostLoops(const RewriteJob &job,
                      llvm::function_ref<bool(mlir::Operation *)> rewrite);
/// On the outermost loops that have no barrier, and that `suits` accepts if
/// given.
void onNests(const RewriteJob &job, llvm::function_ref<bool(Draft &)> rewrite,
             llvm::function_ref<bool(mlir::Operation *)> suits = nullptr);

} // namespace takt

#endif // TAKT_LIB_OPTIMIZE_REWRITEJOB_H
