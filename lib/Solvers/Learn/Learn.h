//===- Learn.h - Branch and bound that learns from conflicts ----*- C++ -*-===//

#ifndef TAKT_LIB_SOLVERS_LEARN_LEARN_H
#define TAKT_LIB_SOLVERS_LEARN_LEARN_H

#include "Analysis/Network.h"
#include "Solvers/Incumbent.h"

namespace takt {

/// Minimises the objective at the network's period until `incumbent` is closed
/// or the budget ends. It gives up at once on a model of more than a few
/// million constraints. Workers with different numbers search differently.
void runLearn(const Network &network, const Distances *distances,
              Incumbent &incumbent, Budget &budget, unsigned worker = 0);

} // namespace takt

#endif // TAKT_LIB_SOLVERS_LEARN_LEARN_H
