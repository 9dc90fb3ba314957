//===- Names.cpp - The names of modules, ports and operations -------------===//

#include "RTL/Names.h"

#include "Dialect/Effects.h"
#include "Dialect/OpKinds.h"
#include "Netlist/Scope.h"
#include "RTL/Expr.h"

#include "llvm/ADT/StringExtras.h"
#include "llvm/Support/Path.h"

using namespace mlir;
using namespace takt;
using namespace takt::rtl;

/// The names of released ports rest on these rules.
static std::string identifierFrom(StringRef hint) {
  std::string name = netlist::identifierFrom(hint);
  if (llvm::is_contained({"clk", "rst", "start", "done", "advance", "go"},
                         name) ||
      StringRef(name).ends_with("_q") || StringRef(name).ends_with("_before"))
    name += "0";
  return name;
}

bool Names::isUnderStem(StringRef name) const {
  for (; !stems.lookup(name); name = name.rsplit('_').first)
    if (!name.contains('_'))
      return false;
  return true;
}

/// Whether it may be the port of an argument or a result, which come unasked.
static bool isLikeValuePort(StringRef name) {
  StringRef stem = name.split('_').first, word = stem.rtrim("0123456789");
  return word != stem && (word == "arg" || word == "in" || word == "result");
}

std::string Names::fresh(StringRef hint) {
  std::string first = identifierFrom(hint);
  while (isUnderStem(first) || isLikeValuePort(first))
    first.insert(0, "n");
  std::string name = first;
  while (uses.contains(name) || stems.lookup(name))
    name = formatted("{0}_{1}", first, ++uses[first]);
  reserve(name);
  return name;
}

std::string Names::freshStem(StringRef hint) {
  std::string stem = identifierFrom(hint);
  while (isUnderStem(stem) || stems.contains(stem) || uses.contains(stem))
    stem.insert(0, "n");
  stems[stem] = true;
  for (StringRef begin = stem; begin.contains('_');)
    stems.try_emplace(begin = begin.rsplit('_').first, false);
  return stem;
}

std::string rtl::printable(StringRef text) {
  std::string safe = text.str();
  std::ranges::replace_if(
      safe,
      [](char letter) { return !llvm::isPrint(letter) || letter == '\\'; },
      '?');
  return safe;
}

std::string rtl::hintFor(Operation *op) {
  StringRef name = displayName(op);
  if (!op->hasAttr(attr::id))
    name = calleeNameOf(op).empty() ? name.substr(name.rfind('.') + 1)
                                    : calleeNameOf(op);
  FileLineColLoc place = placeOf(op->getLoc());
  return place ? formatted("{0}_l{1}", name, place.getLine()) : name.str();
}

std::string rtl::describe(Operation *op) {
  FileLineColLoc place = placeOf(op->getLoc());
  return printable(
      place ? formatted("'{0}' at {1}:{2}", displayName(op),
                        llvm::sys::path::filename(place.getFilename()),
                        place.getLine())
            : formatted("'{0}'", displayName(op)));
}
