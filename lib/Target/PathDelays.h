//===- PathDelays.h - The logic on the paths of one block -------*- C++ -*-===//
//
// A path starts at a register or in the last stage of a unit or a memory. It
// passes free logic, a multiplexer, and the first stage of the next operation.
// All figures are picoseconds. docs/ir.md has the rules.
//
//===----------------------------------------------------------------------===//

#ifndef TAKT_LIB_TARGET_PATHDELAYS_H
#define TAKT_LIB_TARGET_PATHDELAYS_H

#include "Target/BitLogic.h"
#include "Target/Target.h"

namespace takt {

enum class Variation : uint8_t {
  /// Made of constants and arguments of its function by free operations.
  Fixed,
  /// Of counters too. Hardware has it in a register that steps.
  Steps,
  /// Loaded, computed on a unit, or handed on by a loop or a branch.
  Data,
};
Variation variationOf(mlir::Value value);

class PathDelays {
public:
  PathDelays(mlir::Block &block, bool pipelined, const Target &target);

  struct Sides {
    /// From its operands to its first register, or to its result if it has
    /// none. It fits the clock, whatever that leaves for the multiplexer.
    int64_t input = 0;
    /// From its last register to its result.
    int64_t output = 0;
  };
  Sides of(mlir::Operation *op, const Timing &timing);

  /// The free logic through which `op` takes `value`, as far as that fits the
  /// clock along with `input`, the operation's own side. Hardware may compute a
  /// free operation in the cycle of its user, so it counts there. It is
  /// negative where `value` is made in the look-up table of `op` itself.
  int64_t before(mlir::Operation *op, int64_t input, mlir::Value value);
  /// For an operation on combinational logic that others share, the place of
  /// that unit in the target, from 1; else 0. Along a path these must rise, so
  /// that the multiplexers close no loop.
  unsigned rankOf(const Timing &timing) const;
  /// The multiplexer for the results of a predicated branch. It counts before
  /// their users, but must also fit the branch's own cycle.
  int64_t intoBranch(mlir::Operation *op) const;
  /// For logic whose result a pipeline carries: its `own` delay, and the choice
  /// of two inputs before that register. Else 0.
  int64_t intoCarried(mlir::Operation *op, int64_t own) const;

private:
  int64_t multiplexer(int64_t inputs) const;
  int64_t adders(int64_t addends, int64_t bits) const;
  int64_t unitInput(IssueOp op, const Timing &timing);
  Sides portSides(mlir::Operation *access);
  int64_t addressLogic(mlir::Operation *access);
  int64_t ownLogic(mlir::Operation *op);
  int64_t logicBehind(mlir::Value value, bool isCarried, unsigned depth);

  mlir::Block &block;
  bool pipelined;
  const Target &target;
  int64_t budget;
  BitLogic bitLogic;
  /// The operations of this timeline on each unit.
  llvm::StringMap<int64_t> users;
  llvm::DenseMap<mlir::Value, Sides> ports;
  llvm::DenseMap<std::pair<mlir::Value, unsigned>, int64_t> knownLogic;
};

} // namespace takt

#endif // TAKT_LIB_TARGET_PATHDELAYS_H
