//===- Fold.cpp - Simplifies each cell as it is built ---------------------===//

#include "Netlist/Module.h"

#include "llvm/ADT/SmallVectorExtras.h"

using namespace takt;
using namespace takt::netlist;
using llvm::APInt;
using llvm::SmallVector;

/// Empty if no rule applies.
using Folded = std::optional<Net>;

static bool areOpposite(const Net &a, const Net &b) {
  return (a.op() == Op::Not && a.operand(0) == b) ||
         (b.op() == Op::Not && b.operand(0) == a);
}

/// A mask of a few runs of bits is wiring.
static Folded foldMask(Op op, const Net &a, const APInt &mask) {
  constexpr size_t mostRuns = 3;
  SmallVector<Net> runs;
  for (unsigned end = a.width(); end > 0;) {
    APInt rest = mask.trunc(end);
    bool isSet = rest.isNegative();
    unsigned count = rest.getNumSignBits();
    end -= count;
    if (runs.size() == mostRuns)
      return std::nullopt;
    runs.push_back(isSet == (op == Op::And) ? a.slice(end, count)
                   : isSet                  ? ones(count)
                                            : zeros(count));
  }
  return concat(runs);
}

static Folded foldBitwise(Op op, const Net &a, const Net &b) {
  if (op == Op::Xor) {
    if (a == b || b.isZero())
      return a == b ? zeros(a.width()) : a;
    return b.isAllOnes() ? Folded(~a) : std::nullopt;
  }
  if (a == b)
    return a;
  if (areOpposite(a, b))
    return op == Op::And ? zeros(a.width()) : ones(a.width());
  if (b.isConstant())
    return foldMask(op, a, b.constant());
  // `x & (x & y)` is the second, and `x & (x | y)` the first.
  for (auto [one, other] : {std::pair(&a, &b), std::pair(&b, &a)})
    if ((other->op() == Op::And || other->op() == Op::Or) &&
        llvm::is_contained(other->cell()->operands, *one))
      return other->op() == op ? *other : *one;
  return std::nullopt;
}

static bool addsConstant(const Net &net) {
  return net.op() == Op::Add && net.operand(1).isConstant();
}

static Folded foldArithmetic(Op op, const Net &a, const Net &b) {
  if (op == Op::Sub && a == b)
    return zeros(a.width());
  if (!b.isConstant())
    return std::nullopt;
  const APInt &by = b.constant();
  if (op == Op::Sub)
    return a + Net(-by);
  if (op == Op::Add && by.isZero())
    return a;
  if (op == Op::Add && a.op() == Op::Mux && a.operand(1).isConstant() &&
      a.operand(2).isConstant())
    return mux(a.operand(0), a.operand(1) + b, a.operand(2) + b);
  if (op == Op::Add)
    return addsConstant(a) ? Folded(a.operand(0) + (a.operand(1) + b))
                           : std::nullopt;
  if (op == Op::Mul && by.isZero())
    return b;
  if (!by.isPowerOf2() || op == Op::DivS || op == Op::RemS)
    return std::nullopt;
  if (op == Op::RemU)
    return a & Net(by - 1);
  return op == Op::Mul ? a << by.logBase2() : a >> by.logBase2();
}

static Folded foldShift(Op op, const Net &a, const Net &amount) {
  if (a.isZero())
    return a;
  if (!amount.isConstant())
    return std::nullopt;
  unsigned width = a.width(), by = amount.constant().getLimitedValue(width);
  if (op == Op::ShrS)
    return a.high(std::max(width - by, 1U)).sext(width);
  return op == Op::Shl ? concat({a.low(width - by), zeros(by)})
                       : a.high(width - by).zext(width);
}

static Folded foldEquality(const Net &a, const Net &b) {
  if (a == b)
    return yes;
  if (!b.isConstant())
    return std::nullopt;
  if (a.width() == 1)
    return b.isZero() ? ~a : a;
  // The comparison then need not wait for the sum.
  if (addsConstant(a))
    return eq(a.operand(0), b - a.operand(1));
  if (a.op() != Op::Concat || !a.operand(0).isConstant())
    return std::nullopt;
  unsigned known = a.operand(0).width(), rest = a.width() - known;
  return a.operand(0) == b.high(known) ? eq(a.low(rest), b.low(rest)) : no;
}

static Folded foldLess(Op op, const Net &a, const Net &b) {
  APInt least = op == Op::LtU ? APInt::getZero(a.width())
                              : APInt::getSignedMinValue(a.width());
  if (a == b || b == Net(least) || a == Net(~least))
    return no;
  if (op == Op::LtS && b.isZero())
    return a.high(1);
  return std::nullopt;
}

