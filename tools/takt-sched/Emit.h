//===- Emit.h - Writes a problem instead of solving it ----------*- C++ -*-===//

#ifndef TAKT_TOOLS_TAKT_SCHED_EMIT_H
#define TAKT_TOOLS_TAKT_SCHED_EMIT_H

#include "takt/Formats/Formats.h"

namespace takt {

/// Whether the command line asks for that.
bool shouldEmit();

/// Returns false for windows that show that no schedule exists.
llvm::Expected<bool> emitProblem(const ProblemFile &file,
                                 llvm::ArrayRef<std::string> methods,
                                 std::optional<int64_t> effort,
                                 llvm::StringRef path);

} // namespace takt

#endif // TAKT_TOOLS_TAKT_SCHED_EMIT_H
