//===- Tool.h - What all the programs do alike ------------------*- C++ -*-===//

#ifndef TAKT_TOOLS_COMMON_TOOL_H
#define TAKT_TOOLS_COMMON_TOOL_H

#include "llvm/Config/llvm-config.h"
#include "llvm/Support/CommandLine.h"
#include "llvm/Support/Error.h"

#include <csignal>

namespace takt {

inline constexpr int exitBadInput = 1;

/// The options that `--help` shows.
inline llvm::cl::OptionCategory &toolCategory() {
  static llvm::cl::OptionCategory category("Options");
  return category;
}

template <typename T>
std::optional<T> ifGiven(const llvm::cl::opt<T> &option) {
  return option.getNumOccurrences() ? std::optional<T>(option) : std::nullopt;
}

/// To be called first. Unwrapping an error with the result prints it and exits.
inline llvm::ExitOnError initTool(llvm::StringRef name) {
  // A closed pipe or a file size limit then fails a write like a full disk.
  std::signal(SIGPIPE, SIG_IGN);
  std::signal(SIGXFSZ, SIG_IGN);
  llvm::cl::SetVersionPrinter([name](llvm::raw_ostream &os) {
    os << name << " " TAKT_VERSION " (LLVM " LLVM_VERSION_STRING ")\n";
  });
  static std::string banner = (name + ": error: ").str();
  std::set_new_handler([] {
    llvm::errs() << banner << "out of memory\n";
    std::_Exit(exitBadInput);
  });
  llvm::install_bad_alloc_error_handler(
      [](void *, const char *, bool) { std::get_new_handler()(); });
  return llvm::ExitOnError(banner, exitBadInput);
}

} // namespace takt

#endif // TAKT_TOOLS_COMMON_TOOL_H
