//===- LateWork.h - Late work with communication delays ---------*- C++ -*-===//

#ifndef TAKT_LIB_SOLVERS_LATEWORK_LATEWORK_H
#define TAKT_LIB_SOLVERS_LATEWORK_LATEWORK_H

#include "Solvers/Job.h"

namespace takt {

/// It takes one pool with one instance a task, and minimum lags that are not
/// negative and form no cycle. Without any pool there is nothing to decide, and
/// then it takes a makespan too.
Refusal whyLateWorkRefuses(const Problem &problem, Methods methods);

/// Minimises weighted late work with the priority rule and the branch and bound
/// of Abasian et al. A search that is cut short proves only its first bound.
void runLateWork(const SolverJob &job);

} // namespace takt

#endif // TAKT_LIB_SOLVERS_LATEWORK_LATEWORK_H
