//===- RunCounts.h - How often each block of a function runs ----*- C++ -*-===//
//
// A loop whose counter decides what runs inside it is followed iteration by
// iteration. If there are too many, a spread of them stands for all, so the
// time does not grow with trip counts.
//
//===----------------------------------------------------------------------===//

#ifndef TAKT_LIB_SCHEDULING_RUNCOUNTS_H
#define TAKT_LIB_SCHEDULING_RUNCOUNTS_H

#include "Report/Summary.h"
#include "Scheduling/CycleCounter.h"

#include <set>

namespace takt {

/// Counts one run of a function, or of an operation in one, without callees.
class RunCounts {
public:
  /// The loops and branches looked at for one nest: enough to be exact on a
  /// triangular nest three deep and a hundred wide, in a fraction of a second.
  static constexpr int64_t defaultVisits = 100'000;

  RunCounts(mlir::Operation *root, const Target &target, const CallGraph &calls,
            int64_t mostVisits = defaultVisits);

  /// What is known of an operation with regions.
  struct Holder {
    /// The fewest and the most iterations of any one run.
    std::optional<std::pair<int64_t, int64_t>> trips;
    bool inputsDecideTrips = false;
    /// Of a loop: all of its runs, and those that have any iteration.
    long double runs = 0, runsWithTrips = 0;
    /// Of a scheduled sequential loop: the iterations whose body takes no time.
    /// Each still takes a cycle.
    Tally emptyIterations;
    /// Of all runs, where scheduled parts overlap and so cannot be added up.
    std::optional<Tally> cycles;
  };

  llvm::DenseMap<mlir::Block *, Tally> blocks;
  llvm::DenseMap<mlir::Operation *, Holder> holders;
  std::set<std::string> assumptions;
  /// The unknowns that were needed, and their values.
  AssumedSizes::Values assumed;

private:
  /// What does not change from one run of a holder to the next.
  struct Shape {
    llvm::SmallVector<llvm::SmallVector<mlir::Operation *>, 1> nested;
    /// For each region: whether it takes time beyond that of those holders.
    llvm::SmallVector<bool, 2> takesTime;
    /// Whether its counter decides a bound or a condition within.
    bool steers = false;
    /// The most loops that steer, one inside the other, from this one inwards.
    unsigned steeringDepth = 0;
    int64_t numHolders = 1;
    bool overlaps = false;
    /// Whether an estimate of its cycles needs no sample and no guess.
    bool isRegular = true;
  };

  void survey(mlir::Operation *holder, const Target &target);
  /// Each visit returns the share of its runs that take no time.
  double visit(mlir::Operation *holder, Tally runs, int64_t budget);
  double visitRegion(mlir::Operation *holder, unsigned region, Tally runs,
                     int64_t budget);
  double visitLoop(mlir::Operation *loop, Tally runs, int64_t budget);
  double visitBranch(mlir::Operation *branch, Tally runs, int64_t budget);
  double visitWhile(mlir::Operation *loop, Tally runs, int64_t budget);
  void addEmptyIterations(mlir::Operation *loop, Tally iterations,
                          double emptyShare);
  void countOverlapped(mlir::Operation *holder, Tally runs);
  std::optional<unsigned> takenRegion(mlir::Operation *branch);
  int64_t assume(mlir::Value value);

  CycleCounter counter;
  AssumedSizes sizes;
  ConstantTables tables;
  /// The iteration that each steering loop around has reached.
  llvm::DenseMap<mlir::Value, int64_t> counters;
  /// The counters of the loops around whose bounds were assumed.
  llvm::DenseSet<mlir::Value> assumedCounters;
  /// Set by `assume`, when its answer rests on an assumption.
  bool hasAssumed = false;
  llvm::DenseMap<mlir::Operation *, Shape> shapes;
};

} // namespace takt

#endif // TAKT_LIB_SCHEDULING_RUNCOUNTS_H
