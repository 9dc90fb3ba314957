//===- Neighborhoods.h - Large-neighbourhood search -------------*- C++ -*-===//

#ifndef TAKT_LIB_SOLVERS_LEARN_NEIGHBORHOODS_H
#define TAKT_LIB_SOLVERS_LEARN_NEIGHBORHOODS_H

#include "Model/Random.h"
#include "Solvers/Learn/Encoding.h"

namespace takt::learn {

/// Hints that keep `schedule` as it is, apart from a random part of it. They
/// are only decisions, so what the engine learns under them holds in general.
std::vector<Lit> chooseNeighborhood(const Encoding &encoding,
                                    const Schedule &schedule, Random &random);

} // namespace takt::learn

#endif // TAKT_LIB_SOLVERS_LEARN_NEIGHBORHOODS_H
