//===- Optimize.h - Folds through wires, and drops dead bits ----*- C++ -*-===//

#ifndef TAKT_LIB_NETLIST_OPTIMIZE_H
#define TAKT_LIB_NETLIST_OPTIMIZE_H

#include "Netlist/Module.h"

namespace takt::netlist {

/// Leaves of each cell only the run of bits that an output needs, and drops the
/// optional inputs that nothing reads. No cell may be added afterwards, since
/// registers and wires may have been replaced.
void optimize(Module &module);

/// Rebuilds what lies behind `roots` with only the bits that they need. Other
/// nets keep their meaning only if that holds no register.
void narrow(Module &module, llvm::MutableArrayRef<Net> roots);

} // namespace takt::netlist

#endif // TAKT_LIB_NETLIST_OPTIMIZE_H
