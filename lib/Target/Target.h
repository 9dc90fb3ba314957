//===- Target.h - What a device makes of each operation ---------*- C++ -*-===//

#ifndef TAKT_LIB_TARGET_TARGET_H
#define TAKT_LIB_TARGET_TARGET_H

#include "Dialect/Capacity.h"
#include "Dialect/OpKinds.h"
#include "Evaluate/Numbers.h"
#include "takt/Model/Problem.h"

#include "llvm/ADT/StringMap.h"

namespace takt {

struct LoadSchedule;
struct OpSchedule;

/// How an operation runs.
struct Timing {
  /// The unit, processor or shared memory. Empty for a memref's own ports.
  llvm::StringRef part;
  /// What else it holds for the same cycles.
  llvm::SmallVector<llvm::StringRef, 2> extras;
  /// Cycles for which it holds them; zero if it holds nothing.
  Time duration = 0;
  /// Cycles until its result can be used.
  Time latency = 0;
  /// Of a unit's first and last stage, in picoseconds. `PathDelays` knows what
  /// one operation adds to that.
  int64_t delay = 0, outputDelay = 0;
  /// Cycles for which its block goes on, since the result steers at the end.
  Time steering = 0;
  Time transfer = 0;
  /// Its part must be loaded into a region.
  bool inRegion = false;

  /// Combinational logic takes its cycle, although its result does not wait.
  Time completion() const { return std::max(latency, duration) + steering; }
  int64_t slowestStage() const {
    return latency ? std::max(delay, outputDelay) : delay + outputDelay;
  }
};

/// A view of a valid `takt.target`.
class Target {
public:
  explicit Target(TargetOp op);

  /// The target of a lowered module. Reports an error if there is none, or if
  /// an operation does not fit it; otherwise `timingOf` accepts them all.
  static mlir::FailureOr<Target> ofLowered(mlir::ModuleOp module);

  llvm::StringRef name() const { return TargetOp(op).getName(); }

  /// The name of the unit or the processor that runs an operation. If `typed`
  /// is marked `takt.software`, that is the processor or nothing.
  std::optional<llvm::StringRef> findUnit(llvm::StringRef opName,
                                          mlir::Operation *typed) const;
  /// Whether the unit or processor is quick enough for the clock.
  bool fitsClock(llvm::StringRef unit) const {
    int64_t delay = unitTiming(unit).slowestStage();
    return delay <= delayBudget().value_or(delay);
  }
  bool hasProcessor() const { return bool(processor); }
  bool isProcessor(llvm::StringRef part) const;
  /// Whether `op` calls a declaration that runs on the processor.
  bool isRoutineCall(mlir::Operation *op) const;
  /// For a routine, and for an operation on a unit that must keep its order.
  bool hasSideEffects(mlir::Operation *op) const;
  /// Whether the cycle count of a sequential block pauses while `op` runs.
  bool pausesBlock(mlir::Operation *op) const;

  Timing timingOf(mlir::Operation *op) const;
  Timing timingOf(const LoadSchedule &load) const;

  /// How many instances a part has; nothing if there is no limit. A unit has
  /// one for each region that it may be loaded into.
  std::optional<int64_t> countOf(llvm::StringRef part) const;
  bool hasMemory() const { return bool(memory); }
  /// The kind of memory that a `takt.memory` names, or for null the first. Null
  /// if there is no such kind.
  MemoryOp memoryNamed(mlir::Attribute name) const;
  MemoryOp memoryOf(mlir::Value memref) const;
  /// The `memref.global` that `array` is, or null.
  mlir::Operation *globalOf(mlir::Value array) const;
  /// An attribute of the argument, allocation or global that `array` is.
  mlir::Attribute markOf(mlir::Value array, llvm::StringRef name) const;
  Capacity capacity() const { return Capacity::of(op); }
  /// The bytes that the optimiser may have in buffers at once.
  int64_t spareBytes() const;

  /// Regions are numbered in the order of the target.
  unsigned numRegions() const { return regions.size(); }
  bool hasRegion() const { return !regions.empty(); }
  llvm::StringRef regionName(unsigned region) const {
    return RegionOp(regions[region]).getName();
  }
  std::optional<unsigned> findRegion(llvm::StringRef name) const;
  /// The region of each instance of a unit. Empty for any other name.
  llvm::ArrayRef<unsigned> regionsOf(llvm::StringRef unit) const;
  /// The region that a load fills, or that a scheduled operation runs in.
  std::optional<unsigned> regionOf(mlir::Operation *op) const;
  /// The same for what need not be stored in the IR.
  std::optional<unsigned> regionOf(const LoadSchedule &load) const;
  std::optional<unsigned> regionOf(mlir::Operation *op,
                                   const OpSchedule &placement) const;
  /// What a load of the region holds.
  llvm::SmallVector<llvm::StringRef> loaders(unsigned region) const;
  /// The cycles to load `unit` in place of `replaced`. If that is empty, the
  /// most for any unit that the region may hold.
  Time loadTime(llvm::StringRef unit, unsigned region,
                llvm::StringRef replaced = {}) const;
  /// A typical figure, for estimates.
  Time loadTime(llvm::StringRef unit) const {
    return loadTime(unit, regionsOf(unit).front());
  }
  /// For each region, the unit that a function's `takt.loaded` names, if any.
  llvm::SmallVector<llvm::StringRef> loadedAt(mlir::Operation *function) const;

