//===- Paths.h - The longest paths through a hierarchy ----------*- C++ -*-===//

#ifndef TAKT_LIB_NETLIST_PATHS_H
#define TAKT_LIB_NETLIST_PATHS_H

#include "Netlist/Delay.h"

#include <map>

namespace takt::netlist {

/// A register or a memory, and its line in the source, or 0.
struct PathEnd {
  std::string name;
  unsigned line = 0;
  /// Many lines use it, so the nearest one on the path is the better to name.
  bool isShared = false;
};

/// Its delay includes the time after the clock, if it begins at a register, and
/// that before the clock, if it ends in one.
struct Path {
  Picoseconds delay = 0;
  PathEnd from = {}, to = {};
};

/// The longest path from each input of a module to each output. An empty name
/// stands for all that is clocked within the module.
using Paths = std::map<std::pair<std::string, std::string>, Path>;

struct Surroundings {
  /// Null for a module that is not known, whose ports count as registers.
  llvm::function_ref<const Paths *(llvm::StringRef type)> pathsOf;
  /// Only for the top module: the part of a path that lies beyond a port. Its
  /// `from` is what lies there.
  llvm::function_ref<Path(const Cell &port)> beyond = nullptr;
};

Paths findPaths(Module &module, const Surroundings &around);

} // namespace takt::netlist

#endif // TAKT_LIB_NETLIST_PATHS_H
