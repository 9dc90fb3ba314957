//===- SourceLines.cpp - The line of the source behind a cell -------------===//

#include "Netlist/SourceLines.h"

#include "llvm/ADT/STLExtras.h"

using namespace takt;
using namespace takt::netlist;

/// The last number in `text` that follows `mark`, or 0.
static unsigned numberAfter(llvm::StringRef mark, llvm::StringRef text) {
  for (size_t place; (place = text.rfind(mark)) != llvm::StringRef::npos;
       text = text.take_front(place))
    if (unsigned number = 0;
        !text.substr(place + mark.size()).consumeInteger(10, number))
      return number;
  return 0;
}

std::vector<unsigned> netlist::sourceLinesOf(const Module &module,
                                             llvm::ArrayRef<Cell *> cells) {
  std::vector<unsigned> lines(module.numCells());
  for (const Cell *cell : cells) {
    unsigned commented = numberAfter(":", cell->comment);
    lines[cell->number] = commented ? commented : numberAfter("_l", cell->name);
  }
  auto lend = [&](const Cell *from, const Cell *to) {
    if (from && to && lines[to->number] == 0)
      lines[to->number] = lines[from->number];
  };
  auto lendToOperands = [&](const Cell *cell) {
    for (const Net &operand : cell->operands)
      if (operand.cell() != module.reset.cell())
        lend(cell, operand.cell());
  };
  // A register may come before its operands, so one sweep misses those.
  for (int sweep = 0; sweep < 2; ++sweep)
    llvm::for_each(llvm::reverse(cells), lendToOperands);
  for (const Cell *cell : cells)
    for (const Net &operand : cell->operands)
      lend(operand.cell(), cell);
  return lines;
}
