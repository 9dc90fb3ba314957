//===- Cells.h - Passes the scalars of a nest through memory ----*- C++ -*-===//

#ifndef TAKT_LIB_OPTIMIZE_POLYHEDRAL_CELLS_H
#define TAKT_LIB_OPTIMIZE_POLYHEDRAL_CELLS_H

#include "Dependence/AccessFacts.h"
#include "Target/Target.h"

namespace takt {

/// A memref of one element that stands for a scalar. Each iteration of `loops`
/// has a value of its own in it, so their order is free.
struct Cell {
  llvm::SmallVector<mlir::Operation *> loops;
  /// Its value is computed once for each iteration of `loops`, although other
  /// loops may lie between them.
  bool isHoisted = false;
};

/// A deeper nest keeps its order.
inline constexpr size_t deepestNest = 8;

/// Whether `op` is or holds a loop. The operations between two such are a
/// *run*.
bool endsRun(mlir::Operation *op);
/// The runs in the loops of `scope`.
std::vector<llvm::SmallVector<mlir::Operation *>> runsIn(mlir::Block &scope);

/// Rewrites the loops of a block so that their runs share nothing but memory,
/// which lets them be split and exchanged. What is not needed as a buffer in
/// the end goes back into registers.
class Cells {
public:
  Cells(mlir::Block &scope, const Memories &memories, const Target &target);

  /// Fails for a loop that is not affine, or a value that is no scalar.
  bool separateRuns();
  /// Gives a cell to each value that some of its loops compute again and again,
  /// or load again and again from a memory whose ports are scarce.
  /// Returns whether there is one.
  bool separateInvariants();
  /// Gives a cell to each value that goes from one unit of a region to another.
  /// Returns whether there is one.
  bool separateUnits();

  llvm::MapVector<mlir::Value, Cell> cells;
  /// After `separateUnits`: equal for the operations of a run that can share
  /// one load of the region.
  llvm::DenseMap<mlir::Operation *, std::pair<unsigned, llvm::StringRef>>
      phases;

private:
  mlir::Value addCell(mlir::Value like);
  void loadForUses(mlir::Value cell, llvm::ArrayRef<mlir::OpOperand *> uses);
  mlir::Value passThroughCell(mlir::Value value,
                              llvm::ArrayRef<mlir::OpOperand *> uses);
  bool uncarry(mlir::Operation *loop);
  bool isReadOnly(mlir::Operation *op) const;
  void separateInvariants(llvm::ArrayRef<mlir::Operation *> run);
  llvm::SmallVector<mlir::Operation *> loopsAround(mlir::Operation *op) const;

  mlir::Block &scope;
  const Memories &memories;
  const Target &target;
};

} // namespace takt

#endif // TAKT_LIB_OPTIMIZE_POLYHEDRAL_CELLS_H
