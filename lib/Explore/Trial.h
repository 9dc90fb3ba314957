//===- Trial.h - Schedules the kernel on one device -------------*- C++ -*-===//

#ifndef TAKT_LIB_EXPLORE_TRIAL_H
#define TAKT_LIB_EXPLORE_TRIAL_H

#include "Explore/Explore.h"

#include "llvm/ADT/StringSet.h"

namespace takt {

/// What all trials share, and only read.
struct Kernel {
  llvm::MemoryBufferRef source;
  const mlir::DialectRegistry &dialects;
  bool allowsUnregistered;
  const SimOptions &inputs;
  /// The units that every device builds.
  llvm::StringSet<> built;
  /// For `--takt-hls`.
  std::string passOptions;
};

/// Runs `--takt-hls` on the text of `point.target`, as a user
/// would, and fills in the area and the cycles. Returns the first error, if
/// there is one. Each trial has a context of its own, so any thread may run it.
std::optional<std::string> runTrial(const Kernel &kernel, Point &point);

} // namespace takt

#endif // TAKT_LIB_EXPLORE_TRIAL_H
