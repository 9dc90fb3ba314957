//===- Windows.h - Deadline reduction ---------------------------*- C++ -*-===//

#ifndef TAKT_ANALYSIS_WINDOWS_H
#define TAKT_ANALYSIS_WINDOWS_H

#include "takt/Model/Problem.h"

namespace takt {

/// From weakest to strongest, roughly. The last four are those of Hanen, Munier
/// Kordon and Pedersen, extended to any lags and to several pools.
enum class WindowRule : uint8_t {
  /// Longest paths alone.
  Lags,
  /// Those, and each pool must have a preemptive schedule within the windows.
  Preemptive,
  /// Extended Garey and Johnson: weighs the work in intervals.
  WeakGJ,
  StrongGJ,
  /// Extended Leung, Palem and Pnueli: tries starts on a preemptive schedule.
  WeakLPP,
  StrongLPP,
};

llvm::Expected<WindowRule> parseWindowRule(llvm::StringRef name);

struct WindowOptions {
  WindowRule rule = WindowRule::StrongLPP;
  /// The makespan to keep. By default, the least that the rule cannot refute,
  /// which is a lower bound.
  std::optional<Time> length = {};
  /// Off, it makes one pass over the deadlines, as the paper does. On, it also
  /// raises releases, and goes on until nothing moves.
  bool releases = true;
  /// For a loop, which needs one.
  Time interval = 0;
  /// In about milliseconds. Windows are only wider for what it cuts off.
  int64_t effort = 10'000;
};

struct Windows {
  /// False if no schedule is that short.
  bool possible = false;
  Time length = 0;
  /// For each task. Every schedule of at most that length starts it in between.
  std::vector<Time> earliest, latest;
  /// False if the effort ran out, or the problem has too many tasks for the
  /// rule.
  bool complete = true;
};

/// Fails if the problem is malformed, or has chains.
llvm::Expected<Windows> reduceWindows(const Problem &problem,
                                      const WindowOptions &options = {});

} // namespace takt

#endif // TAKT_ANALYSIS_WINDOWS_H
