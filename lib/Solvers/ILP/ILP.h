//===- ILP.h - Scheduling by integer programming ----------------*- C++ -*-===//

#ifndef TAKT_LIB_SOLVERS_ILP_ILP_H
#define TAKT_LIB_SOLVERS_ILP_ILP_H

#include "Analysis/Network.h"
#include "Solvers/Incumbent.h"

namespace takt {

/// Why the program for `network` is too large to build, if it is.
std::optional<std::string> whyILPRefuses(const Network &network);

/// Minimises the objective at the network's period with lp_solve. Its schedules
/// are checked in integers. Its proofs count only while the program's numbers
/// are small enough for its tolerances; past that, the bound stays as it was.
void runILP(const Network &network, const Distances *distances,
            Incumbent &incumbent, Budget &budget);

} // namespace takt

#endif // TAKT_LIB_SOLVERS_ILP_ILP_H
