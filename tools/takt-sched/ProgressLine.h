//===- ProgressLine.h - Shows a long solve on a terminal --------*- C++ -*-===//

#ifndef TAKT_TOOLS_TAKT_SCHED_PROGRESSLINE_H
#define TAKT_TOOLS_TAKT_SCHED_PROGRESSLINE_H

#include "takt/Solvers/Solve.h"

#include <condition_variable>
#include <mutex>
#include <thread>

namespace takt {

/// Keeps one line of standard error up to date while it lives, once a second
/// has passed. It does nothing unless that is a terminal.
class ProgressLine {
public:
  ProgressLine();

  void update(const Progress &progress);

private:
  void show(const std::stop_token &stop);

  std::mutex mutex;
  Progress latest;
  std::jthread ticker;
};

} // namespace takt

#endif // TAKT_TOOLS_TAKT_SCHED_PROGRESSLINE_H
