//===- Net.cpp - Builds cells, and checks their widths --------------------===//

#include "Netlist/Net.h"

#include "Netlist/Module.h"

#include "llvm/Support/ErrorHandling.h"

using namespace takt;
using namespace takt::netlist;
using llvm::APInt;
using llvm::ArrayRef;

/// In release builds too: a wrong width would be wrong hardware.
static void require(bool holds, const char *what) {
  if (!holds)
    llvm::reportFatalInternalError(llvm::Twine("netlist: ") + what);
}

llvm::hash_code netlist::hash_value(const Net &net) {
  return net.isConstant() ? hash_value(net.constant())
                          : llvm::hash_value(net.cell()->number);
}

Net netlist::constant(unsigned width, __int128_t value) {
  if (width <= 64)
    return APInt(width, uint64_t(value), /*isSigned=*/false,
                 /*implicitTrunc=*/true);
  return APInt(128, {uint64_t(value), uint64_t(value >> 64)})
      .sextOrTrunc(width);
}

Net Net::slice(unsigned low, unsigned count) const {
  require(low <= width() && count <= width() - low, "a slice is out of range");
  if (count == 0)
    return {};
  return count == width() ? *this : fold({Op::Slice, count, {*this}, low});
}

Net Net::zext(unsigned wanted) const {
  return wanted <= width() ? low(wanted)
                           : concat({zeros(wanted - width()), *this});
}

Net Net::sext(unsigned wanted) const {
  if (wanted <= width())
    return low(wanted);
  require(!isEmpty(), "an empty net has no sign");
  return fold({Op::SignExtend, wanted, {*this}});
}

Net Net::any() const { return isEmpty() ? no : ~eq(*this, 0); }
Net Net::all() const { return isEmpty() ? yes : eq(*this, -1); }

const Net &Net::named(const llvm::Twine &hint) const {
  if (maker && maker->name.empty())
    maker->name = hint.str();
  return *this;
}

Net netlist::foldLike(const Cell &model, ArrayRef<Net> operands) {
  return fold({model.op, model.width, llvm::SmallVector<Net, 2>(operands),
               model.low, model.memory, model.function});
}

Net netlist::apply(Op op, const Net &a, const Net &b) {
  bool shifts = op == Op::Shl || op == Op::ShrU || op == Op::ShrS;
  bool compares = op == Op::Eq || op == Op::LtU || op == Op::LtS;
  require(!a.isEmpty() && (shifts || a.width() == b.width()),
          "operands differ in width, or are empty");
  return fold({op, compares ? 1 : a.width(), {a, b}});
}

Net netlist::operator~(const Net &a) {
  return a.isEmpty() ? a : fold({Op::Not, a.width(), {a}});
}

Net netlist::mux(const Net &condition, const Net &then, const Net &otherwise) {
  require(condition.width() == 1 && then.width() == otherwise.width(),
          "a multiplexer's inputs have wrong widths");
  return then == otherwise
             ? then
             : fold({Op::Mux, then.width(), {condition, then, otherwise}});
}

Net netlist::concat(ArrayRef<Net> parts) {
  Cell cell = {Op::Concat, 0};
  for (const Net &part : parts)
    if (!part.isEmpty()) {
      cell.width += part.width();
      cell.operands.push_back(part);
    }
  return cell.width ? fold(std::move(cell)) : Net();
}

Net netlist::reduce(Op op, ArrayRef<Net> terms) {
  require(!terms.empty(), "nothing to reduce");
  if (terms.size() == 1)
    return terms.front();
  Net first = reduce(op, terms.drop_back(terms.size() / 2));
  return apply(op, first, reduce(op, terms.take_back(terms.size() / 2)));
}

Net netlist::lookup(const Memory &table, const Net &address) {
  require(table.ports.empty() && address.width() == table.addressBits(),
          "a lookup does not fit its table");
  return fold({Op::Lookup, table.width, {address}, 0, &table});
}

static APInt divide(Op op, const APInt &a, const APInt &b) {
  if (b.isZero())
    return op == Op::DivU || op == Op::DivS ? ~b : a;
  if (op == Op::DivU || op == Op::RemU)
    return op == Op::DivU ? a.udiv(b) : a.urem(b);
  return op == Op::DivS ? a.sdiv(b) : a.srem(b);
}

APInt netlist::evaluate(const Cell &cell, ArrayRef<APInt> operands) {
  const APInt &a = operands.front(), &b = operands.back();
  // clang-format off
  switch (cell.op) {
  case Op::Not: return ~a;
  case Op::And: return a & b;
  case Op::Or: return a | b;
  case Op::Xor: return a ^ b;
  case Op::Add: return a + b;
  case Op::Sub: return a - b;
  case Op::Mul: return a * b;
  case Op::Shl: return a.shl(b.getLimitedValue(cell.width));
  case Op::ShrU: return a.lshr(b.getLimitedValue(cell.width));
  case Op::ShrS: return a.ashr(b.getLimitedValue(cell.width));
  case Op::Eq: return {1, a == b};
  case Op::LtU: return {1, a.ult(b)};
  case Op::LtS: return {1, a.slt(b)};
  case Op::Mux: return a.isOne() ? operands[1] : b;
  case Op::Slice: return a.extractBits(cell.width, cell.low);
  case Op::SignExtend: return a.sext(cell.width);
  // clang-format on
  case Op::Lookup:
    return cell.memory->wordAt(int64_t(a.getZExtValue()));
  case Op::Concat: {
    APInt all = a;
    for (const APInt &part : operands.drop_front())
      all = all.concat(part);
    return all;
  }
  default:
    require(cell.isLogic() && cell.op != Op::Call, "this cell has no value");
    return divide(cell.op, a, b);
  }
}
