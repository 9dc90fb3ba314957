//===- PhaseSearch.h - Decides the loads first ------------------*- C++ -*-===//

#ifndef TAKT_LIB_SOLVERS_BNB_PHASESEARCH_H
#define TAKT_LIB_SOLVERS_BNB_PHASESEARCH_H

#include "Solvers/Job.h"

namespace takt {

/// Runs an exact solver for the makespan. With `Method::Phases`, and a pool
/// whose loads dwarf its tasks, it first branches on the sequence of configs
/// and on the phase of each task, the cheapest loads first. For each choice
/// that the bounds leave, `solve` gets a problem without that pool's
/// changeovers, and with windows about as narrow as if the loads took no time.
///
/// Every schedule has one such choice, so this is exact at any load time.
void solveByPhases(const SolverJob &job,
                   llvm::function_ref<void(const SolverJob &)> solve);

} // namespace takt

#endif // TAKT_LIB_SOLVERS_BNB_PHASESEARCH_H
