//===- Nest.h - A loop nest as statements and dependences -------*- C++ -*-===//

#ifndef TAKT_LIB_OPTIMIZE_POLYHEDRAL_NEST_H
#define TAKT_LIB_OPTIMIZE_POLYHEDRAL_NEST_H

#include "Optimize/Polyhedral/Cells.h"

namespace takt {

/// Operations that move together. An instance has a coordinate for each of its
/// `loops`, and shares nothing but memory with others.
struct Statement {
  llvm::SmallVector<mlir::Operation *> loops;
  /// In their order. A load or a free operation may be in several statements.
  llvm::SmallVector<mlir::Operation *> ops;
  IslSet domain;
  double runs = 0;
  bool isHoisted = false;
};

/// Instances of the statement `from` that must run before instances of `to`.
struct Dependence {
  unsigned from;
  unsigned to;
  /// The coordinates of both, one after the other.
  IslSet pairs;
};

/// The memory that a cell would take if all its values lived at once.
struct Buffer {
  struct Dimension {
    mlir::Operation *loop;
    int64_t low = 0;
    /// Zero if it is known only at run time.
    int64_t extent = 0;
  };

  mlir::Value cell;
  llvm::SmallVector<Dimension> dimensions = {};
  llvm::SmallVector<unsigned> statements = {};
  int64_t elementBytes = 0;
};

/// How finely the runs of a nest are cut into statements.
enum class Granularity : uint8_t { Runs, Stores, Units };

class Nest {
public:
  /// Separates the runs of the loops in `scope`, and with `hoists` also what is
  /// invariant in them, and describes the outcome. Null if there is nothing to
  /// hoist, or the statements are too many, or their bounds are not affine.
  static std::unique_ptr<Nest> build(mlir::Block &scope,
                                     Granularity granularity, bool hoists,
                                     const Target &target,
                                     const Memories &memories);
  /// Sets how often each statement runs, which ranks the proposals for loops.
  void weigh(llvm::function_ref<double(mlir::Operation *)> runsOf);
  explicit Nest(mlir::Block &scope);

  IslContext context;
  llvm::SmallVector<mlir::Operation *> roots;
  Polyhedra polyhedra;
  IslSet parameters;
  std::vector<Statement> statements;
  std::vector<Dependence> dependences;
  std::vector<Buffer> buffers;

private:
  static std::unique_ptr<Nest> describe(mlir::Block &scope, const Cells &cells,
                                        Granularity granularity,
                                        const Memories &memories);
  bool addDomain(Statement &statement);
  IslMap placesIn(const Statement &statement, const Cell &cell);
  IslMap keepOrdered(IslMap pairs, mlir::Operation *earlier,
                     mlir::Operation *later, bool inTwoStatements) const;
  bool addDependence(unsigned from, unsigned to, const Cells &cells,
                     const Memories &memories);
  void addBuffer(mlir::Value cell, const Cell &shape);
};

/// Cuts one run into statements, which have only their operations so far.
std::vector<Statement> formStatements(llvm::ArrayRef<mlir::Operation *> run,
                                      const Cells &cells,
                                      Granularity granularity,
                                      const Memories &memories);

/// The strongly connected components of a small graph, sources first and else
/// in the order of their first members.
std::vector<llvm::SmallVector<unsigned>>
orderedComponents(llvm::ArrayRef<unsigned> nodes,
                  llvm::ArrayRef<std::pair<unsigned, unsigned>> edges);

/// A graph of statements has at most this many nodes.
inline constexpr unsigned mostStatements = 64;

} // namespace takt

#endif // TAKT_LIB_OPTIMIZE_POLYHEDRAL_NEST_H
