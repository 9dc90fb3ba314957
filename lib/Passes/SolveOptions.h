//===- SolveOptions.h - The solver options of the passes --------*- C++ -*-===//

#ifndef TAKT_LIB_PASSES_SOLVEOPTIONS_H
#define TAKT_LIB_PASSES_SOLVEOPTIONS_H

#include "takt/Solvers/Solve.h"

namespace takt {

/// An empty `effort` or `timeLimit` is not set.
llvm::Expected<SolveOptions>
parseSolveOptions(llvm::StringRef solver, llvm::ArrayRef<std::string> methods,
                  llvm::StringRef effort, llvm::StringRef timeLimit,
                  bool warmStart);

} // namespace takt

#endif // TAKT_LIB_PASSES_SOLVEOPTIONS_H
