//===- TimedRun.h - Runs a function as it is scheduled ----------*- C++ -*-===//

#ifndef TAKT_LIB_SIM_TIMEDRUN_H
#define TAKT_LIB_SIM_TIMEDRUN_H

#include "Sim/Hardware.h"
#include "Sim/Interpreter.h"

namespace takt::sim {

/// The activations of a function, one in each period.
struct Activations {
  mlir::FunctionOpInterface function;
  Time period;
  uint64_t count;
  /// Gives the arguments of one; they are asked for in order.
  std::function<Data(uint64_t)> argumentsOf;
  /// Takes its results, in order too.
  std::function<void(const Data &)> finish;
};

/// Jumps from each start to the next, so idle cycles cost nothing.
class TimedRun final : public Interpreter {
public:
  TimedRun(const Target &target, Machine &machine, Waveform *waveform)
      : Interpreter(machine), hardware(target, machine, waveform),
        target(target) {}

  /// Runs all streams at once, from cycle 0.
  mlir::LogicalResult runStreams(llvm::ArrayRef<Activations> streams);

  Hardware hardware;
  /// The cycle that the run has reached.
  Time now = 0;
  /// What an iteration or a call takes if it has nothing to wait for.
  Time leastCycles = 1;

private:
  /// A block's operations in the order of their starts.
  struct Plan {
    std::vector<Step> steps;
    /// A pipeline's loads of regions. They repeat in every interval, even
    /// after the last iteration has started.
    std::vector<Step> loads;
    Time length = 0;
    std::optional<PathDelays> paths;
    /// The loops whose group goes on after them.
    llvm::SmallPtrSet<mlir::Operation *, 2> overlapped;
  };
  /// A value as an operation finds it.
  struct Found {
    const Slot *slot = nullptr;
    /// What computed it, if that is an operation of the same timeline.
    mlir::Operation *producer = nullptr;
    /// It comes from an earlier iteration, and so through a register.
    bool carried = false;
  };
  using Lookup = llvm::function_ref<Found(mlir::Value)>;
  class Pipeline;
  /// The loops for which a block pauses once, as far as they have run.
  struct Group {
    /// The ends of all of them, of the last, and of the rest of its lane.
    Time end = 0, lastEnd = 0, laneEnd = 0;
  };

  mlir::FailureOr<Data> runBlock(mlir::Block &block, Scope &scope) override;
  mlir::FailureOr<Data> runLoop(mlir::Operation *loop, const Counter &counter,
                                Data carried, const Scope &scope) override;
  mlir::FailureOr<Data> runWhile(mlir::Operation *loop, Data carried,
                                 const Scope &scope) override;
  Time currentCycle() const override { return now; }
  void leaveCycle(Time begin) override;

  /// Null after a fault.
  const Plan *planOf(mlir::Block &block);
  mlir::LogicalResult checkPauses(llvm::ArrayRef<Step> steps);
  mlir::LogicalResult checkControl(llvm::ArrayRef<Step> steps, bool pipelined);
  /// Fails unless the controller can act on `values` in the current cycle.
  mlir::LogicalResult steer(mlir::Operation *op, mlir::ValueRange values,
                            Lookup lookup);
  mlir::LogicalResult planOverlap(mlir::Operation *loop, Plan &plan);
  /// Runs a loop, branch or call, for which its block has paused at `now`.
  mlir::LogicalResult runPause(const Step &step, Lookup lookup, Group &group,
                               Scope &scope);
  /// Reads `values` for `step` in the current cycle, and merges their timing
  /// into `result`.
  mlir::FailureOr<Data> fetch(const Step &step, mlir::ValueRange values,
                              Lookup lookup, Slot &result);
  /// Starts an operation that does not pause its block.
  mlir::LogicalResult issue(const Step &step, Lookup lookup, Slot result,
                            Access order, Scope &scope);
  mlir::LogicalResult deliver(const Step &step, llvm::ArrayRef<Datum> results,
                              Slot result, Scope &scope);

  const Target &target;
  std::map<mlir::Block *, Plan> plans;
  uint64_t numRuns = 0;
};

} // namespace takt::sim

#endif // TAKT_LIB_SIM_TIMEDRUN_H
