//===- NumberError.h - How far logarithmic results are off ------*- C++ -*-===//

#ifndef TAKT_LIB_SIM_NUMBERERROR_H
#define TAKT_LIB_SIM_NUMBERERROR_H

#include "Sim/Outcome.h"

namespace takt::sim {

/// Prints a line for each result, and each argument or global that was written.
/// One without floats gets a line only if it differs.
void printNumberErrors(Run &run, Run &reference, llvm::raw_ostream &os);

} // namespace takt::sim

#endif // TAKT_LIB_SIM_NUMBERERROR_H
