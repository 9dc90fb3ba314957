//===- SourceLines.h - The line of the source behind a cell -----*- C++ -*-===//

#ifndef TAKT_LIB_NETLIST_SOURCELINES_H
#define TAKT_LIB_NETLIST_SOURCELINES_H

#include "Netlist/Module.h"

namespace takt::netlist {

/// By the number of a cell: the line that its comment (`file:12`) or its name
/// (`_l12`) gives, else that of a reader or an operand, else 0. `cells` are as
/// `Module::liveCells` gives them.
std::vector<unsigned> sourceLinesOf(const Module &module,
                                    llvm::ArrayRef<Cell *> cells);

} // namespace takt::netlist

#endif // TAKT_LIB_NETLIST_SOURCELINES_H
