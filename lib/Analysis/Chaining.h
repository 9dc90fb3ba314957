//===- Chaining.h - Combinational paths and the clock -----------*- C++ -*-===//

#ifndef TAKT_LIB_ANALYSIS_CHAINING_H
#define TAKT_LIB_ANALYSIS_CHAINING_H

#include "takt/Model/Problem.h"

namespace takt {

/// A task as the clock sees it, in picoseconds.
struct Logic {
  /// From its operands to its first register, and from its last to its result.
  int64_t incoming = 0;
  int64_t outgoing = 0;
  /// It has no register, and the two delays are one and the same.
  bool combinational = false;
  /// The earlier tasks whose results it takes.
  llvm::SmallVector<TaskId, 2> sources = {};
};

/// The ends of the shortest paths that are too slow for one cycle. All paths
/// fit exactly when each of these ends a cycle or more after its first result.
std::vector<std::pair<TaskId, TaskId>>
findSlowPaths(llvm::ArrayRef<Logic> tasks, int64_t period);

} // namespace takt

#endif // TAKT_LIB_ANALYSIS_CHAINING_H
