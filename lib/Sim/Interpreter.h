//===- Interpreter.h - Runs a function in program order ---------*- C++ -*-===//

#ifndef TAKT_LIB_SIM_INTERPRETER_H
#define TAKT_LIB_SIM_INTERPRETER_H

#include "Sim/Promises.h"

namespace takt::sim {

/// A value, and for timed runs when it is there.
struct Slot {
  Datum datum;
  /// The first cycle in which it can be used.
  Time ready = 0;
  /// The first cycle in which the next iteration can use it.
  Time settled = 0;
  /// In the cycle `ready`, it comes so many picoseconds after the clock.
  int64_t arrival = 0;
  /// And it has passed shared logic up to this `PathDelays::rankOf`.
  unsigned rank = 0;
  /// The first cycle in which the controller can act on it.
  Time steady = 0;
};

/// The values of one run of one block.
struct Scope {
  const Slot *find(mlir::Value value) const;
  void define(mlir::ValueRange values, llvm::ArrayRef<Datum> data);

  const Scope *parent = nullptr;
  llvm::SmallDenseMap<mlir::Value, Slot, 8> slots{};
};

/// The induction variable of a `for` loop.
struct Counter {
  llvm::APInt first;
  llvm::APInt step;
  uint64_t count;

  Datum at(uint64_t iteration) const { return {first + step * iteration}; }
};

/// Runs operations in their written order and ignores the schedule, which gives
/// the reference for `--check`. `TimedRun` overrides how blocks and loops run.
class Interpreter {
public:
  explicit Interpreter(Machine &machine) : machine(machine) {}
  virtual ~Interpreter() = default;

  /// On failure, the machine has the fault.
  mlir::FailureOr<Data> call(mlir::FunctionOpInterface function,
                             llvm::ArrayRef<Datum> arguments);

protected:
  /// Returns the operands of the terminator.
  virtual mlir::FailureOr<Data> runBlock(mlir::Block &block, Scope &scope);
  virtual mlir::FailureOr<Data> runLoop(mlir::Operation *loop,
                                        const Counter &counter, Data carried,
                                        const Scope &scope);
  virtual mlir::FailureOr<Data> runWhile(mlir::Operation *loop, Data carried,
                                         const Scope &scope);
  /// Runs an operation without regions, or a call to a declaration.
  virtual mlir::FailureOr<Data> execute(mlir::Operation *op,
                                        llvm::ArrayRef<Datum> inputs) {
    return machine.execute(op, inputs);
  }
  /// Hears of the values that steer a loop or a branch.
  virtual void noteDecision(mlir::Operation *, llvm::ArrayRef<Datum>) {}
  /// The cycle that a timed run has reached.
  virtual Time currentCycle() const { return 0; }
  /// Moves a timed run on, if it is still in the cycle `begin`.
  virtual void leaveCycle(Time /*begin*/) {}
  /// Runs any operation but a terminator, with all that it nests or calls.
  mlir::FailureOr<Data> runOp(mlir::Operation *op, llvm::ArrayRef<Datum> inputs,
                              const Scope &scope);
  mlir::FailureOr<Counter> makeCounter(mlir::Operation *loop,
                                       llvm::ArrayRef<Datum> bounds);
  mlir::FailureOr<unsigned> chooseRegion(mlir::Operation *branch,
                                         llvm::ArrayRef<Datum> inputs);

  Machine &machine;

private:
  mlir::FailureOr<Data> runRegion(mlir::Region &region,
                                  llvm::ArrayRef<Datum> arguments,
                                  const Scope *parent);

  Promises promises;
  unsigned depth = 0;
};

} // namespace takt::sim

#endif // TAKT_LIB_SIM_INTERPRETER_H
