//===- Expressions.cpp - Signals and expressions for cells ----------------===//

#include "Netlist/Expressions.h"

#include "Netlist/Printer.h"

#include "llvm/ADT/StringExtras.h"

using namespace takt;
using namespace takt::netlist;
using llvm::APInt;
using llvm::ArrayRef;
using llvm::StringRef;

std::string netlist::literal(const APInt &bits) {
  // Large numbers are mostly floats or masks.
  constexpr unsigned mostDecimalBits = 24;
  bool isLarge = bits.getActiveBits() > mostDecimalBits;
  const char *base = bits.getBitWidth() == 1 ? "'b" : isLarge ? "'h" : "'d";
  return llvm::utostr(bits.getBitWidth()) + base +
         llvm::toString(bits, isLarge ? 16 : 10, /*Signed=*/false);
}

std::vector<bool> Expressions::chooseSignals(ArrayRef<Cell *> cells,
                                             Module &module) {
  // An expression of more operands no longer fits a line.
  constexpr unsigned mostOperands = 4;
  std::vector<bool> isSignal(module.numCells()), isAssigned(module.numCells());
  std::vector<unsigned> uses(module.numCells()), sizes(module.numCells());
  auto use = [&](const Net &net) {
    if (!net.isConstant())
      ++uses[net.cell()->number];
  };
  module.forEachRoot(use);
  for (Cell *cell : cells) {
    llvm::for_each(cell->operands, use);
    if (!cell->isLogic() && !cell->operands.empty() &&
        !cell->operands.front().isConstant())
      isAssigned[cell->operands.front().cell()->number] = true;
    // Only a name can be indexed.
    if (cell->op == Op::Slice || cell->op == Op::SignExtend)
      isSignal[cell->operands.front().cell()->number] = true;
  }
  for (Cell *cell : cells) {
    unsigned size = 0;
    for (const Net &operand : cell->operands)
      size += operand.isConstant() ? 1 : sizes[operand.cell()->number];
    bool isCheap = size == 1 && (cell->op == Op::Slice || cell->op == Op::Not);
    if (!cell->isLogic() || cell->naming != Cell::Naming::Hint ||
        (size > mostOperands && !isAssigned[cell->number]) ||
        (uses[cell->number] > 1 && !isCheap))
      isSignal[cell->number] = true;
    sizes[cell->number] = isSignal[cell->number] ? 1 : size;
  }
  return isSignal;
}

/// A cell without a name is called after one that uses it.
void Expressions::nameSignals(ArrayRef<Cell *> cells, Scope &names) {
  std::vector<StringRef> users(signalNames.size());
  auto lend = [&](const Cell *cell) {
    for (const Net &operand : cell->operands)
      if (!operand.isConstant())
        users[operand.cell()->number] =
            cell->name.empty() ? users[cell->number] : StringRef(cell->name);
  };
  for (const Cell *cell : cells)
    if (cell->op == Op::Register)
      lend(cell);
  llvm::for_each(llvm::reverse(cells), lend);
  // The firmer a name, the sooner it is given out.
  std::vector<Cell *> byClaim = signals;
  std::ranges::stable_sort(byClaim, std::greater(), &Cell::naming);
  for (const Cell *cell : byClaim) {
    std::string &name = signalNames[cell->number];
    if (cell->naming == Cell::Naming::Fixed)
      names.reserve(name = cell->name);
    else if (!cell->name.empty())
      name = names.fresh(cell->name);
    else
      name = names.fresh(users[cell->number].str() +
                         (cell->width == 1 ? "_if" : "_term"));
  }
}

Expressions::Expressions(Module &module, Scope &names)
    : signalNames(module.numCells()) {
  std::vector<Cell *> cells = module.liveCells();
  std::vector<bool> isSignal = chooseSignals(cells, module);
  for (Cell *cell : cells)
    if (isSignal[cell->number] && cell->op != Op::Input)
      signals.push_back(cell);
  for (const Net &port : module.ports)
    if (port.op() == Op::Input)
      signals.push_back(port.cell());
  std::ranges::stable_sort(signals, {}, &Cell::rank);
  nameSignals(cells, names);
}

bool Expressions::isFullyRead(const Cell &cell) const {
  auto read = bitsRead.find(&cell);
  return read != bitsRead.end() && read->second.isAllOnes();
}

std::string Expressions::select(const Net &signal, unsigned low,
                                unsigned count) {
  bitsRead.try_emplace(signal.cell(), signal.width(), 0)
      .first->second.setBits(low, low + count);
  const std::string &name = nameOf(*signal.cell());
  if (count == signal.width())
    return name;
  return name + "[" + (count > 1 ? llvm::utostr(low + count - 1) + ":" : "") +
         llvm::utostr(low) + "]";
}

Expressions::Text Expressions::text(const Net &net) {
  if (net.isConstant())
    return {literal(net.constant())};
  if (nameOf(*net.cell()).empty())
    return expand(*net.cell());
  return {select(net, 0, net.width())};
}

std::string Expressions::within(const Net &net, Precedence least) {
  Text inner = text(net);
  return inner.precedence < least ? "(" + inner.words + ")" : inner.words;
}

