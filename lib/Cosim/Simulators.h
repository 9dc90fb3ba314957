//===- Simulators.h - Builds and runs a test bench --------------*- C++ -*-===//

#ifndef TAKT_LIB_COSIM_SIMULATORS_H
#define TAKT_LIB_COSIM_SIMULATORS_H

#include "Cosim/Bench.h"

namespace takt::cosim {

/// Writes the bench with a Makefile, runs that, and returns the outcome. `work`
/// is about the number of cycles and of words to load.
llvm::Expected<std::string> runBench(Bench &bench, int64_t work);

} // namespace takt::cosim

#endif // TAKT_LIB_COSIM_SIMULATORS_H
