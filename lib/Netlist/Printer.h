//===- Printer.h - Writes a module as SystemVerilog -------------*- C++ -*-===//

#ifndef TAKT_LIB_NETLIST_PRINTER_H
#define TAKT_LIB_NETLIST_PRINTER_H

#include "Netlist/Module.h"

#include <map>

namespace takt::netlist {

/// The text of each file, by its name: `<module>.sv`, and the contents of each
/// memory in `<module>.sv.<memory>.hex`.
std::map<std::string, std::string> print(Module &module);

/// As SystemVerilog writes a constant.
std::string literal(const llvm::APInt &bits);

} // namespace takt::netlist

#endif // TAKT_LIB_NETLIST_PRINTER_H
