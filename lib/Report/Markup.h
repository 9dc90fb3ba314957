//===- Markup.h - What the parts of a page share ----------------*- C++ -*-===//

#ifndef TAKT_LIB_REPORT_MARKUP_H
#define TAKT_LIB_REPORT_MARKUP_H

#include "takt/Report/Report.h"
#include "llvm/ADT/StringExtras.h"
#include "llvm/Support/JSON.h"

namespace takt {

/// Text from the input, safe between tags and within quoted attributes.
inline std::string escaped(llvm::StringRef text) {
  std::string safe;
  llvm::raw_string_ostream os(safe);
  llvm::printHTMLEscaped(
      llvm::json::isUTF8(text) ? text.str() : llvm::json::fixUTF8(text), os);
  return safe;
}

inline std::string laneName(const Problem &problem, Instance instance) {
  const Resource &resource = problem.resources[instance.resource];
  return resource.name + (resource.capacity > 1
                              ? "[" + std::to_string(instance.index) + "]"
                              : "");
}

/// The lanes in which a load shows: its region, and what it holds.
inline llvm::SmallVector<Instance> lanesOf(const Load &load) {
  llvm::SmallVector<Instance> lanes = {Instance{load.region}};
  lanes.append(load.instances);
  return lanes;
}

/// The chart of a section that has a schedule.
void writeGantt(const Section &section, llvm::raw_ostream &os);

} // namespace takt

#endif // TAKT_LIB_REPORT_MARKUP_H
