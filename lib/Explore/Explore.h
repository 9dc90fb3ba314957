//===- Explore.h - Trades a device's area against cycles --------*- C++ -*-===//
//
// A *device* is a variant of the user's target: so many of each unit, and some
// units in regions. The *front* is the devices that no other beats in both area
// and cycles. docs/exploring.md has the area model.
//
//===----------------------------------------------------------------------===//

#ifndef TAKT_LIB_EXPLORE_EXPLORE_H
#define TAKT_LIB_EXPLORE_EXPLORE_H

#include "Sim/Simulator.h"
#include "takt/Model/Problem.h"

#include "llvm/ADT/StringExtras.h"
#include "llvm/Support/MemoryBufferRef.h"

namespace takt {

struct ExploreOptions {
  /// A built-in target or a file. Empty for the module's, else the default.
  std::string target;
  std::optional<double> areaBudget;
  std::optional<Time> cycleGoal;
  /// Cycles to load a region, for a target that has none.
  std::optional<Time> loadTime;
  int64_t mostInstances = 8;
  int64_t mostRegions = 2;
  /// A run takes up to 2 s on a kernel of PolyBench, so this many take less
  /// than a minute on two cores.
  int64_t mostRuns = 30;
  bool prunes = true;
  unsigned threads = 1;
  /// For a kernel whose inputs decide its cycles.
  SimOptions inputs = {};
  /// As in `--takt-hls`.
  bool partitionsArguments = false, reassociates = false;
};

struct Area {
  /// Rounded to thousandths, so that sums of the same parts compare equal.
  double total() const;

  double units = 0, regions = 0, memories = 0, registers = 0, multiplexers = 0;
};

/// A device on which the kernel has been scheduled.
struct Point {
  /// Such as "2 add, div | sqrt in 1 region".
  std::string device;
  /// A whole target file.
  std::string target;
  bool hasRegions = false;
  Area area = {};
  Time cycles = 0;
  /// What was known before the run: it takes at least so many cycles.
  Time bound = 0;
  /// The inputs decide the cycles, which are those of one simulation.
  bool isSimulated = false;
  /// Why its design exceeds the target's `capacity`; empty if it fits.
  std::string excess = {};
};

struct Exploration {
  /// What became of each device. The unseen were left when the runs ran out.
  struct Census {
    int64_t scheduled = 0, failed = 0, pruned = 0, unseen = 0;
    /// Those of the scheduled that exceed the `capacity`, and so are no points.
    int64_t tooLarge = 0;
  };

  std::string title;
  /// By rising area, within the area budget and the cycle goal.
  std::vector<Point> front;
  /// All other devices that have a schedule.
  std::vector<Point> others;
  Census census;
  /// Sentences on what the figures rest on.
  std::vector<std::string> notes;
};

using ExploreProgress = llvm::function_ref<void(const Exploration::Census &)>;

/// Finds the front of `module`, which was parsed from `source`, and which is
/// lowered on the way. The answer does not depend on the number of threads.
/// Reports an error if the kernel does not fit the target. `registerPasses`
/// must have been called.
mlir::FailureOr<Exploration> explore(mlir::ModuleOp module,
                                     llvm::MemoryBufferRef source,
                                     const ExploreOptions &options,
                                     ExploreProgress progress);

void printFront(const Exploration &found, llvm::raw_ostream &os);
void writeFrontJSON(const Exploration &found, llvm::raw_ostream &os);
/// One page with a plot, the table and the target files.
void writeFrontPage(const Exploration &found, llvm::raw_ostream &os);

} // namespace takt

#endif // TAKT_LIB_EXPLORE_EXPLORE_H
