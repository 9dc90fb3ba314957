//===- Origins.h - Follows values through control flow ----------*- C++ -*-===//

#ifndef TAKT_LIB_SCHEDULING_GRAPH_ORIGINS_H
#define TAKT_LIB_SCHEDULING_GRAPH_ORIGINS_H

#include "Target/Target.h"

namespace takt {

/// Whether `value` may be a result of `unit` that casts, loops, branches and
/// calls have only handed on. In doubt it may.
bool mayComeFrom(mlir::Value value, llvm::StringRef unit, const Target &target,
                 bool functionIsCalled);

} // namespace takt

#endif // TAKT_LIB_SCHEDULING_GRAPH_ORIGINS_H
