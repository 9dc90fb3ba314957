//===- AccessFacts.h - What rewrites may assume of memory -------*- C++ -*-===//

#ifndef TAKT_LIB_DEPENDENCE_ACCESSFACTS_H
#define TAKT_LIB_DEPENDENCE_ACCESSFACTS_H

#include "Dependence/AffineDependences.h"
#include "Dependence/Memories.h"
#include "Dependence/Subscripts.h"

namespace takt {

/// Where two loads or stores may touch one place.
enum class Aliasing : uint8_t { Never, AtEqualSubscripts, Anywhere };
Aliasing aliasingOf(mlir::Operation *first, mlir::Operation *second,
                    const Memories &memories);

/// The pairs of instances in `nest` at which two accesses may touch one place.
/// Null if isl ran out of steps.
IslMap collisionsIn(Polyhedra &nest, mlir::Operation *first,
                    mlir::Operation *second, Aliasing aliasing);

/// The loads and stores in `root`, in the order of the program.
llvm::SmallVector<mlir::Operation *> accessesIn(mlir::Operation *root);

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
  /// Within one iteration.
  bool mayMeet(mlir::Operation *first, mlir::Operation *second);
  /// The fewest iterations after which `later` may touch what `earlier` did.
  std::optional<int64_t> leastDistance(mlir::Operation *earlier,
                                       mlir::Operation *later);

private:
  const Address &addressOf(mlir::Operation *access);

  const Memories &memories;
  mlir::Operation *loop;
  Subscripts subscripts;
  AffineDependences affine;
  std::map<mlir::Operation *, Address> addresses;
};

} // namespace takt

#endif // TAKT_LIB_DEPENDENCE_ACCESSFACTS_H
