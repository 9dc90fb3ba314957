//===- Export.h - Integer programs for other solvers ------------*- C++ -*-===//

#ifndef TAKT_SOLVERS_EXPORT_H
#define TAKT_SOLVERS_EXPORT_H

#include "takt/Solvers/Solve.h"

namespace takt {

enum class ProgramFormat : uint8_t {
  /// The LP format of CPLEX, which most solvers read.
  LP,
  /// Free MPS.
  MPS,
};

/// The integer program that `Solver::ILP` builds with these `methods`, without
/// a warm start. For a loop it is the program at `interval`, by default at the
/// bound from resources and recurrences. Fails where that solver would refuse.
llvm::Expected<std::string>
exportProgram(const Problem &problem, ProgramFormat format,
              llvm::ArrayRef<std::string> methods = {},
              std::optional<Time> interval = {});

} // namespace takt

#endif // TAKT_SOLVERS_EXPORT_H
