//===- Columns.cpp - Tables for a terminal --------------------------------===//

#include "Report/Columns.h"

#include "Model/Arithmetic.h"
#include "llvm/Support/Unicode.h"

using namespace llvm;
using namespace takt;

std::string takt::printable(StringRef name) {
  if (sys::unicode::columnWidthUTF8(name) >= 0)
    return name.str();
  std::string escaped;
  raw_string_ostream(escaped).write_escaped(name);
  return escaped;
}

void takt::printColumns(ArrayRef<Columns> rows, size_t numbersFrom,
                        size_t numbersUntil, raw_ostream &os) {
  SmallVector<int> widths(rows.front().size());
  for (const Columns &row : rows)
    for (auto [width, cell] : zip_equal(widths, row))
      raiseTo(width, sys::unicode::columnWidthUTF8(cell));
  for (const Columns &row : rows) {
    std::string line;
    for (auto [column, cell] : enumerate(row)) {
      std::string padding(widths[column] - sys::unicode::columnWidthUTF8(cell),
                          ' ');
      line += "  " + (column >= numbersFrom && column < numbersUntil
                          ? padding + cell
                          : cell + padding);
    }
    os << StringRef(line).rtrim() << '\n';
  }
}
