//===- Strategies.h - The searches among the forms of a nest ----*- C++ -*-===//

#ifndef TAKT_LIB_OPTIMIZE_SEARCH_STRATEGIES_H
#define TAKT_LIB_OPTIMIZE_SEARCH_STRATEGIES_H

#include "Optimize/Guard.h"
#include "Optimize/Search/SearchContext.h"

namespace takt {

struct PricedDraft {
  Draft draft;
  double cycles;
};

/// Forms whose cycles are within this factor are about as fast.
inline constexpr double nearlyEqual = 1.01;
/// Whether `form` is the faster; or, if they are about as fast, the smaller in
/// buffers and operations.
bool isBetter(const PricedDraft &form, const PricedDraft &other);

/// Runs all the searches below on the loops of `function`.
void optimizeFunction(mlir::func::FuncOp function, SearchContext &search,
                      Notes &notes);

/// The searches that see one nest at a time, for those of `block`. It may be
/// the body of a draft, whose worth shows only after them.
void optimizeNests(mlir::Block &block, SearchContext &search, Notes &notes);
/// Before those: the searches that join several nests.
void fuseProducers(mlir::func::FuncOp function, SearchContext &search,
                   Notes &notes);
void bufferWindows(mlir::func::FuncOp function, SearchContext &search,
                   Notes &notes);

/// Early on: turns the loops that C front ends leave into plain ones.
void recoverLoops(mlir::func::FuncOp function, SearchContext &search,
                  Notes &notes);
/// Before the nests are searched: quotients, products and widths.
void simplifyIntegers(mlir::func::FuncOp function, SearchContext &search,
                      Notes &notes);
/// After that: nests that are still not one pipeline.
void coalesceLoops(mlir::func::FuncOp function, SearchContext &search,
                   Notes &notes);
/// Then: sums and logic that limit the interval of a pipeline.
void shortenRecurrences(mlir::func::FuncOp function, SearchContext &search,
                        Notes &notes);

/// After all others, since it promises distances: loads that may hit a recent
/// store.
void bypassMemories(mlir::func::FuncOp function, SearchContext &search,
                    Notes &notes);

enum class Goal : uint8_t { Any, Fuse, Hoist };

/// Splits, exchanges, skews or fuses `loops`, which follow each other and have
/// no barrier. Nothing unless that promises fewer cycles than `toBeat`. They
/// take `written` as they are. `runnerUp` gets another order that is nearly as
/// fast, if there is one and the units allow much more.
std::optional<PricedDraft>
rearrange(llvm::ArrayRef<mlir::Operation *> loops, double written,
          double toBeat, Goal goal, int64_t spareBytes, SearchContext &search,
          std::optional<PricedDraft> *runnerUp = nullptr);

/// Unrolls several loops of each band in `loop` at once, and partitions its
/// arrays to suit. Nothing unless that takes fewer cycles than `toBeat`.
std::optional<PricedDraft> widen(mlir::Operation *loop, double written,
                                 double toBeat, SearchContext &search);

/// Moves the allocations among `ops` to the start of `draft`, and their ends to
/// its end.
void hoistBuffers(Draft &draft, llvm::ArrayRef<mlir::Operation *> ops);
/// Of the buffers that were made in `draft`.
int64_t bytesOf(const Draft &draft);

/// Improves the loops in `block` without changing their order: by registers,
/// partial sums and unrolling.
void refineLoops(mlir::Block &block, SearchContext &search, Notes &notes);

/// Lets `guard` keep the one loop that `draft` copies for those sizes at run
/// time at which it is faster. Fails if no simple test tells which.
bool excludeSmallSizes(Draft &draft, Guard &guard, SearchContext &search);

/// For a scheduled function: what keeps each loop from a shorter interval, and
/// why no rewrite could cure that.
void explainSlowLoops(mlir::func::FuncOp function, const Target &target,
                      const Memories &memories, Notes &notes);

} // namespace takt

#endif // TAKT_LIB_OPTIMIZE_SEARCH_STRATEGIES_H