static Folded foldMux(const Net &condition, const Net &then,
                      const Net &otherwise) {
  if (condition.isConstant() || then == otherwise)
    return condition.isZero() ? otherwise : then;
  if (condition.op() == Op::Not)
    return mux(condition.operand(0), otherwise, then);
  if (then.width() == 1 && (then.isConstant() || then == condition))
    return then.isZero() ? ~condition & otherwise : condition | otherwise;
  if (then.width() == 1 && (otherwise.isConstant() || otherwise == condition))
    return otherwise == yes ? ~condition | then : condition & then;
  // Nested conditions leave multiplexers that share an input.
  if (then.op() == Op::Mux) {
    if (then.operand(0) == condition)
      return mux(condition, then.operand(1), otherwise);
    if (then.operand(2) == otherwise)
      return mux(condition & then.operand(0), then.operand(1), otherwise);
    if (then.operand(1) == otherwise)
      return mux(condition & ~then.operand(0), then.operand(2), otherwise);
  }
  if (otherwise.op() == Op::Mux) {
    if (otherwise.operand(0) == condition)
      return mux(condition, then, otherwise.operand(2));
    if (otherwise.operand(1) == then)
      return mux(condition | otherwise.operand(0), then, otherwise.operand(2));
    if (otherwise.operand(2) == then)
      return mux(~condition & otherwise.operand(0), otherwise.operand(1), then);
  }
  return std::nullopt;
}

static Folded foldSlice(const Net &whole, unsigned low, unsigned count) {
  if (whole.op() == Op::Slice)
    return whole.operand(0).slice(whole.cell()->low + low, count);
  if (whole.op() == Op::SignExtend) {
    const Net &narrow = whole.operand(0);
    low = std::min(low, narrow.width() - 1);
    return narrow.high(narrow.width() - low).sext(count);
  }
  if (whole.op() != Op::Concat)
    return std::nullopt;
  SmallVector<Net> parts;
  unsigned end = whole.width();
  for (const Net &part : whole.cell()->operands) {
    unsigned begin = end - part.width();
    if (unsigned from = std::max(begin, low), to = std::min(end, low + count);
        from < to)
      parts.push_back(part.slice(from - begin, to - from));
    end = begin;
  }
  return concat(parts);
}

/// One net for two neighbours, if there is one.
static Folded join(const Net &high, const Net &low) {
  if (high.isConstant() && low.isConstant())
    return Net(high.constant().concat(low.constant()));
  if (high.op() == Op::Slice && low.op() == Op::Slice &&
      high.operand(0) == low.operand(0) &&
      high.cell()->low == low.cell()->low + low.width())
    return low.operand(0).slice(low.cell()->low, low.width() + high.width());
  return std::nullopt;
}

static Folded foldConcat(Cell &cell) {
  SmallVector<Net, 2> parts;
  for (const Net &outer : cell.operands)
    for (const Net &part : outer.op() == Op::Concat
                               ? llvm::ArrayRef(outer.cell()->operands)
                               : llvm::ArrayRef(outer))
      if (Folded both = parts.empty() ? std::nullopt : join(parts.back(), part))
        parts.back() = *both;
      else
        parts.push_back(part);
  cell.operands = std::move(parts);
  return cell.operands.size() == 1 ? Folded(cell.operands.front())
                                   : std::nullopt;
}

static Folded applyRules(Cell &cell) {
  Net &a = cell.operands.front(), &b = cell.operands.back();
  if (a.isConstant() &&
      llvm::is_contained({Op::And, Op::Or, Op::Xor, Op::Add, Op::Mul, Op::Eq},
                         cell.op))
    std::swap(a, b);
  switch (cell.op) {
  case Op::Not:
    return a.op() == Op::Not ? Folded(a.operand(0)) : std::nullopt;
  case Op::And:
  case Op::Or:
  case Op::Xor:
    return foldBitwise(cell.op, a, b);
  case Op::Shl:
  case Op::ShrU:
  case Op::ShrS:
    return foldShift(cell.op, a, b);
  case Op::Eq:
    return foldEquality(a, b);
  case Op::LtU:
  case Op::LtS:
    return foldLess(cell.op, a, b);
  case Op::Mux:
    return foldMux(a, cell.operands[1], b);
  case Op::Concat:
    return foldConcat(cell);
  case Op::Slice:
    return foldSlice(a, cell.low, cell.width);
  case Op::SignExtend:
    if (a.op() == Op::Concat && a.operand(0).isZero())
      return a.zext(cell.width);
    return a.op() == Op::SignExtend ? Folded(a.operand(0).sext(cell.width))
                                    : std::nullopt;
  case Op::Lookup:
  case Op::Call:
    return std::nullopt;
  default:
    return foldArithmetic(cell.op, a, b);
  }
}

Net netlist::fold(Cell cell) {
  for (const Net &operand : cell.operands)
    if (!operand.isConstant())
      cell.module = operand.cell()->module;
  if (!cell.module)
    return evaluate(cell, llvm::map_to_vector<3>(cell.operands,
                                                 std::mem_fn(&Net::constant)));
  if (Folded simpler = applyRules(cell))
    return *simpler;
  Module &module = *cell.module;
  return module.intern(std::move(cell));
}
