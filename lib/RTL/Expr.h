//===- Expr.h - Sums of signals, with their ranges --------------*- C++ -*-===//
//
// Subscripts and bounds are linear in the loops' counters. Keeping them in that
// form lets constants fold, and tells how few bits each signal needs. Any other
// value is a sum of one signal.
//
//===----------------------------------------------------------------------===//

#ifndef TAKT_LIB_RTL_EXPR_H
#define TAKT_LIB_RTL_EXPR_H

#include "Model/Arithmetic.h"
#include "Netlist/Procedure.h"

#include "llvm/Support/FormatVariadic.h"

namespace takt::rtl {

using netlist::Module, netlist::Net, netlist::Procedure, netlist::Purpose;
using netlist::no, netlist::yes, netlist::zeros;

template <typename... Values>
std::string formatted(const char *pattern, Values &&...values) {
  return llvm::formatv(pattern, std::forward<Values>(values)...).str();
}

/// Both ends are included.
struct Span {
  Wide low = 0, high = 0;

  static Span ofBits(unsigned width, bool isSigned);
  /// The fewest bits that hold it, with a sign if it needs one.
  unsigned width() const;
  bool contains(Span other) const {
    return low <= other.low && other.high <= high;
  }
  Span unitedWith(Span other) const {
    return {std::min(low, other.low), std::max(high, other.high)};
  }
  Span operator*(Span other) const;
};

/// The bits that count from 0 to `most`.
inline unsigned bitsFor(Wide most) { return Span{0, most}.width(); }

class Counter;

/// A net as a number. It has a sign if its range has.
struct Signal {
  Net net;
  Span range;
  /// Its values are `remainder` plus multiples of `step`.
  int64_t step = 1, remainder = 0;
  /// Set if it is the present value of a loop's counter, or of a quotient or a
  /// remainder that steps with it. `stepper` tells those apart.
  Counter *counter = nullptr;
  unsigned stepper = 0;
  /// It stays the same from `start` to `done`.
  bool isInvariant = false;
  /// Terms of one net add up only if this is the same too. Which parts an
  /// access may reach decides the ports, and so must not depend on what is
  /// folded.
  size_t form = 0;
};

class Expr {
public:
  Expr(Wide constant = 0) : constant(constant) {}
  Expr(Signal signal) { terms.push_back({std::move(signal), 1}); }
  /// A signal that may have any value of its width, read with a sign.
  static Expr of(const Net &net) {
    return Signal{net, Span::ofBits(net.width(), true)};
  }

  std::optional<Wide> asConstant() const {
    return terms.empty() ? std::optional(constant) : std::nullopt;
  }
  Span range() const;
  bool isInvariant() const;
  /// The same value, carried by another signal.
  Signal carriedBy(const Net &net) const;
  /// Its values lie multiples of this apart; 0 for a constant.
  int64_t step() const;
  /// The remainder of every value, for a divisor of `step()`.
  int64_t remainder(int64_t divisor) const;
  /// A quotient and a rest, such that this is `quotient * divisor + rest`.
  std::pair<Expr, Expr> split(int64_t divisor) const;

  /// Tells apart sums that are written differently, but may fold to one net.
  size_t form() const;

  /// Its low bits.
  Net bits(unsigned width) const;

  Expr operator+(const Expr &other) const;
  Expr operator-(const Expr &other) const { return *this + other.times(-1); }
  Expr times(int64_t factor) const;

  struct Term {
    Signal signal;
    int64_t factor;
  };
  Wide constant = 0;
  llvm::SmallVector<Term, 1> terms;
};

} // namespace takt::rtl

#endif // TAKT_LIB_RTL_EXPR_H
