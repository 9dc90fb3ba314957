//===- ProgramSchedule.h - The schedule of some IR, as a value --*- C++ -*-===//
//
// This is the one place that reads and writes the attributes of a schedule,
// which docs/ir.md explains. The simulator has a reader of its own.
//
//===----------------------------------------------------------------------===//

#ifndef TAKT_LIB_DIALECT_PROGRAMSCHEDULE_H
#define TAKT_LIB_DIALECT_PROGRAMSCHEDULE_H

#include "takt/Dialect/Takt.h"
#include "takt/Model/Problem.h"

#include "llvm/ADT/MapVector.h"

namespace takt {

/// The instance of each resource, by name, of which there is more than one.
using HeldInstances = llvm::SmallVector<std::pair<llvm::StringRef, int64_t>, 0>;

/// When and where an operation runs in its block.
struct OpSchedule {
  /// As stored in the IR.
  static OpSchedule of(mlir::Operation *op);

  /// The port that an access takes if it touches `part`.
  std::optional<int64_t> portIn(int64_t part) const {
    return part < std::ssize(ports) ? ports[part] : instance;
  }
  std::optional<int64_t> instanceHeld(llvm::StringRef resource) const;

  /// An operation that costs nothing and waits for nothing has none.
  std::optional<Time> start = {};
  /// Of its unit or port.
  std::optional<int64_t> instance = {};
  /// Its port in the first parts of its array. In later ones it is `instance`.
  llvm::SmallVector<int64_t, 0> ports = {};
  /// What it holds besides its unit or port.
  HeldInstances holds = {};
  /// The regions for whose prefetches its pause waits.
  llvm::SmallVector<llvm::StringRef, 0> awaits = {};
};

/// How the blocks of a function, loop or branch run.
struct BodySchedule {
  /// As stored in the IR.
  static BodySchedule of(mlir::Operation *holder);

  /// Whether it is an outer loop of a nest that runs as one pipeline.
  bool isFlattened() const { return gap.has_value(); }
  /// Whether it starts before the loop in front of it need have ended.
  bool joinsGroup() const { return isBeside || early; }

  /// All that is scheduled has these three. `bound` is a lower bound on
  /// `length`, and only the verifier vouches for the spelling of `status`.
  std::optional<Time> length, bound;
  std::optional<llvm::StringRef> status;
  /// Of one whole run, if that is a constant.
  std::optional<Time> cycles;
  std::optional<int64_t> lateWork;
  /// Of a pipelined loop: the II, and a lower bound on it.
  std::optional<Time> interval, intervalBound;
  /// Of a flattened loop, in slots.
  std::optional<int64_t> pitch, gap;
  /// Of a loop that overlaps those in front of it.
  std::optional<Time> early;
  bool isBeside = false;
  /// Of a stream.
  std::optional<int64_t> degeneracy;
  /// Of a function: regions, each with the unit that must be there when it
  /// starts. On a target with one region, that need not be named.
  llvm::SmallVector<std::pair<llvm::StringRef, llvm::StringRef>, 0> loaded;
};

/// A load of a unit into a region. In the IR it is a `takt.reconfigure`.
struct LoadSchedule {
  /// As stored in the IR.
  static LoadSchedule of(ReconfigureOp load);

  mlir::Location location;
  llvm::StringRef unit;
  /// It may be left out for a unit that lists only one.
  std::optional<llvm::StringRef> region = {};
  /// The unit that is in the region on every path, if that matters.
  std::optional<llvm::StringRef> replaces = {};
  bool isPrefetch = false;
  /// Only `start` and `holds` apply.
  OpSchedule placement = {};
};

/// Whether `op` is a `takt.reconfigure` that is a prefetch.
bool isPrefetch(mlir::Operation *op);

/// A schedule that need not be in the IR yet. What has not been planned in it
/// is read from the IR, so the plan of a function sees its scheduled callees,
/// and an empty one is a view of what is stored.
class ProgramSchedule {
public:
  /// An empty one.
  static const ProgramSchedule &stored();

  OpSchedule of(mlir::Operation *op) const;
  /// An operation without a start counts as starting with its block.
  Time startOf(mlir::Operation *op) const { return of(op).start.value_or(0); }
  BodySchedule bodyOf(mlir::Operation *holder) const;
  /// The loads between `op` and the operation before it, in their order. A
  /// `takt.reconfigure` does not count as an operation here, and has none.
  llvm::SmallVector<LoadSchedule, 0> loadsBefore(mlir::Operation *op) const;
  /// Whether `block` itself has a load.
  bool hasLoads(mlir::Block &block) const;

  /// The loop with the II of a pipeline, which is `op` itself unless that is
  /// flattened. Null if `op` is no pipeline of `for` loops.
  mlir::Operation *pipelinedLoopOf(mlir::Operation *op) const;
  bool isPipelinedWhile(mlir::Operation *op) const;

  /// The entries to plan in, which begin empty. A reference lasts until the
  /// next entry is added.
  OpSchedule &plan(mlir::Operation *op) { return ops[op]; }
  BodySchedule &planBody(mlir::Operation *holder) { return bodies[holder]; }
  /// Adds `load` directly before `op`.
  void planLoad(mlir::Operation *op, LoadSchedule load) {
    loads[op].push_back(std::move(load));
  }
  /// Makes room for so many more operations.
  void reserve(size_t numOps);

  /// Stores what has been planned. Those operations must have no schedule yet.
  void write() const;

private:
  llvm::MapVector<mlir::Operation *, OpSchedule> ops;
  llvm::MapVector<mlir::Operation *, BodySchedule> bodies;
  llvm::MapVector<mlir::Operation *, llvm::SmallVector<LoadSchedule, 0>> loads;
};

} // namespace takt

#endif // TAKT_LIB_DIALECT_PROGRAMSCHEDULE_H
