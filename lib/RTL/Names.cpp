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
static std::string avoidFixedSignals(std::string name) {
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

/// The keywords of C++, and the words of its libraries and of SystemC that
/// Verilator avoids.
static bool isWordOfCpp(StringRef name) {
  static constexpr StringRef words =
      "abort alignas alignof and_eq asm atomic_cancel atomic_commit"
      " atomic_noexcept auto bit_vector bitand bitor catch cdecl char char16_t"
      " char32_t char8_t co_await co_return co_yield compl complex concept"
      " const_cast const_iterator const_reference consteval constexpr constinit"
      " decltype delete deque double dynamic_cast explicit false far float"
      " friend goto huge inline interrupt iterator list long map mutable"
      " namespace near noexcept not_eq nullptr operator or_eq override pascal"
      " private public queue reference register reinterpret_cast requires"
      " sc_clock sc_in sc_inout sc_out sc_signal sensitive sensitive_neg"
      " sensitive_pos set short sizeof stack static_assert static_cast switch"
      " synchronized template thread_local throw transaction_safe"
      " transaction_safe_dynamic true try type_info typeid typename uint16_t"
      " uint32_t uint8_t using vector volatile wchar_t xor_eq";
  return llvm::is_contained(llvm::split(words, ' '), name);
}

std::string Names::fresh(StringRef hint) {
  std::string first = avoidFixedSignals(netlist::identifierFrom(hint));
  if (isWordOfCpp(first) && !tops.contains(hint))
    first += "0";
  while (isUnderStem(first) || isLikeValuePort(first))
    first.insert(0, "n");
  std::string name = first;
  while (uses.contains(name) || stems.lookup(name))
    name = formatted("{0}_{1}", first, ++uses[first]);
  reserve(name);
  return name;
}

std::string Names::freshStem(StringRef hint) {
  std::string stem = avoidFixedSignals(netlist::prefixFrom(hint));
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
