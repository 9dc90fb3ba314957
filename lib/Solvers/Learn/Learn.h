//===- Learn.h - Branch and bound that learns from conflicts ----*- C++ -*-===//

#ifndef TAKT_LIB_SOLVERS_LEARN_LEARN_H
#define TAKT_LIB_SOLVERS_LEARN_LEARN_H

#include "Solvers/Job.h"

namespace takt {

/// Minimises the objective at the network's period. It gives up at once on a
/// model of more than a few million constraints. Each thread searches in a way
/// of its own, and they share the incumbent.
void runLearn(const SolverJob &job);

/// A sentence for the user, if `learn` could not build its model.
std::optional<std::string> whyLearnSkipped(ModelOutcome outcome);

} // namespace takt

#endif // TAKT_LIB_SOLVERS_LEARN_LEARN_H
