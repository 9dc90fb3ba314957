//===- Scope.h - Identifiers that SystemVerilog accepts ---------*- C++ -*-===//

#ifndef TAKT_LIB_NETLIST_SCOPE_H
#define TAKT_LIB_NETLIST_SCOPE_H

#include "llvm/ADT/StringMap.h"

#include <string>

namespace takt::netlist {

/// An identifier as near to `hint` as can be, and no word that the language or
/// a tool reserves.
std::string identifierFrom(llvm::StringRef hint);
/// The same for a name that always gets a suffix. Ports are made of these, so
/// the result for a hint must never change.
std::string prefixFrom(llvm::StringRef hint);

/// Gives out each name once.
class Scope {
public:
  std::string fresh(llvm::StringRef hint);
  /// The identifier `name` itself, unless that is taken.
  std::string claim(llvm::StringRef name);
  void reserve(llvm::StringRef name) { uses.try_emplace(name, 0); }

private:
  llvm::StringMap<unsigned> uses;
};

} // namespace takt::netlist

#endif // TAKT_LIB_NETLIST_SCOPE_H
