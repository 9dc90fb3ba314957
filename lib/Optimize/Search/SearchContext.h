//===- SearchContext.h - What the searches of a function share --*- C++ -*-===//

#ifndef TAKT_LIB_OPTIMIZE_SEARCH_SEARCHCONTEXT_H
#define TAKT_LIB_OPTIMIZE_SEARCH_SEARCHCONTEXT_H

#include "Model/Budget.h"
#include "Optimize/Draft.h"
#include "Optimize/Loops.h"
#include "Optimize/Search/Sizes.h"
#include "Scheduling/FunctionScheduler.h"

namespace takt {

/// The cycles for which some operations keep each unit and memory busy.
class ResourceUsage {
public:
  ResourceUsage(const Target &target, bool countsPorts)
      : target(target), countsPorts(countsPorts) {}

  /// `op` and all that it nests run `runs` times.
  void add(mlir::Operation *op, double runs);
  /// No order of those operations takes fewer cycles.
  double bound() const;

private:
  const Target &target;
  bool countsPorts;
  llvm::DenseMap<const void *, double> busy;
};

/// The cycles that the busiest unit needs for the innermost loops in `roots`.
double unitBoundOf(llvm::ArrayRef<mlir::Operation *> roots,
                   const Target &target);

/// What the rewrites of one function share.
class SearchContext {
public:
  /// `trials` solves with little effort; `limits` are those of the pass.
  SearchContext(mlir::func::FuncOp function, ModuleContext &trials,
                const SolveOptions &limits);

  /// As the function was last analysed.
  const Memories &analyzedMemories() const {
    return context.memories.at(function);
  }
  /// As the function is now, with its drafts.
  Memories memories() const { return analyzedMemories().refreshed(function); }

  /// Schedules the draft, and says how long it runs.
  double cyclesOf(const Draft &draft);
  std::vector<double> cyclesOf(const Draft &draft, llvm::ArrayRef<Sizes> sizes);

  /// Whether saving `cycles` in each run of `op` would show in the function.
  bool matters(mlir::Operation *op, double cycles) const;

  /// Takes the allocations that the function has now for the user's own.
  void noteAllocations();

  /// Saves loads of regions in the blocks of `root`, and says how in `notes`.
  void saveLoads(mlir::Operation *root, Notes &notes) const;

  /// Cleans up after a rewrite.
  void cleanUp(Draft &draft, bool isPartOfNest = false) const;

  /// Each nest has the limits for itself, and gives each of its searches a
  /// part.
  void beginNest();
  void beginSearch() { trialsLeft = trialsPerSearch; }
  bool exhausted() const;
  /// Whether the host has asked to stop, so that no result is needed any more.
  bool isCancelled() const { return cancelled && *cancelled; }

  const Target &target;
  /// How many operations the body of one loop may grow to.
  int64_t largestBody;

private:
  mlir::func::FuncOp function;
  ModuleContext &context;
  llvm::DenseSet<mlir::Value> usersArrays;
  std::optional<double> secondsPerNest;
  const std::atomic<bool> *cancelled;
  Budget::Clock::time_point deadline = Budget::Clock::time_point::max();
  /// No form of the function takes fewer cycles, but for what is hoisted.
  double functionBound;
  int64_t trialsPerSearch;
  int64_t trialsLeft = 0;
};

/// Whether every block of `outcome` is solved as well as it can be.
bool isProved(const FunctionOutcome &outcome);

} // namespace takt

#endif // TAKT_LIB_OPTIMIZE_SEARCH_SEARCHCONTEXT_H
