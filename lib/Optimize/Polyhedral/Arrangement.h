//===- Arrangement.h - An order for the instances of a nest -----*- C++ -*-===//

#ifndef TAKT_LIB_OPTIMIZE_POLYHEDRAL_ARRANGEMENT_H
#define TAKT_LIB_OPTIMIZE_POLYHEDRAL_ARRANGEMENT_H

#include "Optimize/Draft.h"
#include "Optimize/Polyhedral/Nest.h"

namespace takt {

/// What one new loop counts, for one statement: a sum of multiples of the old
/// counters. If it has a `tile`, it counts groups of that many instead.
struct Row {
  llvm::SmallVector<int64_t, 4> factors;
  /// The old loop that it takes the place of.
  unsigned pivot = 0;
  int64_t shift = 0;
  int64_t tile = 0;

  /// Whether it adds up several old counters.
  bool isSkewed() const {
    return llvm::count(factors, 0) + 1 < std::ssize(factors);
  }
  /// On points whose coordinates for the statement begin at `offset`.
  IslFunction on(const IslSpace &space, unsigned offset) const;
};

/// A statement's loops from the outside in. `places` has one more entry: its
/// rank among its neighbours at each depth. Equal ranks share the next loop.
struct Placement {
  llvm::SmallVector<Row, 4> rows;
  llvm::SmallVector<unsigned, 5> places = {0};

  /// The old loops that no row has replaced yet.
  llvm::SmallVector<unsigned> loopsLeft(const Statement &statement) const;
};

/// How much of a buffer is needed. While all its statements share the new
/// loops, it is *open*, and each such loop lets its values take turns in it.
struct Layout {
  /// One for each dimension; zero if it is known only at run time.
  llvm::SmallVector<int64_t> extents;
  /// For a dimension that holds one tile, the depth of the row that counts
  /// those.
  llvm::SmallVector<std::optional<unsigned>> tileDepths;
  bool isOpen = true;

  /// Infinite if an extent is not known, and zero for a mere register.
  double bytes(const Buffer &buffer) const;
};

struct Arrangement {
  explicit Arrangement(const Nest &nest);

  /// Puts the statements of `group` into one more loop.
  void addLoop(const Nest &nest, llvm::ArrayRef<unsigned> group,
               llvm::ArrayRef<Row> rows);
  /// Runs `parts` one after the other.
  void split(const Nest &nest,
             llvm::ArrayRef<llvm::SmallVector<unsigned>> parts);
  /// Of the buffers that can shrink no further.
  double bytes(const Nest &nest) const;

  std::vector<Placement> placements;
  std::vector<Layout> layouts;
};

/// The statements that share their loops so far, and the dependences among them
/// that none of those loops carries.
struct Group {
  llvm::SmallVector<unsigned> statements;
  std::vector<Dependence> dependences;
};

/// A row for each statement of a group.
using Loop = llvm::SmallVector<Row>;

/// Legal next loops for `group`, the most promising first.
std::vector<Loop> proposeLoops(Nest &nest, const Arrangement &arrangement,
                               const Group &group);
/// Makes `loop` count the longest tiles with which the open buffers fit.
std::optional<Loop> makeTiles(const Nest &nest, const Arrangement &arrangement,
                              const Group &group, Loop loop, double spareBytes,
                              int64_t longestTile);
/// What is left of `group` inside of `loop`; nothing if isl gives up.
std::optional<Group> enterLoop(Nest &nest, const Group &group,
                               const Loop &loop);

/// Checks a finished arrangement, without trusting how it was found.
bool keepsDependences(Nest &nest, const Arrangement &arrangement);

/// Writes the loops of `statements` before `place`, in `draft`, with their
/// buffers. The outermost `sharedDepth` loops are written as if they held other
/// loops too. Fails where affine loops cannot express the arrangement.
bool generateLoops(Nest &nest, const Arrangement &arrangement,
                   llvm::ArrayRef<unsigned> statements, const Draft &draft,
                   mlir::Operation *place, unsigned sharedDepth = 0);
/// Writes all the loops in place of the old ones, which `draft` holds.
bool replaceLoops(Nest &nest, const Arrangement &arrangement,
                  const Draft &draft);
/// Keeps the scheduler from pipelining the shared loops.
void freezeSharedLoops(const Draft &draft);

/// Such as "split loops, exchanged loops".
std::string describe(const Nest &nest, const Arrangement &arrangement);

} // namespace takt

#endif // TAKT_LIB_OPTIMIZE_POLYHEDRAL_ARRANGEMENT_H
