//===- ByArgument.h - Options that give a kernel's inputs -------*- C++ -*-===//

#ifndef TAKT_TOOLS_COMMON_BYARGUMENT_H
#define TAKT_TOOLS_COMMON_BYARGUMENT_H

#include "llvm/Support/CommandLine.h"
#include "llvm/Support/Error.h"

#include <map>

namespace takt {

/// The settings `N=TEXT` of an option such as `--arg`, by their number.
inline llvm::Expected<std::map<unsigned, std::string>>
byArgument(const llvm::cl::list<std::string> &option) {
  std::map<unsigned, std::string> given;
  for (llvm::StringRef setting : option) {
    auto [number, value] = setting.split('=');
    unsigned index = 0;
    if (number.getAsInteger(10, index) || value.empty())
      return llvm::createStringError("--" + option.ArgStr + " takes " +
                                     option.ValueStr + ", but got '" + setting +
                                     "'");
    if (!given.try_emplace(index, value).second)
      return llvm::createStringError("--" + option.ArgStr + " gives argument " +
                                     number + " twice");
  }
  return given;
}

} // namespace takt

#endif // TAKT_TOOLS_COMMON_BYARGUMENT_H