  /// Whether `f32` values are a sign and a logarithm.
  bool isLogarithmic() const { return TargetOp(op).isLogarithmic(); }
  llvm::ArrayRef<UnitOp> allUnits() const { return units; }
  Numbers numbers() const {
    return isLogarithmic() ? Numbers::Logarithmic : Numbers::IEEE;
  }
  /// Null for any other part.
  UnitOp unitNamed(llvm::StringRef name) const {
    return llvm::dyn_cast_or_null<UnitOp>(parts.lookup(name));
  }

  /// In picoseconds.
  std::optional<int64_t> clockPeriod() const {
    return TargetOp(op).getClockPeriod();
  }
  /// The part of the period that a path through logic may take.
  std::optional<int64_t> delayBudget() const;

  /// The `Timing::steering` of an operation on a unit or a memory.
  Time steeringOf(mlir::Operation *op) const;
  /// How many operations of its function ran on the unit of `issue` when this
  /// view was made. Only a target with a `mux_delay` counts them.
  int64_t sharersOf(IssueOp issue) const;

  bool hasSeveralMemories = false;
  /// The first cycles of a block, and after a pause, that the controller takes.
  Time controlCycles = 0;
  /// Of one level of a multiplexer, in picoseconds.
  std::optional<int64_t> muxDelay;
  /// The inputs of a look-up table; 0 if bit logic is timed like all else.
  int64_t lutInputs = 0;
  /// Whether it has any delay but the `delay` of units.
  bool timesWholePaths = false;

private:
  mlir::LogicalResult checkFits(mlir::Operation *op);
  mlir::LogicalResult checkIssue(IssueOp issue);
  mlir::LogicalResult checkLoad(ReconfigureOp stored) const;
  mlir::LogicalResult checkLoaded(mlir::Operation *function) const;
  mlir::LogicalResult checkAwaits(mlir::Operation *op) const;
  mlir::LogicalResult checkUses(mlir::Operation *op) const;
  mlir::LogicalResult checkDelay(mlir::Operation *op, mlir::Operation *part,
                                 int64_t delay) const;
  void readTimingModel();
  Timing unitTiming(llvm::StringRef part) const;
  Timing accessTiming(mlir::Operation *access) const;

  TargetOp op;
  llvm::StringMap<mlir::Operation *> parts;
  llvm::SmallVector<UnitOp> units;
  /// The first kind.
  MemoryOp memory;
  /// The global that each name means, in each symbol table.
  llvm::DenseMap<std::pair<mlir::Operation *, mlir::StringAttr>,
                 mlir::Operation *>
      globals;
  ProcessorOp processor;
  llvm::SmallVector<RegionOp, 2> regions;
  llvm::StringMap<llvm::SmallVector<unsigned, 2>> unitRegions;
  /// The routines for which the module has a declaration.
  llvm::StringMap<RoutineOp> routines;
  llvm::DenseMap<mlir::Attribute, llvm::SmallVector<IssueOp, 2>> checkedIssues;
  /// By the names of the function and the unit.
  llvm::DenseMap<std::pair<mlir::Attribute, mlir::Attribute>, int64_t> sharers;
};

/// An optional delay of a unit or a memory, in picoseconds.
inline int64_t delayOf(mlir::Operation *part, llvm::StringRef name) {
  return getPicoseconds(part->getDiscardableAttr(name)).value_or(0);
}

/// Whether an entry of a unit's `ops`, such as "math.*", matches `name`. If
/// that is a pattern too, whether it matches all that `name` does.
bool patternCovers(llvm::StringRef pattern, llvm::StringRef name);

/// Whether `op` is marked `takt.software`.
bool runsInSoftware(mlir::Operation *op);
/// Reports an error if it is, and the processor cannot run it.
mlir::LogicalResult checkSoftware(mlir::Operation *op, const Target &target);

/// Replaces `op` by a `takt.issue` on `unit`.
IssueOp issueOn(mlir::Operation *op, llvm::StringRef unit,
                mlir::Attribute details);

/// The bits that a value of `type` takes in a memory.
int64_t bitsOf(mlir::Type type);

/// Picoseconds as people write nanoseconds.
std::string formatNanoseconds(int64_t picoseconds);

} // namespace takt

#endif // TAKT_LIB_TARGET_TARGET_H
