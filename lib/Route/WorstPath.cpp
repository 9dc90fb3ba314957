//===- WorstPath.cpp - A routed path, by the lines of the source ----------===//

#include "Route/WorstPath.h"

#include "RTL/Expr.h"
#include "Route/Harness.h"

#include "llvm/ADT/StringExtras.h"

using namespace takt;
using namespace takt::route;
using llvm::StringRef;

/// What the signals are for, by how their names begin.
using Origins = llvm::StringMap<std::string>;

/// A few of the operations, in the order of the source.
static std::string listOps(llvm::ArrayRef<mlir::Operation *> ops) {
  constexpr size_t mostShown = 3;
  std::vector<std::string> places;
  for (mlir::Operation *op : ops)
    if (std::string place = rtl::describe(op);
        places.size() <= mostShown && !llvm::is_contained(places, place))
      places.push_back(places.size() < mostShown ? place : "...");
  return llvm::join(places, ", ");
}

static Origins findOrigins(const rtl::Design &design) {
  Origins origins;
  llvm::StringMap<std::vector<mlir::Operation *>> users;
  // Callees are part of the design.
  design.function->getParentOp()->walk([&](mlir::Operation *op) {
    origins.try_emplace(rtl::hintFor(op), rtl::describe(op));
    if (auto use = design.uses.find(op); use != design.uses.end())
      users[use->second.unit->instances.at(use->second.instance).name]
          .push_back(op);
  });
  for (const rtl::Unit &unit : design.units)
    for (const rtl::Link &link : llvm::make_second_range(unit.instances))
      origins[link.name] =
          rtl::formatted("the unit '{0}', for {1}", rtl::printable(unit.name),
                         listOps(users[link.name]));
  for (const rtl::Memory &memory : design.memories)
    origins[memory.name] = "the memory '" + memory.name + "'";
  return origins;
}

/// For a name such as `u_fadd0.sum_stage3`, by its innermost part that has one.
static std::string originOf(StringRef signal, const Origins &origins) {
  llvm::SmallVector<StringRef> parts;
  signal.split(parts, '.');
  for (StringRef part : llvm::reverse(parts)) {
    part.consume_front("u_");
    for (;; part = part.rsplit('_').first) {
      if (auto found = origins.find(part); found != origins.end())
        return found->second;
      if (!part.contains('_'))
        break;
    }
  }
  return "";
}

/// Without the bit, and what the tools append. Empty for a name of theirs.
static StringRef signalOf(StringRef name) {
  name.consume_front(designInstance.str() + ".");
  name = name.take_until([](char c) { return c == '$' || c == '['; });
  if (name.ends_with("."))
    return "";
  // The blocks of a memory are numbered: `words.0.1`.
  while (name.contains('.') &&
         llvm::all_of(name.rsplit('.').second, llvm::isDigit))
    name = name.rsplit('.').first;
  return name;
}

void route::printWorstPath(const rtl::Design &design, const RoutedClock &routed,
                           llvm::raw_ostream &os) {
  if (routed.path.empty())
    return;
  Origins origins = findOrigins(design);
  os << rtl::formatted("  worst path, {0:f2} ns:\n", routed.path.back().time);
  StringRef last;
  for (const RoutedClock::Point &point : routed.path) {
    StringRef signal = signalOf(point.name);
    if (signal.empty() || (signal == last && &point != &routed.path.back()))
      continue;
    last = signal;
    std::string origin = originOf(signal, origins);
    os << rtl::formatted("  {0,7:f2}  {1}{2}{3}\n", point.time, signal,
                         origin.empty() ? "" : ": ", origin);
  }
}
