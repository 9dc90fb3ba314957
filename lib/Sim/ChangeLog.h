//===- ChangeLog.h - Sorts a waveform's changes on disk ---------*- C++ -*-===//

#ifndef TAKT_LIB_SIM_CHANGELOG_H
#define TAKT_LIB_SIM_CHANGELOG_H

#include "takt/Model/Problem.h"

#include "llvm/ADT/APInt.h"
#include "llvm/ADT/STLFunctionalExtras.h"
#include "llvm/Support/raw_ostream.h"

#include <optional>
#include <string>
#include <vector>

namespace takt::sim {

struct Change {
  Time time;
  unsigned signal;
  llvm::APInt value;
};

/// An external merge sort. Changes do not come in the order of time: loops that
/// overlap are simulated one after the other, however long they are.
class ChangeLog {
public:
  /// Its scratch file lies beside `path`.
  explicit ChangeLog(std::string path) : path(std::move(path)) {}

  void add(Change change);
  /// Visits the changes by time and signal, and those that tie as they came.
  /// A value keeps its number, but not its width.
  std::error_code
  forEachInOrder(llvm::function_ref<void(const Change &)> visit);

private:
  void spill();

  std::string path;
  std::vector<Change> recent;
  /// It holds sorted batches, one after another.
  std::optional<llvm::raw_fd_ostream> scratch;
  int descriptor = -1;
  std::vector<uint64_t> batchEnds;
  std::error_code failure;
};

} // namespace takt::sim

#endif // TAKT_LIB_SIM_CHANGELOG_H
