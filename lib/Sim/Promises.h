//===- Promises.h - Holds a run to its takt.distance ------------*- C++ -*-===//

#ifndef TAKT_LIB_SIM_PROMISES_H
#define TAKT_LIB_SIM_PROMISES_H

#include "Sim/Machine.h"

namespace takt::sim {

/// The greatest `takt.distance` in `root`; 0 if there is none.
int64_t farthestPromiseIn(mlir::Operation *root);

/// Watches the accesses of the running loops that hold a `takt.distance`.
class Promises {
public:
  /// One run of a loop.
  class Watch {
  public:
    Watch(Promises &promises, mlir::Operation *loop);
    Watch(const Watch &) = delete;
    Watch &operator=(const Watch &) = delete;
    ~Watch();

    uint64_t iteration = 0;

  private:
    friend Promises;
    struct Visit {
      mlir::Operation *op = nullptr;
      uint64_t iteration = 0;
    };
    struct Visits {
      /// Keeps the address of the buffer from being used again.
      std::weak_ptr<Buffer> buffer;
      /// The last, the last of an earlier iteration than that, and the one
      /// whose promise reaches farthest.
      Visit last, before, promised;
    };

    mlir::LogicalResult visit(mlir::Operation *access, Visits &visits,
                              Machine &machine) const;

    Promises &promises;
    /// The accesses whose innermost loop this is, with their promises.
    const llvm::DenseMap<mlir::Operation *, uint64_t> &distances;
    llvm::DenseMap<std::pair<const Buffer *, int64_t>, Visits> places;
  };

  /// Fails if `op` is a load or a store that breaks a promise.
  mlir::LogicalResult check(mlir::Operation *op, llvm::ArrayRef<Datum> inputs,
                            Machine &machine);

private:
  const llvm::DenseMap<mlir::Operation *, uint64_t> &
  distancesIn(mlir::Operation *loop);

  std::map<mlir::Operation *, llvm::DenseMap<mlir::Operation *, uint64_t>>
      byLoop;
  llvm::SmallVector<Watch *> watches;
};

} // namespace takt::sim

#endif // TAKT_LIB_SIM_PROMISES_H
