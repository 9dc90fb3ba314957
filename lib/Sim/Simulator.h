//===- Simulator.h - Runs scheduled IR cycle by cycle -----------*- C++ -*-===//
//
// The simulator knows the attributes and the target, and nothing of the graph
// that the scheduler built. So it catches a dependence that the graph missed.
//
//===----------------------------------------------------------------------===//

#ifndef TAKT_LIB_SIM_SIMULATOR_H
#define TAKT_LIB_SIM_SIMULATOR_H

#include "mlir/IR/BuiltinOps.h"

#include <map>

namespace takt {

struct SimOptions {
  /// Empty for every function that has a body and is not called.
  std::string function;
  uint64_t seed = 0;
  /// Compare with a run in the order of the program.
  bool check = false;
  bool printMemory = false;
  /// Stops a run that may never end. The default lets kernels of common sizes
  /// finish, and gives up on an endless one while the user still waits.
  int64_t mostOperations = 100'000'000;
  std::string waveformPath;
  /// By argument number: a value or a memref's elements, and a memref's shape.
  std::map<unsigned, std::string> values, shapes;
  /// The program before it was rewritten, to compare with. Needs `check`.
  mlir::ModuleOp original = {};
  /// Calls the function so often in a row, with the same arguments. Each call
  /// finds the memory that the one before has left.
  unsigned runs = 1;
};

/// Prints results and cycles to `os`, and reports faults as diagnostics.
mlir::LogicalResult simulate(mlir::ModuleOp module, const SimOptions &options,
                             llvm::raw_ostream &os);

} // namespace takt

#endif // TAKT_LIB_SIM_SIMULATOR_H
