//===- Learn.h - Branch and bound that learns from conflicts ----*- C++ -*-===//

#ifndef TAKT_LIB_SOLVERS_LEARN_LEARN_H
#define TAKT_LIB_SOLVERS_LEARN_LEARN_H

#include "Solvers/Job.h"

namespace takt {

/// Minimises the objective at the network's period by lazy clause generation: a
/// search that learns a clause from each dead end, as a SAT solver does. It
/// takes turns at improving the best schedule, raising the bound, and solving a
/// part of the schedule anew. Each thread searches in a way of its own, and
/// they share the incumbent. It skips a model that is too large, and says so in
/// the incumbent.
void runLearn(const SolverJob &job);

/// A sentence for the user, if `learn` could not build its model.
std::optional<std::string> whyLearnSkipped(ModelOutcome outcome);

} // namespace takt

#endif // TAKT_LIB_SOLVERS_LEARN_LEARN_H
