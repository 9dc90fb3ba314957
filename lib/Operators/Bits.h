//===- Bits.h - Shifters, as levels of multiplexers -------------*- C++ -*-===//
//
// A pipeline is cut between cells, so a shift by a variable amount is not one
// cell here, but a multiplexer for each bit of the amount.
//
//===----------------------------------------------------------------------===//

#ifndef TAKT_LIB_OPERATORS_BITS_H
#define TAKT_LIB_OPERATORS_BITS_H

#include "Netlist/Net.h"

namespace takt::operators {

using netlist::Net;

struct Shifted {
  Net bits;
  /// Whether a one was lost below `bits`.
  Net sticky;
  /// How far `normalize` shifted.
  Net count = {};
};

/// `amount` has any width.
Shifted shiftRightSticky(const Net &value, const Net &amount,
                         const llvm::Twine &name);

/// Shifts the leading zeros out of `value`, and keeps its `kept` highest bits.
/// It has at most `reach` of them, unless it is zero. The shift stops at
/// `limit`, if there is one.
Shifted normalize(const Net &value, unsigned reach, unsigned kept,
                  const llvm::Twine &name, const Net &limit = {});

/// `a + b + carry`, in one carry chain.
Net addWithCarry(const Net &a, const Net &b, const Net &carry);

/// The `count` highest bits, with zeros below if there are too few.
Net highBits(const Net &value, unsigned count);

/// `value` if `condition` holds, and else zero.
inline Net onlyIf(const Net &condition, const Net &value) {
  return mux(condition, value, netlist::zeros(value.width()));
}

/// `value`, with every bit flipped if `condition` holds.
inline Net invertedIf(const Net &condition, const Net &value) {
  return value ^ condition.sext(value.width());
}

} // namespace takt::operators

#endif // TAKT_LIB_OPERATORS_BITS_H
