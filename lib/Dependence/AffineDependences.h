//===- AffineDependences.h - Exact tests, with bounded work -----*- C++ -*-===//

#ifndef TAKT_LIB_DEPENDENCE_AFFINEDEPENDENCES_H
#define TAKT_LIB_DEPENDENCE_AFFINEDEPENDENCES_H

#include "Dependence/Polyhedra.h"

#include <memory>

namespace takt {

/// Knows loop bounds and conditions, which linear forms do not, but is slow. So
/// each question has a limit on its work, and so have all together. Past them
/// the answer is "may meet".
///
/// The accesses of a question must meet only at equal subscripts: their own, or
/// with `behindViews` those of the memrefs behind their views.
class AffineDependences {
public:
  /// `loop` is the pipelined loop, or null.
  explicit AffineDependences(mlir::Operation *loop) : loop(loop) {}

  /// Whether they differ within every iteration.
  bool areApart(mlir::Operation *first, mlir::Operation *second,
                bool behindViews);

  /// As `Subscripts::leastDistance`.
  std::optional<int64_t> leastDistance(mlir::Operation *earlier,
                                       mlir::Operation *later,
                                       bool behindViews);

private:
  /// Most blocks ask nothing, so this is made on demand.
  struct Model {
    explicit Model(llvm::ArrayRef<mlir::Operation *> roots)
        : nest(context, roots) {}

    IslContext context;
    Polyhedra nest;
    llvm::DenseMap<std::pair<mlir::Operation *, unsigned>, IslMap> accesses;
  };

  IslMap accessOf(mlir::Operation *access, bool behindViews);
  IslMap collisions(mlir::Operation *first, mlir::Operation *second,
                    bool behindViews);

  mlir::Operation *loop;
  std::unique_ptr<Model> model;
  /// In plain questions. It keeps a block to a fraction of a second.
  int64_t creditLeft = 1000;
};

} // namespace takt

#endif // TAKT_LIB_DEPENDENCE_AFFINEDEPENDENCES_H
