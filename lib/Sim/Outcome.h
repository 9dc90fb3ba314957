//===- Outcome.h - Compares and prints what runs leave behind ---*- C++ -*-===//

#ifndef TAKT_LIB_SIM_OUTCOME_H
#define TAKT_LIB_SIM_OUTCOME_H

#include "Sim/Machine.h"

namespace takt::sim {

/// The inputs of one function and what it returns. The results of several
/// runs, or of the activations of a stream, follow one another.
struct Call {
  mlir::FunctionOpInterface function;
  Data arguments = {}, results = {};
};

/// A run of one function, or of all streams.
struct Run {
  Run(const Profile &profile, const SimOptions &options)
      : machine(profile, options) {}
  Machine machine;
  std::vector<Call> calls;
};

/// Reports the first difference in results, memory or side effects.
mlir::LogicalResult compare(Run &timed, Run &reference);

/// One global, as two runs have left it.
struct GlobalPair {
  mlir::Operation *global;
  Datum got, expected;
};

/// Reports the first difference in results or memory that `tolerance` does not
/// accept. Both runs must be traced.
mlir::LogicalResult compareWithOriginal(Run &rewritten, Run &original,
                                        llvm::ArrayRef<GlobalPair> globals,
                                        Tolerance &tolerance);

/// Prints the arguments, and the last results.
void print(const Call &call, bool memoryToo, Numbers numbers,
           llvm::raw_ostream &os);

} // namespace takt::sim

#endif // TAKT_LIB_SIM_OUTCOME_H
