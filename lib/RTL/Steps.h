//===- Steps.h - The pieces of a controller ---------------------*- C++ -*-===//
//
// A loop starts in the cycle in which the one before ends, and one without
// iterations takes no time. So the controller is a procedure that runs once in
// each cycle, and carries the token `go` through all that takes no time. It
// reads only registers and the outputs of units, and in the first cycle of a
// step the data path sees its variables as it leaves them.
//
//===----------------------------------------------------------------------===//

#ifndef TAKT_LIB_RTL_STEPS_H
#define TAKT_LIB_RTL_STEPS_H

#include "RTL/Circuit.h"

namespace takt::rtl {

/// Constructing a step builds its data path. Its control is written afterwards,
/// and as often as there are ways to come to it.
class Step {
public:
  virtual ~Step() = default;
  /// Code for the cycle in which it begins. `go` is true before, and stays so
  /// if the step ends without taking a cycle.
  virtual void enter(Procedure &code) = 0;
  /// Code for any other cycle. `go` is false before, and true if the step ends.
  virtual void resume(Procedure &code) = 0;
  /// A signal that `resume` sets while at most so many cycles are left.
  virtual Net endsWithin(Time cycles) { return no; }
  /// To be called once all code has been written.
  virtual void finish() {}

  bool mayBeInstant = true;
};
using StepPointer = std::unique_ptr<Step>;

StepPointer buildBlock(mlir::Block &block, Circuit &circuit);
/// A block that waits for a cycle if it took none.
StepPointer buildIteration(mlir::Block &block, Circuit &circuit);
/// A sequential loop, or a branch that pauses its block.
StepPointer buildControl(mlir::Operation *op, Circuit &circuit);
StepPointer buildPipeline(mlir::Operation *loop, Circuit &circuit);
StepPointer buildCall(mlir::Operation *call, Circuit &circuit);
/// Loops that overlap, or one pause that also waits for regions. `isReady` says
/// that those are.
StepPointer buildGroup(llvm::ArrayRef<mlir::Operation *> ops,
                       std::vector<StepPointer> steps, Net isReady,
                       Circuit &circuit);

/// Returns the temporary that the controller sets to ask for the load.
Net buildLoadRequest(mlir::Operation *reconfigure, Circuit &circuit);

/// Refuses a loop that hands what it allocates to its next iteration.
void checkCarriedArrays(mlir::Operation *loop, Circuit &circuit);

} // namespace takt::rtl

#endif // TAKT_LIB_RTL_STEPS_H
