//===- Lifetimes.h - The registers in which values wait ---------*- C++ -*-===//
//
// A value *waits* from the cycle in which it is ready to its last use. In a
// pipeline it takes one register for each interval, or part of one, that it
// waits. In a sequential block the values of one instance share registers, so
// each instance needs the most bits that wait at once.
//
//===----------------------------------------------------------------------===//

#ifndef TAKT_LIB_SCHEDULING_REGISTERS_LIFETIMES_H
#define TAKT_LIB_SCHEDULING_REGISTERS_LIFETIMES_H

#include "Model/Arithmetic.h"
#include "takt/Model/Schedule.h"

#include <set>

namespace takt {

struct WaitingValue {
  /// It is ready `delay` cycles after the start of this task, or of the block.
  std::optional<TaskId> producer;
  Time delay = 0;
  int64_t bits = 0;
  /// Each task that uses it, and how many cycles after that task's start.
  llvm::SmallVector<std::pair<TaskId, Time>, 2> uses = {};
  /// It is needed until this cycle, wherever those tasks start.
  Time neededUntil = 0;
};

struct WaitingCost {
  Wide registerBits = 0;
  /// Bits times cycles. It tells apart schedules with equal registers.
  Wide waiting = 0;

  auto operator<=>(const WaitingCost &) const = default;
};

/// Keeps the cost up to date while tasks move, in logarithmic time for each
/// value that a move concerns.
class Lifetimes {
public:
  /// In a sequential block, no value may ever wait beyond `horizon`.
  Lifetimes(llvm::ArrayRef<WaitingValue> values, const Schedule &schedule,
            Time horizon);

  void move(TaskId task, Time from, Time to);
  WaitingCost cost() const { return total; }

  /// Whether a result of `task` waits; whether one of its operands does.
  bool resultWaits(TaskId task) const;
  bool operandWaits(TaskId task) const;
  /// The tasks whose results `task` uses; those that use its results.
  llvm::SmallVector<TaskId> producersOf(TaskId task) const;
  llvm::SmallVector<TaskId> usersOf(TaskId task) const;
  /// The values that `task` makes or uses.
  size_t numValuesAt(TaskId task) const {
    return results[task].size() + operands[task].size();
  }

private:
  struct Lifetime {
    Time lastUse() const { return *uses.rbegin(); }

    Time ready = 0;
    std::multiset<Time> uses;
    /// The root of its instance's tree, in a sequential block.
    unsigned root = 0;
  };
  /// A node of a segment tree over the cycles, made when it is first needed.
  struct Span {
    /// The bits that wait in all of it, and the most in any one cycle.
    int64_t throughout = 0, most = 0;
    /// Node 0 stands for an empty half.
    unsigned halves[2] = {0, 0};
  };
  using Cycles = std::pair<Time, Time>;

  void charge(unsigned value, int sign);
  unsigned addBits(unsigned node, Cycles span, Cycles wait, int64_t bits);

  llvm::ArrayRef<WaitingValue> values;
  Time interval, horizon;
  std::vector<Lifetime> lifetimes;
  std::vector<Span> spans;
  /// For each task: the values that it makes, and those it uses with the delay.
  std::vector<llvm::SmallVector<unsigned, 1>> results;
  std::vector<llvm::SmallVector<std::pair<unsigned, Time>, 2>> operands;
  WaitingCost total;
};

} // namespace takt

#endif // TAKT_LIB_SCHEDULING_REGISTERS_LIFETIMES_H
