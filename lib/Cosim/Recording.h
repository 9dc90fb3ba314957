//===- Recording.h - A run in program order, for replay ---------*- C++ -*-===//

#ifndef TAKT_LIB_COSIM_RECORDING_H
#define TAKT_LIB_COSIM_RECORDING_H

#include "RTL/Design.h"
#include "Sim/Outcome.h"

#include <deque>

namespace takt::cosim {

/// An operation that ran outside of the design.
struct Request {
  mlir::Operation *op;
  sim::Data operands, results = {};
  bool isEffect = false;
  /// For a side effect: the elements of its memrefs, one memref after another.
  std::vector<sim::Datum> before = {}, after = {};
};

/// Where a buffer comes from: an argument or an allocation, or else a global.
struct Origin {
  mlir::Value value;
  mlir::Operation *global = nullptr;
};

struct Recording {
  Recording(const sim::Profile &profile, const SimOptions &options)
      : start(profile, options), end(profile, options) {}

  /// Runs the function of the design. Reports an error if that fails.
  mlir::LogicalResult record(const rtl::Design &design, const Target &target,
                             const sim::Profile &profile,
                             const SimOptions &options);

  /// The arguments, results and globals after the run with this number.
  const sim::Run &after(size_t run) const {
    return run < snapshots.size() ? snapshots[run] : end;
  }

  /// The arguments and the globals, before the first run and after the last.
  sim::Run start, end;
  /// Copies of `end` as it was after each run but the last.
  std::deque<sim::Run> snapshots;
  std::vector<Request> requests;
  /// For the buffers of `end` and of the snapshots.
  llvm::DenseMap<const sim::Buffer *, Origin> origins;
  /// The most elements that each allocation had.
  llvm::DenseMap<mlir::Value, int64_t> largest;
  /// The cycles that all runs would take if no two blocks overlapped.
  Time serialCycles = 0;
  /// The first operation that an undefined value steered, if any.
  mlir::Operation *openDecision = nullptr;
};

} // namespace takt::cosim

#endif // TAKT_LIB_COSIM_RECORDING_H
