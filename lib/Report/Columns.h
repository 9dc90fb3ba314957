//===- Columns.h - Tables for a terminal ------------------------*- C++ -*-===//

#ifndef TAKT_LIB_REPORT_COLUMNS_H
#define TAKT_LIB_REPORT_COLUMNS_H

#include "llvm/ADT/ArrayRef.h"
#include "llvm/Support/raw_ostream.h"

namespace takt {

using Columns = llvm::SmallVector<std::string, 5>;

/// Escapes a name with control characters, which would garble a terminal.
std::string printable(llvm::StringRef name);

/// The columns from `numbersFrom` to before `numbersUntil` align to the right.
void printColumns(llvm::ArrayRef<Columns> rows, size_t numbersFrom,
                  size_t numbersUntil, llvm::raw_ostream &os);

} // namespace takt

#endif // TAKT_LIB_REPORT_COLUMNS_H
