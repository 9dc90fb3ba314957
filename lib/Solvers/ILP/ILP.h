//===- ILP.h - Scheduling by integer programming ----------------*- C++ -*-===//

#ifndef TAKT_LIB_SOLVERS_ILP_ILP_H
#define TAKT_LIB_SOLVERS_ILP_ILP_H

#include "Solvers/Job.h"

namespace takt {

Refusal whyILPRefuses(const Problem &problem, Methods methods);

/// Minimises the objective at the network's period with lp_solve. Its schedules
/// are checked in integers. Its proofs count only while the program's numbers
/// are small enough for its tolerances; past that, the bound stays as it was.
void runILP(const SolverJob &job);

} // namespace takt

#endif // TAKT_LIB_SOLVERS_ILP_ILP_H
