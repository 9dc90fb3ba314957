//===- BitLogic.h - Which operations are wires, or share a LUT --*- C++ -*-===//

#ifndef TAKT_LIB_TARGET_BITLOGIC_H
#define TAKT_LIB_TARGET_BITLOGIC_H

#include "Target/Target.h"

#include "llvm/ADT/DenseSet.h"

namespace takt {

/// Packs the bit logic of one timeline into look-up tables, on a target with
/// `lut_inputs`. An input counts each time that it is used, so what is left of
/// a table still fits one wherever a register cuts through it.
class BitLogic {
public:
  BitLogic(mlir::Block &block, bool pipelined, const Target &target);

  /// The picoseconds of `op`, where its unit takes `delay`.
  int64_t delayOf(mlir::Operation *op, int64_t delay) const;
  /// What a path from `operand` saves of `delay`, since it has already entered
  /// the table that computes `op`.
  int64_t savedBy(mlir::Operation *op, mlir::Value operand,
                  int64_t delay) const;

private:
  struct Signal {
    /// The bits that may be set.
    llvm::APInt ones;
    /// Of the table that makes each bit; 0 if some bit comes from elsewhere.
    int64_t inputs = 0;
    /// The tables in a row, up to and with that one.
    int64_t depth = 0;
  };

  Signal signalOf(mlir::Value value, mlir::Operation *user) const;
  void addWire(IssueOp op, llvm::APInt ones);
  void addGate(IssueOp op, llvm::APInt ones, int64_t bitsPerOperand = 1);
  void addTest(IssueOp op);
  void add(IssueOp op);

  int64_t lutInputs, lutDelay = 0, joiningDelay = 0;
  llvm::DenseMap<mlir::Value, Signal> signals;
  llvm::DenseSet<mlir::Operation *> wires, tests;
  llvm::DenseSet<std::pair<mlir::Operation *, mlir::Value>> joined;
};

} // namespace takt

#endif // TAKT_LIB_TARGET_BITLOGIC_H
