//===- TracedRun.h - Runs a program to compare it with another --*- C++ -*-===//

#ifndef TAKT_LIB_SIM_TRACEDRUN_H
#define TAKT_LIB_SIM_TRACEDRUN_H

#include "Sim/Interpreter.h"

namespace takt::sim {

/// A call to a declaration, or an operation whose meaning is not known.
struct Effect {
  mlir::Operation *op;
  /// Of the exact scalars that it can see.
  llvm::hash_code hash = 0;
  /// The other scalars, by their place among all.
  std::map<size_t, Datum> uncertain = {};
};

/// What the run of the original leaves for that of the rewritten program.
struct Trace {
  std::vector<Effect> effects;
  Tolerance tolerance;
};

/// Runs a program in its written order, and tracks the uncertainty of each
/// value. It also refuses memory that was freed, and gives every computed NaN
/// the same bits, so that the order of operands does not show.
class TracedRun : public Interpreter {
public:
  /// A run that is `Alone` only tells undefined values from the others. It
  /// computes the same bits as a plain run.
  enum class Side : uint8_t { Original, Rewritten, Alone };
  /// The original writes `trace`; the rewritten program is held against it.
  TracedRun(Machine &machine, Trace &trace, Side side)
      : Interpreter(machine), trace(trace), side(side) {}

  /// Fails if the rewritten program has left out effects.
  mlir::LogicalResult finish();

  /// It has changed bits, so a plain run could end with other values.
  bool hasAdjusted = false;

protected:
  mlir::FailureOr<Data> execute(mlir::Operation *op,
                                llvm::ArrayRef<Datum> inputs) override;

private:
  enum class Role : uint8_t {
    Load,
    Store,
    Allocate,
    Deallocate,
    Undefined,
    Free,
    Compute,
    /// Computes a float, whose bits IEEE 754 leaves open if it is a NaN.
    Arithmetic,
    Effect,
    Unknown,
  };
  struct Meaning {
    Role role;
    std::optional<UncertaintyRule> rule = {};
  };
  Meaning meaningOf(mlir::Operation *op) const;

  void noteDecision(mlir::Operation *op, llvm::ArrayRef<Datum> inputs) override;
  mlir::FailureOr<Data> access(mlir::Operation *op, bool isStore,
                               llvm::ArrayRef<Datum> inputs);
  mlir::FailureOr<Data> compute(mlir::Operation *op, const Meaning &meaning,
                                llvm::ArrayRef<Datum> inputs);
  mlir::FailureOr<Data> runEffect(mlir::Operation *op, Data inputs);
  void record(mlir::Operation *op, Data &inputs);
  mlir::LogicalResult replay(mlir::Operation *op, Data &inputs);

  Trace &trace;
  Side side;
  size_t numEffects = 0;
  llvm::DenseMap<mlir::Operation *, Meaning> meanings;
};

} // namespace takt::sim

#endif // TAKT_LIB_SIM_TRACEDRUN_H
