//===- AccessFacts.h - What rewrites may assume of memory -------*- C++ -*-===//

#ifndef TAKT_LIB_DEPENDENCE_ACCESSFACTS_H
#define TAKT_LIB_DEPENDENCE_ACCESSFACTS_H

#include "Dependence/AffineDependences.h"
#include "Dependence/Memories.h"
#include "Dependence/Subscripts.h"

namespace takt {

/// Where two loads or stores may touch one place.
enum class Aliasing : uint8_t {
  Never,
  AtEqualSubscripts,
  /// At equal subscripts of the memrefs behind their views.
  BehindViews,
  Anywhere
};
/// For any two runs of them within one call of their function; or, with
/// `isSteady`, for two between which the memrefs that it accepts stay the same.
Aliasing aliasingOf(mlir::Operation *first, mlir::Operation *second,
                    const Memories &memories,
                    llvm::function_ref<bool(mlir::Value)> isSteady = nullptr);
/// For two instances in one run of `nest`.
Aliasing aliasingIn(const Polyhedra &nest, mlir::Operation *first,
                    mlir::Operation *second, const Memories &memories);

/// The pairs of instances in `nest` at which two accesses may touch one place.
/// Null if isl ran out of steps.
IslMap collisionsIn(Polyhedra &nest, mlir::Operation *first,
                    mlir::Operation *second, Aliasing aliasing);

/// The loads and stores in `root`, in the order of the program.
llvm::SmallVector<mlir::Operation *> accessesIn(mlir::Operation *root);

/// The `takt.distance` of `access`, if `loop` is its innermost loop; else 1.
int64_t promisedDistance(mlir::Operation *access, mlir::Operation *loop);

/// Why a dependence between two accesses in the innermost `loop` is assumed and
/// not known. Empty if it is known.
llvm::StringRef whyAssumed(mlir::Operation *earlier, mlir::Operation *later,
                           mlir::Operation *loop, const Memories &memories);

/// Compares the accesses of one block, and of the branches in it.
class AccessFacts {
public:
  /// `loop` is the `for` loop whose body that is, or null.
  AccessFacts(const Memories &memories, mlir::Operation *loop)
      : memories(memories), loop(loop), subscripts(loop), affine(loop) {}

  /// Whether `later` surely touches what `earlier` did `distance` iterations
  /// before.
  bool alwaysMeet(mlir::Operation *earlier, mlir::Operation *later,
                  int64_t distance = 0);
  /// Within one iteration. Outside of loops, only a `thorough` test asks isl.
  bool mayMeet(mlir::Operation *first, mlir::Operation *second,
               bool thorough = false);
  /// The fewest iterations after which `later` may touch what `earlier` did. It
  /// trusts `takt.distance`.
  std::optional<int64_t> leastDistance(mlir::Operation *earlier,
                                       mlir::Operation *later);

  /// Whether the block may run for more than one iteration.
  bool repeats() const { return subscripts.leastDistance({}, {}).has_value(); }

  /// As written; anywhere if different subscripts may name one place.
  const Address &addressOf(mlir::Operation *access);

private:
  /// What is asked of an access again and again.
  struct Access {
    mlir::Value memref;
    /// Its `takt.distance`, or 1.
    int64_t promised;
    /// As written; and for comparing, as written and behind views.
    std::optional<Address> own = {}, direct = {}, behind = {};
  };

  Access &factsOf(mlir::Operation *access);
  const Address &subscriptsOf(mlir::Operation *access, Aliasing aliasing);
  Aliasing aliasingBetween(mlir::Operation *first, mlir::Operation *second,
                           bool inOneIteration);

  const Memories &memories;
  mlir::Operation *loop;
  Subscripts subscripts;
  AffineDependences affine;
  llvm::DenseMap<mlir::Operation *, std::unique_ptr<Access>> accesses;
  llvm::DenseMap<std::tuple<mlir::Value, mlir::Value, unsigned>, Aliasing>
      aliasings;
};

} // namespace takt

#endif // TAKT_LIB_DEPENDENCE_ACCESSFACTS_H
