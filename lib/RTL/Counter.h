//===- Counter.h - A loop's counter, and what steps with it -----*- C++ -*-===//
//
// A subscript or a bound that is linear in counters needs no multiplier: it is
// a variable of its own, to which each iteration adds a constant. Its first
// value is a like variable of the loop around. Quotients and remainders by
// constants step too, and so do products with a stride that only the run knows.
//
//===----------------------------------------------------------------------===//

#ifndef TAKT_LIB_RTL_COUNTER_H
#define TAKT_LIB_RTL_COUNTER_H

#include "RTL/DataPath.h"

namespace takt::rtl {

/// The induction variable of a `for` loop, in as few bits as its bounds allow.
/// Whether another iteration follows is decided a cycle ahead.
class Counter {
public:
  /// Gives a variable of the controller to the loop's body.
  using Keep = std::function<Tap(const Signal &)>;

  /// Makes the induction variable readable. Without `keep`, the body of the
  /// loop ends before the counter goes on.
  Counter(mlir::Operation *loop, Circuit &circuit, Keep keep = nullptr);
  Counter(const Counter &) = delete;

  /// Sets the first value. Returns whether there is any iteration.
  Net begin(Procedure &code);
  void advance(Procedure &code);

  // These take a sum of this counter, those around it, and invariants. They
  // give nothing new once the controller's code is being written.
  std::optional<Expr> stepProduct(const Expr &sum, const Expr &invariant,
                                  Site &site);
  /// The quotient and the remainder. `sum` must not be negative.
  std::optional<std::pair<Expr, Expr>> stepDivision(const Expr &sum, int64_t by,
                                                    Site &site);

  mlir::Operation *const loop;
  Signal signal;
  bool mayBeEmpty;
  /// A variable, unless the loop never has a second iteration.
  Net hasMore = no;

private:
  enum class Kind : uint8_t { Counter, Product, Quotient, Remainder };
  /// A variable with the value `sum * operand`, or `sum / operand` or the like.
  struct Stepper {
    Kind kind;
    Expr sum, operand;
    Signal variable;
    Tap tap;
    /// In the first iteration, and in the one after the present.
    Net first = {}, next = {};
    /// Unless it is a product: each iteration adds `change`, and also `jump` if
    /// the remainder `wraps`.
    Expr change = {};
    int64_t jump = 0;
    Net wraps = no;
  };

  void readBounds();
  void planFlags();
  Stepper *find(Kind kind, const Expr &sum, const Expr &operand);
  Stepper &add(Kind kind, const Expr &sum, const Expr &operand,
               llvm::StringRef hint, Span range);
  /// What `compute` makes of `sum` in the first iteration.
  Net atFirst(const Expr &sum,
              llvm::function_ref<Net(const Expr &, Site &)> compute);
  /// `sum` where this counter is `lower`.
  Expr substitute(const Expr &sum, const Expr &lower, Site &site) const;
  /// What an iteration adds to `sum` if no remainder wraps.
  Expr changeOf(const Expr &sum) const;
  /// `sum` on the counters' own variables, whichever copies a site has of them.
  static Expr ofVariables(Expr sum);
  Expr read(const Stepper &stepper, Site &site) const;
  bool mayAdd() const;

  Circuit &circuit;
  Keep keep;
  /// The counter starts at the greatest lower bound. `isGreatest` says that one
  /// exceeds all before it.
  llvm::SmallVector<Expr, 1> lowers, uppers;
  llvm::SmallVector<Net, 1> isGreatest;
  Expr stride;
  Net hasAny, hasSecond, hasTwoMore;
  std::deque<Stepper> steppers;
  bool isWritten = false;
};

/// `value`, with its counters and invariants in one variable where that saves
/// logic. That variable takes the constant too if the result is urgent.
Expr stepped(const Expr &value, Site &site, bool isUrgent = false);
/// Whether `value` is below zero.
Net isNegative(const Expr &value, Site &site);
/// The innermost counter of a sum that has only counters and invariants, or
/// null.
Counter *counterToStep(const Expr &sum);

} // namespace takt::rtl

#endif // TAKT_LIB_RTL_COUNTER_H
