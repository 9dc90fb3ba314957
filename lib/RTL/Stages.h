//===- Stages.h - The data path of a pipelined loop -------------*- C++ -*-===//

#ifndef TAKT_LIB_RTL_STAGES_H
#define TAKT_LIB_RTL_STAGES_H

#include "RTL/DataPath.h"

namespace takt::rtl {

/// A *stage* is one interval of an iteration, and has a bit that says whether
/// an iteration is in it. The *phase* counts the cycles within all stages. A
/// value that waits moves on by one register in each interval, not in each
/// cycle.
class Stages final : public Timeline {
public:
  /// `body` is the first block of the loop with the `takt.ii`.
  Stages(mlir::Block &body, Circuit &circuit);

  /// Wires up the operations, once the loop's counters have readers.
  void build();
  Time firstCycle() const override { return 0; }
  Net enables(mlir::Operation *op, Site &site) override;
  Tap keep(Source source) override;
  /// For a variable that the controller sets as an iteration starts.
  Tap keepFromStart(const Signal &variable);

  /// Gives the carried values those of the first iteration.
  void initialize(Procedure &code, mlir::ValueRange values);
  /// Empties all stages, and begins an interval.
  void clear(Procedure &code) const;
  /// Takes the carried values that arrive, and then goes on by one cycle.
  void advance(Procedure &code);
  void startIteration(Procedure &code) const;
  Net isInPhase(Time phase) const;
  /// Whether the cycle before this one had the phase of `time`.
  Net wasInPhase(Time time) const;
  /// Whether an iteration reaches `time`, which is above 0, in this cycle. It
  /// holds whatever the controller does to the stages.
  Net arrivesAt(Time time) const;

  mlir::Block &body;
  const std::string hint;
  /// The length is at least 1.
  const Time interval, length;
  /// What the last iteration has yielded. In a `while` loop, one more follows:
  /// whether all tests before this iteration have passed.
  Holders carried;

private:
  /// An iteration's yield for a carried value shows in its variable from
  /// `visible` on. If it arrives only then, the controller must take it.
  struct Carry {
    Time visible;
    bool arrivesLate = false;
  };
  /// What a value is computed from by free operations and choices.
  struct Roots {
    /// When the last operation among them gives its result to the data path,
    /// and when to the controller.
    Time computed = 0, settled = 0;
    llvm::SmallSetVector<unsigned, 2> carries;

    void add(const Roots &other);
  };

  Roots rootsOf(mlir::ValueRange values) const;
  std::vector<Time> findFirstUses();
  void planCarries();
  void buildCarried();
  Pieces yielded(unsigned carry, Site &site);
  void buildChoice(mlir::Operation *branch);
  void buildAllocation(mlir::Operation *op, const Array &array);
  Net isAt(Time time);
  Pieces bypass(const Holder &holder);

  Circuit &circuit;
  Net valid, phase;
  /// Null in a `for` loop.
  mlir::Value condition;
  llvm::DenseMap<mlir::Value, Roots> roots;
  std::vector<Carry> carries;
  /// For each variable of a carried value that arrives late, a wire that has it
  /// before the controller may begin the loop anew.
  std::vector<std::pair<Net, Net>> bypasses;
  /// Reads the last of `carried` in a `while` loop.
  Reader testsPassed;
  /// For each allocation, which of its copies the newest iteration has.
  std::vector<Signal> copies;
};

} // namespace takt::rtl

#endif // TAKT_LIB_RTL_STAGES_H