Expressions::Text Expressions::infix(const Cell &cell, StringRef symbol,
                                     Precedence precedence) {
  // Few readers know how bitwise operators, comparisons and shifts bind.
  Precedence tighter =
      precedence == Precedence::Bitwise || precedence == Precedence::Shift
          ? Precedence::Unary
      : precedence < Precedence::Bitwise  ? Precedence::Comparison
      : precedence == Precedence::Product ? Precedence::Unary
      : precedence == Precedence::Sum     ? Precedence::Product
                                          : Precedence::Sum;
  const Net &a = cell.operands.front(), &b = cell.operands.back();
  bool isAssociative = cell.op >= Op::And && cell.op <= Op::Xor;
  bool chains =
      precedence == Precedence::Sum || (isAssociative && a.op() == cell.op);
  std::string left = within(a, chains ? precedence : tighter);
  std::string right =
      within(b, isAssociative && b.op() == cell.op ? precedence : tighter);
  return {left + " " + symbol.str() + " " + right, precedence};
}

Expressions::Text Expressions::withSigns(const Cell &cell, StringRef symbol) {
  std::string left = text(cell.operands.front()).words;
  std::string right = text(cell.operands.back()).words;
  std::string words = "$signed(" + left + ") " + symbol.str() +
                      (cell.op == Op::ShrS ? " (" : " $signed(") + right + ")";
  // An unsigned operand further out would take the signs away.
  return cell.op == Op::LtS ? Text{words, Precedence::Comparison}
                            : Text{"$unsigned(" + words + ")"};
}

Expressions::Text Expressions::negation(const Net &operand) {
  const Cell &cell = *operand.cell();
  if (nameOf(cell).empty() && cell.op == Op::LtS)
    return withSigns(cell, ">=");
  if (nameOf(cell).empty() && (cell.op == Op::Eq || cell.op == Op::LtU))
    return infix(cell, cell.op == Op::Eq ? "!=" : ">=", Precedence::Comparison);
  return {(cell.width == 1 ? "!" : "~") + within(operand, Precedence::Primary),
          Precedence::Unary};
}

Expressions::Text Expressions::sum(const Cell &cell) {
  const Net &b = cell.operands.back();
  if (!b.isConstant() || !b.constant().isNegative() ||
      b.constant().isMinSignedValue())
    return infix(cell, "+", Precedence::Sum);
  return {within(cell.operands.front(), Precedence::Sum) + " - " +
              literal(-b.constant()),
          Precedence::Sum};
}

Expressions::Text Expressions::extension(const Cell &cell) {
  const Net &narrow = cell.operands.front();
  unsigned rest = narrow.width() - 1;
  std::string signs = "{" + llvm::utostr(cell.width - rest) + "{" +
                      select(narrow, rest, 1) + "}}";
  return {rest ? "{" + signs + ", " + select(narrow, 0, rest) + "}" : signs};
}

std::string Expressions::list(const Cell &cell) {
  std::string words;
  for (const Net &operand : cell.operands)
    words += (words.empty() ? "" : ", ") + text(operand).words;
  return words;
}

Expressions::Text Expressions::expand(const Cell &cell) {
  const Net &first = cell.operands.front();
  bool isFlag = cell.width == 1;
  // clang-format off
  switch (cell.op) {
  case Op::Not: return negation(first);
  case Op::And: return isFlag ? infix(cell, "&&", Precedence::And)
                              : infix(cell, "&", Precedence::Bitwise);
  case Op::Or: return isFlag ? infix(cell, "||", Precedence::Or)
                             : infix(cell, "|", Precedence::Bitwise);
  case Op::Xor: return infix(cell, "^", Precedence::Bitwise);
  case Op::Add: return sum(cell);
  case Op::Sub: return infix(cell, "-", Precedence::Sum);
  case Op::Mul: return infix(cell, "*", Precedence::Product);
  case Op::DivU: return infix(cell, "/", Precedence::Product);
  case Op::RemU: return infix(cell, "%", Precedence::Product);
  case Op::DivS: return withSigns(cell, "/");
  case Op::RemS: return withSigns(cell, "%");
  case Op::Shl: return infix(cell, "<<", Precedence::Shift);
  case Op::ShrU: return infix(cell, ">>", Precedence::Shift);
  case Op::ShrS: return withSigns(cell, ">>>");
  case Op::Eq: return infix(cell, "==", Precedence::Comparison);
  case Op::LtU: return infix(cell, "<", Precedence::Comparison);
  case Op::LtS: return withSigns(cell, "<");
  case Op::Concat: return {"{" + list(cell) + "}"};
  case Op::Slice: return {select(first, cell.low, cell.width)};
  case Op::SignExtend: return extension(cell);
  case Op::Call: return {cell.function.str() + "(" + list(cell) + ")"};
  case Op::Lookup: return {memoryNames.at(cell.memory) + "[" + list(cell) + "]"};
  // clang-format on
  case Op::Mux:
    return {within(first, Precedence::Or) + " ? " +
                within(cell.operands[1], Precedence::Or) + " : " +
                text(cell.operands[2]).words,
            Precedence::Choice};
  default:
    return text(first);
  }
}
