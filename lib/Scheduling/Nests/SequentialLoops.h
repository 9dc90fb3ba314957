//===- SequentialLoops.h - Why a loop is no pipeline ------------*- C++ -*-===//

#ifndef TAKT_LIB_SCHEDULING_NESTS_SEQUENTIALLOOPS_H
#define TAKT_LIB_SCHEDULING_NESTS_SEQUENTIALLOOPS_H

#include "Scheduling/ModuleContext.h"

namespace takt {

/// Why `loop` cannot be pipelined, or nothing if it can.
std::optional<std::string> whyNotPipelined(mlir::Operation *loop,
                                           const Target &target);

struct Pipelining {
  bool isPipelined = false;
  /// Why not, if the user should know.
  std::string warning = {};
};

/// Whether to plan `op` as a pipeline. `reloadsInWhile` says that it is a
/// `while` loop whose units do not fit the regions at once.
Pipelining choosePipelining(mlir::Operation *op, const ModuleContext &context,
                            bool byDefault, bool reloadsInWhile = false);

/// Why a scheduled loop runs in sequence. Nothing for a pipeline, a flattened
/// loop, or an operation that is no loop.
std::optional<std::string> whySequential(mlir::Operation *op,
                                         const ModuleContext &context);

/// Says so in a remark, for each such loop of the module.
void explainSequentialLoops(const ModuleContext &context);

} // namespace takt

#endif // TAKT_LIB_SCHEDULING_NESTS_SEQUENTIALLOOPS_H
