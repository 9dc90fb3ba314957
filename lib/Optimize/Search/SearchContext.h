//===- SearchContext.h - What the searches of a function share --*- C++ -*-===//

#ifndef TAKT_LIB_OPTIMIZE_SEARCH_SEARCHCONTEXT_H
#define TAKT_LIB_OPTIMIZE_SEARCH_SEARCHCONTEXT_H

#include "Optimize/ResourceUsage.h"
#include "Optimize/Search/CostModel.h"
#include "Optimize/Search/SearchBudget.h"

namespace takt {

/// The cycles that the busiest unit needs for the innermost loops in `roots`.
double unitBoundOf(llvm::ArrayRef<mlir::Operation *> roots,
                   const Target &target);

/// How often the bodies of the innermost loops in `root` run.
double iterationsIn(mlir::Operation *root);
/// Ranks nests: by their units, and those that need none by their iterations.
double workOf(mlir::Operation *root, const Target &target);

/// Prices the drafts of one function, within a budget.
class SearchContext {
public:
  SearchContext(mlir::func::FuncOp function, CostModel &costs,
                const SolveOptions &limits, bool partitionsArguments);

  /// As the function was last analysed.
  const Memories &analyzedMemories() const {
    return costs.memoriesOf(function);
  }
  /// As the function is now, with its drafts.
  Memories memories() const { return analyzedMemories().refreshed(function); }

  /// Schedules the draft, and says how long it runs.
  double cyclesOf(const Draft &draft);
  std::vector<double> cyclesOf(const Draft &draft, llvm::ArrayRef<Sizes> sizes);

  /// Whether saving `cycles` in each run of `op` would show in the function.
  bool matters(mlir::Operation *op, double cycles) const;

  /// The least cycles of the function, for each run of `op`.
  double shareOfBound(mlir::Operation *op) const;

  /// Sets the limits that depend on its loops, for the function as it is now.
  void measureFunction();

  /// Takes the allocations that the function has now for the user's own.
  void noteAllocations();

  /// What the optimiser's buffers that live during `op` leave of the spare
  /// memory.
  int64_t spareAt(mlir::Operation *op) const;

  /// Between two loops, the buffers of a wide nest would keep them from
  /// overlapping. They live for all of `block` instead, if all its buffers fit
  /// at once.
  void clearGaps(mlir::Block &block) const;

  /// Saves loads of regions in the blocks of `root`, and says how in `notes`.
  void saveLoads(mlir::Operation *root, Notes &notes) const;

  /// Cleans up after a rewrite.
  void cleanUp(Draft &draft, bool isPartOfNest = false) const;

  const Target &target;
  SearchBudget budget;
  /// How many operations the body of one loop may grow to.
  int64_t largestBody;
  bool partitionsArguments;
  /// Whether an access may have asked for a partition.
  bool hasRequests = false;

private:
  mlir::func::FuncOp function;
  CostModel &costs;
  llvm::DenseSet<mlir::Value> usersArrays;
  /// No form of the function takes fewer cycles, but for what is hoisted.
  double functionBound;
};

} // namespace takt

#endif // TAKT_LIB_OPTIMIZE_SEARCH_SEARCHCONTEXT_H
